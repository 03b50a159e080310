"""What the certifying workers share: which limit to try next, and handing in a proof."""

import gzip
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TypeVar, cast

from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.contract import NO_LIMIT, Link, Spec, is_open
from portfolio.approaches.relaxed import with_no_clock
from portfolio.certificates import checker
from portfolio.certificates.certificate import Step, head_of, line_of
from portfolio.certificates.statement import problem_of
from portfolio.files import write_whole

T = TypeVar("T")


class Unproved(Exception):
    """An attempt at one limit has ended without a proof."""


class OutOfTime(Unproved):
    pass


class ProofWriter:
    """The link's lower bound is the certified one. The race's own is `known`.

    A proof goes to the spec's `folder`, under the name of its bound, before it is claimed.
    """

    def __init__(self, link: Link, spec: Spec, method: str = "sums") -> None:
        """For a proof by sums, `link` and `instance` have no clock."""
        self._race, self.link = link, with_no_clock(link) if method == "sums" else link
        self.instance, self.problem = self.link.instance, problem_of(link.instance)
        self._opening = [["by", method]] * link.instance.has_clock
        self._folder, self.known = Path(spec.options["folder"]), int(spec.options["known"])
        self.allow(1)

    @cached_property
    def ceiling(self) -> int:
        """Refuting this shows the checker that there is no plan."""
        return self.problem.ceiling()

    @cached_property
    def _digest(self) -> str:
        return self.problem.digest()

    def top(self) -> int:
        """The highest limit that may be refuted."""
        plan = self.link.bounds().plan
        return self.ceiling if plan is None else min(plan.objective - 1, self.ceiling)

    def allow(self, share: float) -> None:
        """From now on, `tick` raises after this share of the time left."""
        self._deadline = time.monotonic() + share * self.link.seconds_left()

    def tick(self) -> None:
        if time.monotonic() > self._deadline:
            raise OutOfTime

    def finish(self, work: Generator[None, None, T]) -> T:
        """What the generator returns, if it does so in time."""
        try:
            while True:
                next(work)
                self.tick()
        except StopIteration as end:
            return cast(T, end.value)

    def climb(self, attempt: Callable[[int], None], usual_share: float) -> None:
        """Try the race's bound. Then bisect, between what is certified and what has failed."""
        link, share = self.link, PARAMS.closing_share if self.known > self.top() else usual_share
        limit, failed, for_good = min(self.known - 1, self.top()), self.top() + 1, True
        while is_open(link):
            if limit >= link.bounds().lower:
                link.doing(f"certifying the limit {limit}")
                self.allow(share)
                try:
                    attempt(limit)
                except Unproved as why:
                    failed, for_good = limit, not isinstance(why, OutOfTime)
                    if for_good and str(why):
                        link.note(str(why))
            lower, highest = link.bounds().lower, min(failed - 1, self.top())
            limit, share = (lower + highest + 1) // 2, usual_share
            if lower > failed:  # another worker has passed it
                failed = self.top() + 1
            elif lower > highest:
                if for_good:
                    return
                limit, share = failed, 1

    def hand_in(self, limit: int, steps: Iterable[Step], unit: int = 1) -> None:
        if limit < self.link.bounds().lower:
            return
        text = bytearray()
        head = head_of(self._digest, limit, unit, self.problem.version)
        for line in map(line_of, chain(head, self._opening, steps)):
            text += line
            if len(text) > checker.MOST_BYTES - checker.MOST_LINE or len(line) > checker.MOST_LINE:
                raise Unproved("a proof was too large for the checker")
        bounds = self._race.bounds()
        claim = NO_LIMIT if bounds.plan is None and limit >= self.ceiling else limit
        packed = gzip.compress(text, PARAMS.compression, mtime=0)
        write_whole(self._folder / str(bounds.above(claim)), packed)
        self._race.refute(claim)

    def try_to(self, share: float, work: Callable[[], None]) -> None:
        self.allow(share)
        with suppress(Unproved):
            work()
