"""Which engines are installed, and how to get the others. Imports none of them."""

import importlib.util
import json
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

GET_CORE = "pip install ."
GET_ENGINES = 'pip install ".[engines]"'
GET_GLPK = 'pip install ".[glpk]"'
GET_MINIZINC = "apt-get install minizinc, or get the bundle from minizinc.org"


@dataclass(frozen=True)
class Engine:
    """A solver as a spec names it. `remedy` says how to install it."""

    name: str
    installed: bool
    remedy: str
    packages: tuple[str, ...] = ()
    """The distributions whose versions identify it."""


_FROM_PIP = {
    "numba": ({"numba": "numba"}, GET_CORE),
    "cpsat": ({"ortools": "ortools"}, GET_CORE),
    "z3": ({"z3": "z3-solver"}, GET_CORE),
    "highs": ({"highspy": "highspy"}, GET_CORE),
    "cadical": ({"pysat": "python-sat"}, GET_ENGINES),
    "pysmt-z3": ({"pysmt": "pysmt", "z3": "z3-solver"}, GET_ENGINES),
    "cvc5": ({"pysmt": "pysmt", "cvc5": "cvc5"}, GET_ENGINES),
    "scip": ({"pyscipopt": "pyscipopt"}, GET_ENGINES),
    "cbc": ({"pulp": "pulp"}, GET_ENGINES),
}


def find_engine(approach: str, name: str) -> Engine:
    """Look for an engine that the registry allows for `approach`."""
    if approach == "cp" and name != "cpsat":
        return _minizinc_engine(name)
    if name.startswith("ampl-"):
        return _ampl_engine(name)
    modules, remedy = _FROM_PIP[name]
    return Engine(name, all(map(has_module, modules)), remedy, tuple(modules.values()))


def has_module(name: str) -> bool:
    return importlib.util.find_spec(name) is not None


def has_minizinc() -> bool:
    return has_module("minizinc") and shutil.which("minizinc") is not None


def has_ampl() -> bool:
    """Whether amplpy has an AMPL binary to drive, on the PATH or as its `base` module."""
    return has_module("amplpy") and (bool(shutil.which("ampl")) or has_module("ampl_module_base"))


def minizinc_solvers() -> dict[str, str]:
    """The version of each MiniZinc solver that can run, by the last part of its id."""
    return _ask_minizinc(str(shutil.which("minizinc"))) if has_minizinc() else {}


def model_file(name: str) -> Path:
    """A file of `encodings/`, which a wheel holds as `portfolio/model_files/`."""
    package = Path(__file__).parent.parent
    shipped = package / "model_files" / name
    return shipped if shipped.exists() else package.parent / "encodings" / name


@cache
def _ask_minizinc(program: str) -> dict[str, str]:
    try:
        listing = subprocess.run([program, "--solvers-json"], capture_output=True, timeout=30)
        solvers = json.loads(listing.stdout)
    except (OSError, ValueError, subprocess.TimeoutExpired):
        return {}
    return {
        solver["id"].rpartition(".")[2]: solver["version"]
        for solver in solvers
        # MiniZinc also lists solvers whose libraries it lacks, and ones that open a window.
        if "unknown" not in solver["version"] and not solver.get("isGUIApplication")
    }


def _minizinc_engine(name: str) -> Engine:
    solvers = minizinc_solvers()
    if not solvers:
        return Engine(name, False, GET_MINIZINC)
    remedy = f"add it to MiniZinc, which has only {', '.join(solvers)} (see minizinc.org)"
    return Engine(name, name in solvers, remedy)


def _ampl_engine(name: str) -> Engine:
    solver = name.removeprefix("ampl-")
    remedy = f"{GET_ENGINES}, then python -m amplpy.modules install {solver}"
    if has_ampl():
        found = shutil.which(solver) is not None or has_module(f"ampl_module_{solver}")
        return Engine(name, found, remedy, ("amplpy",))
    if solver == "highs":
        remedy += f"; or, to translate the model with GLPK, {GET_GLPK}"
        return Engine(name, has_module("swiglpk"), remedy, ("swiglpk", "highspy"))
    return Engine(name, False, remedy)
