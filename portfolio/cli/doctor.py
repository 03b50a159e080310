"""Show which engines are installed, and how to get the others."""

import argparse
import importlib.util
import platform
from collections.abc import Iterator
from importlib import metadata

from portfolio.approaches.engines import (
    GET_ENGINES,
    Engine,
    find_engine,
    has_ampl,
    minizinc_solvers,
)
from portfolio.approaches.registry import APPROACHES, resolve
from portfolio.kernels import cache
from portfolio.race.machine import available_cores, default_memory_limit
from portfolio.views.text import printable

EPILOG = """\
It also compiles the kernels, if that has not been done. The exit status is 1 if an
engine of the default race is missing. Run the pip commands in the project's folder."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command takes no arguments."""


def run(args: argparse.Namespace) -> int:
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    print(f"A race gets {available_cores()} cores and {default_memory_limit():,} MB by default.\n")
    for spec, state, remark in _rows():
        print(printable(f"{spec:<24}{state:<9}{remark}"))
    dask = "installed" if importlib.util.find_spec("distributed") else 'pip install ".[dask]"'
    print(f"\nDask, for batch --scheduler: {dask}")
    default_race = resolve([])
    print(f"The default race: {', '.join(spec.name for spec in default_race)}", flush=True)
    if find_engine("lns", "numba").installed:
        cache.ensure_compiled()
        print(printable(f"The kernels are compiled, in {cache.folder()}"))
    return int(not all(find_engine(spec.approach, spec.engine).installed for spec in default_race))


def _rows() -> Iterator[tuple[str, str, str]]:
    for name, approach in APPROACHES.items():
        more = minizinc_solvers() if name == "cp" else ()
        for engine in (
            find_engine(name, each) for each in dict.fromkeys([*approach.engines, *more])
        ):
            spec = f"{name}:engine={engine.name}" if approach.engines[1:] else name
            if engine.installed:
                yield spec, "ok", _describe(engine)
            else:
                yield spec, "missing", engine.remedy
    add_solver = "python -m amplpy.modules install SOLVER"
    if has_ampl():
        yield "mip:engine=ampl-SOLVER", "ok", f"AMPL is installed; {add_solver} adds a solver"
    else:
        yield "mip:engine=ampl-SOLVER", "missing", f"{GET_ENGINES}, then {add_solver}"


def _describe(engine: Engine) -> str:
    if not engine.packages:
        return f"{engine.name} {minizinc_solvers()[engine.name]} through MiniZinc"
    versions = ", ".join(f"{package} {_version(package)}" for package in engine.packages)
    return versions + (
        " (no AMPL: GLPK translates the model)" if "swiglpk" in engine.packages else ""
    )


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "(unknown version)"
