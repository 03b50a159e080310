import os

import pytest

from portfolio.approaches.engines import minizinc_solvers
from portfolio.kernels.cache import ensure_compiled


def pytest_sessionstart():
    """Compile up front, so that no test sees the notice or waits for the compiler."""
    ensure_compiled()


@pytest.fixture
def needs_minizinc():
    if "gecode" not in minizinc_solvers() and not os.environ.get("CI"):
        pytest.skip("MiniZinc with Gecode is not installed")


@pytest.fixture
def fake_minizinc(tmp_path, monkeypatch):
    """Puts first on the PATH a `minizinc` that only tells its version and its one solver."""

    def install(version, solver):
        program = tmp_path / "minizinc"
        program.write_text(
            "#!/bin/sh\n"
            f'[ "$1" = --version ] && echo "MiniZinc to FlatZinc converter, version {version}" ||\n'
            f"""echo '[{{"id": "org.minizinc.{solver}", "version": "1.0"}}]'\n"""
        )
        program.chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)

    return install
