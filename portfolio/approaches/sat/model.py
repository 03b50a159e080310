"""The whole model in clauses alone."""

from collections import defaultdict

from portfolio.approaches.logic.skeleton import Skeleton
from portfolio.approaches.sat.cnf import Cnf, set_bits
from portfolio.problem.instance import Instance
from portfolio.problem.routing import Routing, most_stops


def encode(cnf: Cnf, routing: Routing) -> Skeleton:
    """State the routing, with the longest tour as the objective."""
    skeleton = Skeleton(cnf, routing)
    cnf.objective = [cnf.fresh() for _ in range(routing.limit.bit_length())]
    _no_subtours(cnf, routing, skeleton)
    legs = _leg_bits(cnf, routing, skeleton)
    for carries in skeleton.carries:
        _within_longest(cnf, carries, legs)
    cnf.no_greater(cnf.total([(-cnf.false, routing.floor)]), cnf.objective)
    return skeleton


def clause_count(arcs: int, instance: Instance) -> int:
    """Roughly: those of each arc, and those of the adders for each item and courier."""
    couriers, items = instance.couriers, instance.items
    stops = most_stops(instance)
    return arcs * (2 * couriers + stops + 10) + 250 * couriers * items


def _no_subtours(cnf: Cnf, routing: Routing, skeleton: Skeleton) -> None:
    """An item comes later than the one before it. `beyond[i][p]`: over p items precede item i."""
    places = most_stops(routing.instance) - 1
    beyond = [[-cnf.false, *(cnf.fresh() for _ in range(places)), cnf.false] for _ in routing.items]
    for (tail, head), driven in skeleton.drives.items():
        if routing.depot not in (tail, head):
            steps = zip(beyond[tail], beyond[head][1:], strict=False)
            cnf.clauses += [(-driven, -earlier, later) for earlier, later in steps]


def _leg_bits(cnf: Cnf, routing: Routing, skeleton: Skeleton) -> list[list[tuple[int, int]]]:
    """For each item, the weighted bits of its way in, and of its way home if it is the last."""
    legs: list[list[tuple[int, int]]] = [[] for _ in routing.items]
    bits: dict[tuple[int, int], int] = defaultdict(cnf.fresh)
    for (tail, head), driven in skeleton.drives.items():
        if head == routing.depot:
            legs[tail].append((driven, routing.arcs[tail, head]))
        else:
            for bit in set_bits(routing.arcs[tail, head]):
                cnf.clause(-driven, bits[head, bit])
    for (item, bit), literal in bits.items():
        legs[item].append((literal, 2**bit))
    return legs


def _within_longest(cnf: Cnf, carries: list[int], legs: list[list[tuple[int, int]]]) -> None:
    terms = []
    for carried, bits in zip(carries, legs, strict=True):
        for literal, weight in bits:
            counted = cnf.fresh()
            cnf.clause(-carried, -literal, counted)
            terms.append((counted, weight))
    cnf.no_greater(cnf.total(terms), cnf.objective)
