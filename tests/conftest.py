import os
import shutil

import pytest

from portfolio.kernels.cache import ensure_compiled


def pytest_sessionstart():
    """Compile up front, so that no test sees the notice or waits for the compiler."""
    ensure_compiled()


@pytest.fixture
def needs_minizinc():
    if not shutil.which("minizinc") and not os.environ.get("CI"):
        pytest.skip("MiniZinc is not installed")
