"""Show which engines are installed, and how to get the others."""

import argparse
import importlib.util
import platform
import shutil
import sys
import textwrap
from collections.abc import Iterator
from importlib import metadata

from portfolio.approaches.engines import (
    Engine,
    ampl_remedy,
    find_engine,
    has_ampl,
    minizinc_solvers,
)
from portfolio.approaches.registry import APPROACHES, resolve
from portfolio.kernels import cache
from portfolio.machine import available_cores, default_memory_limit
from portfolio.roads import engine as roads
from portfolio.views.text import printable

EPILOG = """\
It also compiles the kernels, if that has not been done. The exit status is 1 if an
engine of the default race is missing. Run the pip commands in the project's folder."""

SPEC_WIDTH, STATE_WIDTH = 24, 9
NARROWEST_REMARK = 30
"""With fewer columns left than this, a remark goes below its row."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command takes no arguments."""


def run(args: argparse.Namespace) -> int:
    _say(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    _say(f"A race gets {available_cores()} cores and {default_memory_limit():,} MB by default.")
    print()
    for row in _rows():
        _show_row(*row)
    print()
    dask = "installed" if importlib.util.find_spec("distributed") else 'pip install ".[dask]"'
    _say(f"Dask, for batch --scheduler: {dask}")
    needed = roads.remedy()
    valhalla = f"needs {needed}" if needed else f"pyvalhalla {roads.version()}"
    _say(f"Valhalla, for --roads: {valhalla}")
    default_race = resolve([])
    _say(f"The default race: {', '.join(spec.name for spec in default_race)}")
    if find_engine("lns", "numba").installed:
        cache.ensure_compiled()
        _say(f"The kernels are compiled, in {cache.folder()}")
    return int(not all(find_engine(spec.approach, spec.engine).installed for spec in default_race))


def _columns() -> int:
    """The terminal's width. A pipe takes lines of any length."""
    return shutil.get_terminal_size(fallback=(sys.maxsize, 0)).columns


def _say(text: str, start: str = "", indent: int = 2) -> None:
    """Print `text` after `start`, in lines that break only between words."""
    lines = textwrap.wrap(
        printable(text),
        _columns(),
        initial_indent=printable(start),
        subsequent_indent=" " * indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    print(*lines, sep="\n", flush=True)


def _show_row(spec: str, state: str, remark: str) -> None:
    start = f"{spec + ' ':<{SPEC_WIDTH}}{state:<{STATE_WIDTH}}"
    if _columns() - len(start) >= NARROWEST_REMARK:
        _say(remark, start, len(start))
    else:
        _say(start)
        _say(remark, "  ")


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
    add_solver = ampl_remedy("SOLVER")
    if has_ampl():
        yield "mip:engine=ampl-SOLVER", "ok", f"AMPL is installed; {add_solver} adds a solver"
    else:
        yield "mip:engine=ampl-SOLVER", "missing", add_solver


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
