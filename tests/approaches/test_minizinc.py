"""The MiniZinc models on Chuffed and HiGHS, in the WebAssembly build that `make wasm` installs.

Each run starts that build afresh, which takes a second, so these are few.
"""

import os
from pathlib import Path

import minizinc
import pytest

from portfolio import Instance
from portfolio.approaches.cp.minizinc import GECODE_LARGEST
from portfolio.approaches.mip.report import LARGEST
from tests.approaches.edges import with_capacity, with_optimum
from tests.approaches.harness import solve
from tests.support import brute_force, random_instance

WASM = Path(__file__).parent / "wasm"
LIMITS = {"chuffed": GECODE_LARGEST, "highs": LARGEST}


@pytest.fixture(scope="module", autouse=True)
def wasm_build():
    if not (WASM / "node_modules").is_dir() and not os.environ.get("CI"):
        pytest.skip("MiniZinc's WebAssembly build is not installed: make wasm")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", str(WASM), prepend=os.pathsep)
        patch.setattr(minizinc, "default_driver", minizinc.Driver(WASM / "minizinc"))
        yield


def prove(text, instance):
    solve(f"cp:engine={text}", instance, brute_force(instance)).assert_proved()


@pytest.mark.parametrize(
    "text",
    [
        "chuffed:symmetry=both",
        "chuffed:search=first-fail:restart=luby",
        "highs:symmetry=both",
    ],
)
def test_the_whole_model_proves_the_optimum(text):
    sample = random_instance(3, "symmetric", items=4, couriers=2)
    prove(f"{text}:mode=whole", Instance([20, 20], sample.sizes, sample.distances))


@pytest.mark.parametrize("engine", LIMITS)
def test_the_whole_model_proves_that_there_is_no_plan(engine):
    prove(f"{engine}:mode=whole", Instance([3, 3], [2, 2, 2], [[1] * 4] * 4))


@pytest.mark.parametrize("make", [with_optimum, with_capacity])
@pytest.mark.parametrize("engine", LIMITS)
def test_the_whole_model_is_exact_up_to_the_limit(engine, make):
    prove(f"{engine}:mode=whole", make(LIMITS[engine], 0))


@pytest.mark.parametrize("engine", LIMITS)
def test_the_selection_model_is_exact_up_to_the_limit(engine):
    prove(f"{engine}:mode=lazy", with_capacity(LIMITS[engine], 0))
