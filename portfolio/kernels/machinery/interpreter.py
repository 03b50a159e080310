"""Starting Python on this very copy of the package."""

import sys
from pathlib import Path


def python_command(module: str, call: str) -> list[str]:
    """A fresh interpreter that runs a function of the package."""
    code = (
        "import sys; sys.path.insert(0, sys.argv[1]); import portfolio; del sys.path[0]; "
        f"import {module} as module; module.{call}"
    )
    return [sys.executable, "-P", "-c", code, str(Path(__file__).parents[3])]
