"""The cuts mode: cutting planes with pricing, and then branching, on a program over the arcs."""

from collections import deque
from collections.abc import Iterator

from portfolio.approaches.contract import Declined, Link
from portfolio.approaches.mip.cuts.graph import Cut, Graph
from portfolio.approaches.mip.cuts.params import PARAMS
from portfolio.approaches.mip.cuts.plans import Drivers
from portfolio.approaches.mip.cuts.separator import Separator
from portfolio.approaches.mip.cuts.tree import Tree, Undecided
from portfolio.approaches.modes.stepwise import Stepwise
from portfolio.approaches.proving.turns import take_turns
from portfolio.problem.bounds.pooled import Pooled
from portfolio.problem.features import SUMS


class Cuts(Stepwise):
    """First finds the highest limit that cuts alone refute. Then it branches above that."""

    name, features = "cuts", SUMS

    def advance(self, seconds: float) -> None:
        self._link.using("cutting planes")
        super().advance(seconds)

    def _steps(self) -> Iterator[None]:
        link = self._link
        if link.instance.items > PARAMS.most_items:
            raise Declined(f"the cuts model is too large above {PARAMS.most_items:,} items")
        pooled, stock = Pooled(link.instance), deque[Cut](maxlen=PARAMS.pool)
        top, lower = _Search(link, pooled, stock), _Search(link, pooled, stock)
        try:
            yield from self._cut_roots(lower)
            yield from take_turns(link, top, lower, PARAMS.doubling_items, PARAMS.near)
        except Undecided as reason:
            link.note(f"the cuts model gives no proof: {reason}")

    def _cut_roots(self, search: "_Search") -> Iterator[None]:
        """A lower limit gives stronger cuts, so the bound is approached from above by bisection."""
        link, bounds, own = self._link, self._link.bounds(), 0
        if bounds.plan is None:
            return
        stands = bounds.limit + 1
        while not own or stands > bounds.lower * (1 + PARAMS.root_step):
            limit = (bounds.lower + min(stands, bounds.limit)) // 2
            link.doing(f"cutting under the limit {limit}")
            search.restart(limit)
            yield from search.tree.cut_root()
            own, bounds = max(own, search.tree.bound, 1), link.bounds()
            stands = stands if search.tree.refuted else limit
            if own < PARAMS.far_behind * bounds.lower:
                break
        if own < PARAMS.behind * link.bounds().lower:
            self.give_way()


class _Search:
    """One tree after another. Each starts with the cuts in `stock` that hold under its limit."""

    def __init__(self, link: Link, pooled: Pooled, stock: deque[Cut]) -> None:
        self._link, self._pooled, self.limit = link, pooled, 0
        self._separator = Separator(pooled, link.seed, stock)
        self._drivers = Drivers(link.instance)
        self.tree: Tree
        self._steps: Iterator[None]

    def restart(self, limit: int) -> None:
        graph = Graph(self._pooled, min(limit, self._link.instance.ceiling))
        self.limit, self.tree = limit, Tree(self._link, graph, self._separator, self._drivers)
        self._steps = self.tree.search()

    def tighten(self, limit: int) -> None:
        """A new tree's stronger cuts soon make up for the old one's work."""
        if limit < self.limit:
            self.restart(limit)

    def advance(self) -> bool:
        next(self._steps, None)
        refuted = self.tree.refuted
        if refuted:  # the tree follows the race's limit down
            self.limit = min(self.limit, self._link.bounds().limit)
        return refuted
