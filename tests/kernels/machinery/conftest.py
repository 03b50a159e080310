import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import portfolio
from tests.support import ROOT

USE_A_KERNEL = """
import sys, numpy
from portfolio.kernels import cache
cache.ensure_compiled()
cache.load_all()
from portfolio.kernels.prover.paths import closure_in_slices
paths = numpy.array([[0, 9, 1], [1, 0, 1], [1, 1, 0]])
list(closure_in_slices(paths, 3))
assert paths[0, 1] == 2
print("jit" if "numba" in sys.modules else "objects")
"""


class Installation:
    """A copy of the package to break. It compiles only `paths`, the quickest module."""

    def __init__(self, home):
        self.home, self.kernels = home, home / "portfolio" / "kernels"
        self.user_cache = home / "user"
        uncompiled = shutil.ignore_patterns("__pycache__", "compiled")
        shutil.copytree(Path(portfolio.__file__).parent, home / "portfolio", ignore=uncompiled)
        self.edit("cache.py", r"(?s)MODULES = \(.*?\)", 'MODULES = ("prover.paths",)')
        self.environment = os.environ | {
            "HOME": str(self.user_cache),
            "XDG_CACHE_HOME": str(self.user_cache),
            "PYTHONPATH": os.pathsep.join(map(str, [home, ROOT])),
        }

    def edit(self, name, pattern, replacement):
        text, count = re.subn(pattern, replacement, (self.kernels / name).read_text(), count=1)
        assert count, f"{name} has no {pattern}"
        (self.kernels / name).write_text(text)

    def run(self, code=USE_A_KERNEL, check=True, **environment):
        done = subprocess.run(
            [sys.executable, "-c", code],
            cwd=self.home,
            env=self.environment | environment,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert bool(done.returncode) != check, done.stderr
        return done.stdout.strip(), done.stderr


@pytest.fixture
def installation(tmp_path):
    return Installation(tmp_path)
