"""The whole model for SMT: Boolean arcs, and the distance driven so far as an integer."""

from portfolio.approaches.logic.skeleton import Skeleton
from portfolio.approaches.smt.script import Script
from portfolio.problem.routing import Routing


def encode(script: Script, routing: Routing) -> Skeleton:
    """State the routing, with the longest tour as the objective."""
    skeleton = Skeleton(script, routing)
    script.integer("longest", routing.floor, routing.limit)
    _distance_adds_up(script, routing, skeleton)
    _no_subtours_of_length_zero(script, routing, skeleton)
    least_total, surplus = _surplus_lengths(routing, skeleton)

    def within(limit: int) -> str:
        # The total is implied, but lets the solver give up on a tour long before it is complete.
        total = script.weighs_at_most(surplus, len(routing.couriers) * limit - least_total)
        return f"(and (<= longest {limit}) {total})"

    script.objective_within = within
    return skeleton


def _surplus_lengths(routing: Routing, skeleton: Skeleton) -> tuple[int, dict[int, int]]:
    """What entering and leaving every item costs at least, and what each arc adds to that."""
    lengths, least_total = dict(routing.arcs), 0
    for end in (0, 1):
        least: dict[int, int] = {}
        for arc, length in lengths.items():
            least[arc[end]] = min(length, least.get(arc[end], length))
        least[routing.depot] = 0
        lengths = {arc: length - least[arc[end]] for arc, length in lengths.items()}
        least_total += sum(least.values())
    return least_total, {skeleton.drives[arc]: length for arc, length in lengths.items() if length}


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
