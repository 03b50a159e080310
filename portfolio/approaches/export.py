"""The whole models as text, in the formats that solvers read."""

from collections.abc import Iterator

from portfolio.approaches.logic.skeleton import Skeleton
from portfolio.approaches.mip.model import Flows
from portfolio.approaches.sat import model as sat
from portfolio.approaches.sat.cnf import Cnf
from portfolio.approaches.smt import model as smt
from portfolio.approaches.smt.script import Script
from portfolio.problem.routing import Routing


def dimacs_lines(routing: Routing) -> Iterator[str]:
    """Clauses that can hold exactly if some plan keeps every tour within the limit."""
    cnf = Cnf()
    skeleton = sat.encode(cnf, routing)
    cnf.clause(cnf.within(routing.limit))
    yield from (f"c {line}" for line in _legend(routing, skeleton, ""))
    yield cnf.take_dimacs().rstrip()


def smtlib_lines(routing: Routing) -> Iterator[str]:
    """The same question in standard SMT-LIB, with the longest tour as the integer `longest`."""
    script = Script()
    skeleton = smt.encode(script, routing)
    script.clause(script.within(routing.limit))
    yield from (f"; {line}" for line in _legend(routing, skeleton, "b"))
    yield "(set-logic QF_LIA)"
    yield script.take().rstrip()
    yield "(check-sat)"


def mps_lines(routing: Routing) -> Iterator[str]:
    """The mixed-integer program that minimises the longest tour, within the limit."""
    return Flows(routing).program.mps_lines()


def _legend(routing: Routing, skeleton: Skeleton, prefix: str) -> Iterator[str]:
    yield f"Is there a plan with no tour above {routing.limit}?"
    yield f"Node {routing.depot + 1} is the depot."
    for courier, carries in enumerate(skeleton.carries, 1):
        for item, variable in enumerate(carries, 1):
            yield f"{prefix}{variable}: courier {courier} carries item {item}"
    for (tail, head), variable in skeleton.drives.items():
        yield f"{prefix}{variable}: node {head + 1} follows node {tail + 1}"
