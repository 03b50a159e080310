"""Running kernels' tests again with bounds checks."""

import os
import subprocess
import sys
from pathlib import Path

from portfolio.kernels.machinery.digest import BOUNDS_CHECKED

HERE = Path(__file__).parent


def repeats(count):
    """How often to repeat something. Checked kernels are many times slower."""
    return max(count // 10, 1) if BOUNDS_CHECKED else count


def run_checked(home, *arguments):
    """Run pytest on the package in `home`. Optimising would cost more time than it saves."""
    path = os.pathsep.join(map(str, [home, HERE / "small_records"]))
    switches = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0", "PYTHONPATH": path}
    options = ["-q", "--tb=short", "-p", "no:cacheprovider", "-o", f"pythonpath='{home}'"]
    return subprocess.run(
        [sys.executable, "-m", "pytest", *options, *map(str, arguments)],
        cwd=home,
        env=os.environ | switches,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
