"""Which engines are installed, and how to get the others. Imports none of them."""

import importlib.util
import json
import re
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

GET_CORE = "pip install ."
GET_ENGINES = 'pip install ".[engines]"'
GET_GLPK = 'pip install ".[glpk]"'
GET_MINIZINC = "apt-get install minizinc, or get the bundle from minizinc.org"
OLDEST_MINIZINC = (2, 6)
"""The Python package drives no older one."""


@dataclass(frozen=True)
class Engine:
    """A solver as a spec names it. `remedy` says how to install what it still lacks."""

    name: str
    installed: bool
    remedy: str
    packages: tuple[str, ...] = ()
    """The distributions whose versions identify it."""


# The distribution that holds each module, and the command that installs it.
_SOURCES = {
    "numba": ("numba", GET_CORE),
    "ortools": ("ortools", GET_CORE),
    "z3": ("z3-solver", GET_CORE),
    "highspy": ("highspy", GET_CORE),
    "pysat": ("python-sat", GET_CORE),
    "pysmt": ("pysmt", GET_ENGINES),
    "cvc5": ("cvc5", GET_ENGINES),
    "pyscipopt": ("pyscipopt", GET_ENGINES),
    "pulp": ("pulp", GET_ENGINES),
}
_MODULES = {
    "numba": ("numba",),
    "cpsat": ("ortools",),
    "z3": ("z3",),
    "highs": ("highspy",),
    "cadical": ("pysat",),
    "pysmt-z3": ("pysmt", "z3"),
    "cvc5": ("pysmt", "cvc5"),
    "scip": ("pyscipopt",),
    "cbc": ("pulp",),
}


def find_engine(approach: str, name: str) -> Engine:
    """Look for an engine that the registry allows for `approach`."""
    if approach == "cp" and name != "cpsat":
        return _minizinc_engine(name)
    if name.startswith("ampl-"):
        return _ampl_engine(name)
    modules = _MODULES[name]
    remedies = [_SOURCES[module][1] for module in modules if not has_module(module)]
    packages = tuple(_SOURCES[module][0] for module in modules)
    return Engine(name, not remedies, remedies[0] if remedies else "", packages)


def has_module(name: str) -> bool:
    return importlib.util.find_spec(name) is not None


def has_ampl() -> bool:
    """Whether amplpy has an AMPL binary to drive, on the PATH or as its `base` module."""
    return has_module("amplpy") and (bool(shutil.which("ampl")) or has_module("ampl_module_base"))


def ampl_remedy(solver: str) -> str:
    add_solver = f"python -m amplpy.modules install {solver}"
    return add_solver if has_module("amplpy") else f"{GET_ENGINES}, then {add_solver}"


def minizinc_solvers() -> dict[str, str]:
    """The version of each MiniZinc solver that can run, by the last part of its id."""
    if _minizinc_remedy():
        return {}
    try:
        solvers = json.loads(_ask(shutil.which("minizinc"), "--solvers-json"))
    except ValueError:
        return {}
    return {
        solver["id"].rpartition(".")[2]: solver["version"]
        for solver in solvers
        # MiniZinc also lists solvers whose libraries it lacks, and ones that open a window.
        if "unknown" not in solver["version"] and not solver.get("isGUIApplication")
    }


def model_file(name: str) -> Path:
    """A file of `encodings/`, which a wheel holds as `portfolio/model_files/`."""
    package = Path(__file__).parent.parent
    shipped = package / "model_files" / name
    return shipped if shipped.exists() else package.parent / "encodings" / name


@cache
def _ask(program: str, option: str) -> str:
    try:
        answer = subprocess.run([program, option], capture_output=True, timeout=30)
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return answer.stdout.decode(errors="replace")


def _minizinc_remedy() -> str:
    """What to do before any solver can run through MiniZinc, if anything."""
    program = shutil.which("minizinc")
    if program is None:
        return GET_MINIZINC
    version = re.search(r"version ((\d+)\.(\d+)[.\d]*)", _ask(program, "--version"))
    if version is None:
        return f"{program} does not tell its version: get the bundle from minizinc.org"
    if (int(version[2]), int(version[3])) < OLDEST_MINIZINC:
        oldest = ".".join(map(str, OLDEST_MINIZINC))
        return f"MiniZinc {version[1]} is too old: get {oldest} or later from minizinc.org"
    return "" if has_module("minizinc") else GET_CORE


def _minizinc_engine(name: str) -> Engine:
    solvers = minizinc_solvers()
    others = f"only {', '.join(solvers)}" if solvers else "no solver"
    remedy = _minizinc_remedy() or f"add it to MiniZinc, which has {others} (see minizinc.org)"
    return Engine(name, name in solvers, remedy)


def _ampl_engine(name: str) -> Engine:
    solver = name.removeprefix("ampl-")
    remedy = ampl_remedy(solver)
    if has_ampl():
        found = shutil.which(solver) is not None or has_module(f"ampl_module_{solver}")
        return Engine(name, found, remedy, ("amplpy",))
    if solver == "highs":
        remedy += f"; or, to translate the model with GLPK, {GET_GLPK}"
        return Engine(name, has_module("swiglpk"), remedy, ("swiglpk", "highspy"))
    return Engine(name, False, remedy)
