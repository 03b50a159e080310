"""The whole model for SMT: Boolean arcs, and the distance driven so far as an integer."""

from portfolio.approaches.logic.skeleton import Skeleton
from portfolio.approaches.smt.script import Script
from portfolio.problem.routing import Routing


def encode(script: Script, routing: Routing) -> Skeleton:
    """State the routing, with the longest tour as the objective."""
    skeleton = Skeleton(script, routing)
    script.objective = script.integer("longest", routing.floor, routing.limit)
    _distance_adds_up(script, routing, skeleton)
    _no_subtours_of_length_zero(script, routing, skeleton)
    return skeleton


def _distance_adds_up(script: Script, routing: Routing, skeleton: Skeleton) -> None:
    """`at7` is how far item 7's courier has come on reaching it. It cannot grow round a cycle."""
    for item in routing.items:
        script.integer(f"at{item}", int(routing.outward[item]), routing.limit)
        script.require(f"(<= (+ at{item} {routing.homeward[item]}) longest)")
    for (tail, head), driven in skeleton.drives.items():
        start = "0" if tail == routing.depot else f"at{tail}"
        end = "longest" if head == routing.depot else f"at{head}"
        script.require(f"(<= (+ {start} {routing.arcs[tail, head]}) {end})", given=driven)


def _no_subtours_of_length_zero(script: Script, routing: Routing, skeleton: Skeleton) -> None:
    free = [arc for arc, length in routing.arcs.items() if not length and routing.depot not in arc]
    for item in sorted({item for arc in free for item in arc}):
        script.integer(f"rank{item}", 0, len(routing.items))
    for tail, head in free:
        script.require(f"(< rank{tail} rank{head})", given=skeleton.drives[tail, head])
