"""Where the object files fail, Numba's ordinary JIT takes over."""

import os

import pytest

# It prints whether Numba wrote to its cache once the launcher was made, and so on the clock.
RACE = """
from pathlib import Path
from portfolio import generate
from portfolio.race.coordinator import run_race
from portfolio.race.launcher import Launcher
from portfolio.race.settings import Settings
from tests.race.workers import spec

def cached():
    return {file: file.stat().st_mtime_ns for file in Path().rglob("*.nbc")}

with Launcher() as launcher:
    before, specs = cached(), [spec("uses_a_kernel")]
    result = run_race(generate(1, 30), Settings(120), specs=specs, launcher=launcher)
print(result.workers[0].state, result.workers[0].note, len(before), cached() == before)
"""
BREAK_LLVMLITE = """
import os
if "BROKEN" in os.environ:
    import llvmlite.binding
    del llvmlite.binding.ObjectFileRef
"""
FAULTS = {
    "a private option is gone": ("machinery/emit.py", '"_nrt"', '"_withdrawn"'),
    "loading crashes": (
        "machinery/objects.py",
        r"engine.finalize_object\(\)",
        "ctypes.string_at(1)",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_race_runs_on_the_jit_which_compiles_once_and_off_the_clock(installation, fault):
    installation.edit(*FAULTS[fault])
    outcome, notices = installation.run(RACE)
    assert outcome == "finished right, with Numba 1 True"
    assert "falling back to Numba's JIT" in notices
    again, notices = installation.run(RACE)
    assert again == outcome
    assert "compiling" not in notices
    assert notices.count("the kernels run on Numba's JIT") == 1


def test_a_source_that_numba_takes_for_new_is_compiled_off_the_clock(installation):
    installation.edit(*FAULTS["a private option is gone"])
    assert installation.run(NUMBA_DISABLE_JIT="1")[0] == "jit"
    os.utime(installation.kernels / "prover/paths.py", (0, 0))
    assert installation.run(RACE)[0] == "finished right, with Numba 1 True"


def test_object_files_that_no_longer_load_are_replaced(installation):
    (installation.home / "sitecustomize.py").write_text(BREAK_LLVMLITE)
    assert installation.run()[0] == "objects"
    outcome, notices = installation.run(RACE, BROKEN="1")
    assert outcome.startswith("finished right, with Numba")
    assert "has no attribute 'ObjectFileRef'); falling back" in notices
    form, notices = installation.run(BROKEN="1")
    assert (form, "compiling" in notices) == ("jit", False)


def test_a_subpackage_falls_back_alone(installation):
    installation.edit("cache.py", '"prover.paths",', '"prover.paths", "bounds.successors",')
    installation.edit(
        "machinery/emit.py", r"(def emit.*)", r'\1\n    assert "prover" in entry.module'
    )
    notices = installation.run()[1]
    assert "the object files of bounds.successors failed" in notices
    sealed = {file.parent.name for file in installation.kernels.rglob("ready")}
    assert {(name.partition("-")[0], name.endswith("-jit")) for name in sealed} == {
        ("prover.paths", False),
        ("bounds.successors", True),
    }


def test_a_kernel_that_compiles_in_neither_form_is_an_error_that_names_the_cause(installation):
    installation.edit("prover/paths.py", "return 0", "return misspelt")
    errors = installation.run(check=False)[1].partition("compiling the kernels failed")[2]
    assert "misspelt" in errors
