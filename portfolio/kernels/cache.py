"""Which modules are compiled, and compiling them once per installation."""

import functools
import importlib
import sys
from pathlib import Path

from portfolio.kernels.machinery import compiler, entries, store
from portfolio.kernels.machinery.digest import BOUNDS_CHECKED, PACKAGE

MODULES = (
    "search.annealing",
    "search.breeding",
    "search.repacking",
    "prover.assignment",
    "prover.oracle",
    "prover.evidence",
    "bounds.spanning",
    "bounds.successors",
    "bounds.separation",
    "bounds.ng_routes",
    "bounds.listing",
    "prover.paths",
    "prover.subsets",
    "prover.propagation",
    "timed.annealing",
    "timed.ordering",
    "timed.pricing",
)
"""The modules that hold entries, by their dotted names within this package."""


def folder() -> Path:
    """The compiled kernels' folder: in the package, or else in the user's cache."""
    places = {build.place if (build := store.find(module)) else None for module in MODULES}
    if len(places) == 1 and (place := places.pop()):
        return place
    return store.writable_place()


def ensure_compiled() -> None:
    for build in compiler.ensure(MODULES).values():
        if build.form is store.Form.JIT and not BOUNDS_CHECKED:
            _tell_of_jit(build.place)


@functools.cache
def _tell_of_jit(place: Path) -> None:
    notice = (
        f"the kernels run on Numba's JIT, which loads slowly; remove {place} to build them anew"
    )
    print(f"portfolio: {notice}", file=sys.stderr, flush=True)


def load_all() -> None:
    """Load every entry now, so that forked workers need not."""
    for module in MODULES:
        importlib.import_module(f"{PACKAGE}.{module}")
    entries.load(entries.ENTRIES)
