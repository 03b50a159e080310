"""Where compiled kernels are kept, and compiling them once per installation."""

import sys
from pathlib import Path


def python_command(module: str, call: str) -> list[str]:
    """A fresh interpreter that runs a function of this very copy of the package."""
    home = str(Path(__file__).parents[2])
    code = f"import sys; sys.path.append(sys.argv[1]); import {module} as m; m.{call}"
    return [sys.executable, "-P", "-c", code, home]


def ensure_compiled() -> None:
    pass


def load_all() -> None:
    pass
