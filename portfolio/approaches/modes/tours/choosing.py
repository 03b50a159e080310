"""The engine's part: choosing tours that deliver every item, at most one for each courier."""

from collections import defaultdict

from portfolio.approaches.contract import Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal
from portfolio.approaches.modes.fit import require_room
from portfolio.approaches.modes.tours.catalogue import Catalogue
from portfolio.problem.selection import Choice, Selection

_STOPS_PER_TERM = 4


def choose(
    link: Link, encoding: Encoding, catalogue: Catalogue, overlap: bool, seconds: float
) -> tuple[list[list[int]] | None, bool]:
    """Each courier's tour if the engine finds a choice; and whether it showed that there is none.

    With `overlap`, an item may be in several of the tours. Raises `Declined` if they are too many.
    """
    instance = catalogue.instance
    by_item: list[list[int]] = [[] for _ in range(instance.items)]
    require_room(link, encoding.traits, "tours", len(catalogue.stops) // _STOPS_PER_TERM)
    for item, owner in zip(catalogue.stops.tolist(), catalogue.owners().tolist(), strict=True):
        by_item[item].append(owner + 1)
    if not all(by_item):
        return None, True
    selection = Selection(len(catalogue), encoding.traits.largest)
    (selection.clauses if overlap else selection.groups).extend(by_item)
    by_kind = defaultdict(list)
    for option, kind in enumerate(catalogue.kinds.tolist(), 1):
        by_kind[kind].append(option)
    for kind, options in by_kind.items():
        selection.add_knapsack(dict.fromkeys(options, 1), catalogue.couriers[kind])
    goal = Goal[Choice](link, seconds, 0, selection.cost.weigh)
    if not goal.over:
        encoding.select(selection)(goal)
    if goal.best is None:
        return None, goal.closed
    tours = {k: [catalogue.tour(x - 1) for x in by_kind[k] if x in goal.best] for k in by_kind}
    return [tours[kind].pop() if tours.get(kind) else [] for kind in instance.kind_of], False
