"""The object files of a wheel, and the choice among them."""

import platform
import subprocess
import sys

import pytest

from portfolio import InputError
from portfolio.kernels.machinery import processor

on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="the levels are x86-64's")
HASWELL = {
    "sse4_2",
    "popcnt",
    "abm",
    "avx",
    "avx2",
    "bmi1",
    "bmi2",
    "f16c",
    "fma",
    "movbe",
    "xsave",
}


def test_shipped_kernels_run_at_once_on_another_processor_and_another_numba(installation):
    shipped = installation.kernels / "compiled"
    shipped.mkdir()
    command = [sys.executable, "-m", "portfolio.kernels.shipping", shipped]
    subprocess.run(command, cwd=installation.home, env=installation.environment, check=True)
    assert len({file.read_bytes() for file in shipped.rglob("*.o")}) == len(processor.LEVELS)
    (installation.home / "numba").mkdir()
    (installation.home / "numba" / "__init__.py").write_text("raise ImportError")
    oldest = list(processor.LEVELS)[-1]
    assert installation.run() == installation.run(PORTFOLIO_CPU=oldest) == ("objects", "")


@on_x86
@pytest.mark.parametrize(
    ("features", "level"),
    [
        (HASWELL | {"avx512f"}, "x86-64-v3"),
        (HASWELL, "x86-64-v3"),
        (HASWELL - {"avx2"}, "x86-64-v2"),
        (HASWELL - {"bmi2"}, "x86-64-v2"),
        (set(), "x86-64-v2"),
    ],
)
def test_a_processor_gets_no_code_that_it_cannot_run(monkeypatch, features, level):
    monkeypatch.delenv("PORTFOLIO_CPU", raising=False)
    monkeypatch.setattr(processor, "features", lambda: features)
    assert processor.level() == level


def test_an_unknown_processor_is_refused_by_name(monkeypatch):
    monkeypatch.setenv("PORTFOLIO_CPU", "../z80")
    with pytest.raises(InputError, match=r"PORTFOLIO_CPU is '\.\./z80'; it must be"):
        processor.level()
