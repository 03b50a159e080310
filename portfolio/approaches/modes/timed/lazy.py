"""The lazy mode with a clock: the solver colours, and each colour with no tour gives a conflict."""

from collections.abc import Iterator

from portfolio.approaches.contract import Declined, Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal, Search
from portfolio.approaches.modes.fit import require_room
from portfolio.approaches.modes.stepwise import Stepwise
from portfolio.approaches.modes.timed.colouring import Colouring
from portfolio.approaches.modes.timed.conflicts import Conflicts
from portfolio.approaches.proving.turns import take_turns
from portfolio.problem.features import TIMED
from portfolio.problem.selection import Choice

_FIRST_SECONDS = 0.25  # of one run of the solver. It doubles after a run that decides nothing
_FIRST_WIDTH, _WIDENING = 1024, 16
_DOUBLING_ITEMS, _NEAR = 40, 1.01  # see `take_turns`


class TimedLazy(Stepwise):
    """It tries to refute the best plan's length less one, and lower limits by turns."""

    name, features = "lazy", TIMED

    def __init__(self, link: Link, encoding: Encoding, symmetry: str, conflicts: Conflicts) -> None:
        super().__init__(link)
        self._traits = encoding.traits
        self._searches = [_Search(link, encoding, symmetry, conflicts) for _ in range(2)]

    def _steps(self) -> Iterator[None]:
        link, (top, lower) = self._link, self._searches
        require_room(link, self._traits, "lazy", link.instance.items * link.instance.couriers)
        yield from take_turns(link, top, lower, _DOUBLING_ITEMS, _NEAR)


class _Search:
    def __init__(self, link: Link, encoding: Encoding, symmetry: str, conflicts: Conflicts) -> None:
        self._link, self._encoding, self._symmetry = link, encoding, symmetry
        self._conflicts, self._width, self._limits_loads = conflicts, _FIRST_WIDTH, False
        self.limit, self._seconds = 0, _FIRST_SECONDS
        self._model: tuple[Colouring, Search[Choice]] | None = None

    def restart(self, limit: int) -> None:
        self.limit, self._model, self._seconds = limit, None, _FIRST_SECONDS

    def tighten(self, limit: int) -> None:
        self.limit = min(self.limit, limit)

    def advance(self) -> bool:
        link = self._link
        link.using("conflicts")
        colouring, search = self._model = self._model or self._build()
        colouring.limit = self.limit
        goal = Goal[Choice](link, self._seconds, 0, colouring.selection.cost.weigh)
        if not goal.over:
            search(goal)
        if goal.best is not None:
            self._examine(colouring, goal.best)
        elif not goal.closed:
            if not goal.over:
                raise Declined("the lazy model gives no proof: the engine gave up")
            self._seconds *= 2
        elif colouring.is_exact:
            return True
        elif self._width > self._conflicts.orderer.most_width(link.instance.items):
            raise Declined("the lazy model gives no proof: some tours stayed undecided")
        else:
            self._width, self._model = self._width * _WIDENING, None
        return False

    def _build(self) -> tuple[Colouring, Search[Choice]]:
        colouring = Colouring.whole(self._conflicts, self.limit, self._encoding.traits.largest)
        colouring.seed(self._symmetry)
        if self._limits_loads:
            colouring.limit_loads()
        return colouring, self._encoding.select(colouring.selection)

    def _examine(self, colouring: Colouring, choice: Choice) -> None:
        if tours := colouring.examine(choice, self._width):
            self._link.offer(list(tours.values()))
        elif colouring.is_overloaded and not self._limits_loads:
            self._limits_loads, self._model = True, None
