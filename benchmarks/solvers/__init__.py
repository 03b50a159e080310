"""The solvers that can be compared. Each is a module with `solve(trial)`."""

import importlib
import importlib.util
from types import ModuleType

from portfolio.approaches.registry import resolve
from portfolio.errors import InputError
from portfolio.problem.features import Feature, lacking
from portfolio.problem.instance import Instance

OURS = "portfolio"
SINGLE_THREADED = ("ortools", "pyvrp")
_TIMED = Feature.SERVICE, Feature.WINDOWS, Feature.HOURS, Feature.SHIFTS
_MODULES = {OURS: "ours", "ortools": "routing", "pyvrp": "max_length", "cpsat": "circuits"}


def is_ours(solver: str) -> bool:
    return solver.partition(":")[0] == OURS


def specs_of(solver: str) -> tuple[str, ...]:
    """`portfolio:cp,sat` is the race of those two, and `portfolio` the default race."""
    return tuple(filter(None, solver.partition(":")[2].split(",")))


def require(solver: str) -> None:
    """Raise `InputError` unless `solver` is known and installed."""
    if is_ours(solver):
        resolve(specs_of(solver))
    elif solver not in _MODULES:
        raise InputError(f"no solver {solver!r}: choose from {', '.join(_MODULES)}, {OURS}:SPECS")
    elif solver == "pyvrp" and importlib.util.find_spec("pyvrp") is None:
        raise InputError("the solver pyvrp is not installed: pip install -e '.[bench]'")


def unfit(solver: str, instance: Instance) -> str | None:
    """Why a peer is left out. With a clock it needs one shift for all, and single windows."""
    if is_ours(solver):
        return None
    times = {(kind.leaving, kind.ending) for kind in instance.fleet}
    is_simple = len(times) == 1 and all(len(each) == 1 for each in (*instance.windows, *min(times)))
    handled = _TIMED if solver in SINGLE_THREADED and instance.has_clock and is_simple else ()
    return lacking(f"our {solver} model", instance.features, handled)


def solver_module(solver: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{_MODULES[solver.partition(':')[0]]}")
