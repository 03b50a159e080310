"""The checker's rules for an instance with a clock. Like it, this needs only the standard library.

Times count in ticks, of which a unit of length has the numerator of the courier's speed.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from portfolio.certificates.checker import (
    CLOSED,
    NEVER,
    Courier,
    Invalid,
    Problem,
    Steps,
    distinct,
    listed,
    pick,
    require,
    shortest_ways,
    whole,
)

Windows = tuple[tuple[int, int], ...]


class Clock(NamedTuple):
    """A courier's times."""

    leaving: Windows
    ending: Windows
    max_length: int
    rest: tuple[int, int, int]  # the break's length, or 0, and its earliest and latest start


class Path(NamedTuple):
    """Having left by `latest`, it ends `duration` later, or at `ready` if that is later still."""

    duration: int
    ready: int
    latest: int
    rested: bool

    def beats(self, other: "Path") -> bool:
        is_sooner = self.duration <= other.duration and self.ready <= other.ready
        return is_sooner and self.latest >= other.latest and self.rested >= other.rested


def unbeaten(paths: list[Path]) -> list[Path]:
    kept: list[Path] = []
    for path in sorted(paths, key=lambda p: (p.duration, p.ready, -p.latest, -p.rested)):
        kept += [] if any(other.beats(path) for other in kept) else [path]
    return kept


class Driver:
    """One courier's paths."""

    def __init__(self, courier: Courier, clock: Clock) -> None:
        self.ticks, self.clock = courier.speed[0], clock
        self.rest, self.rest_from, self.rest_until = (time * self.ticks for time in clock.rest)

    def leaving(self) -> list[Path]:
        """With the break still to come, or before the tour."""
        paths = []
        for first, last in self.clock.leaving:
            paths.append(Path(0, first * self.ticks, last * self.ticks, not self.rest))
            rested = max(first * self.ticks, self.rest_from + self.rest)
            paths += [Path(0, rested, last * self.ticks, True)] * (rested <= last * self.ticks)
        return paths

    def onward(self, paths: list[Path], leg: int, windows: Windows, service: int) -> Iterator[Path]:
        """Along a leg, with the break or without, and through a service in one of the windows."""
        halt = service * self.ticks
        for work, ready, latest, rested in paths:
            ways = [(work + leg, ready + leg, latest, rested)]
            if not rested and ready <= self.rest_until:
                over = max(ready + leg, self.rest_from) + self.rest
                ways.append(
                    (work + leg + self.rest, over, min(latest, self.rest_until - work), True)
                )
            for duration, arrival, leave_by, has_rested in ways:
                for first, last in windows:
                    if arrival <= last * self.ticks:
                        start = max(arrival, first * self.ticks)
                        leaves = min(leave_by, last * self.ticks - duration)
                        least = max(duration, start - leaves)
                        yield Path(least + halt, start + halt, leaves, has_rested)

    def length(self, paths: list[Path], leg: int) -> int:
        """The least, with a last leg to the end. The break may follow. NEVER if there is none."""
        ends = self.onward(paths, leg, self.clock.ending, 0)
        durations = (end.duration for end in ends if end.rested or end.ready <= self.rest_until)
        lengths = (-(-duration // self.ticks) for duration in durations)
        return min((each for each in lengths if each <= self.clock.max_length), default=NEVER)


class TimedProblem(Problem):
    """To the rules of `Proof` it is the problem with no clock, which loses no plan."""

    version = 2

    def __init__(self, plain: Problem, clocks: list[Clock], windows: Sequence[Windows]) -> None:
        super().__init__(plain.couriers, plain.sizes, plain.service, plain.distances)
        self.clocks, self.windows = clocks, windows

    def digest(self) -> str:
        text = json.dumps([super().digest(), self.clocks, self.windows], separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()

    def ceiling(self) -> int:
        """A courier that leaves at its first chance waits no longer than for the last opening."""
        hours = [*self.windows, *(each for c in self.clocks for each in (c.leaving, c.ending))]
        openings = [first for windows in hours for first, _ in windows]
        last = max(openings + [clock.rest[1] for clock in self.clocks])
        longest = last + super().ceiling() + max(clock.rest[0] for clock in self.clocks)
        return min(longest, max(clock.max_length for clock in self.clocks))

    def longest_tour(self, plan: Any) -> int:
        super().longest_tour(plan)
        lengths = [0]
        for courier, clock, tour in zip(self.couriers, self.clocks, plan, strict=True):
            driver, nodes = Driver(courier, clock), [courier.start, *tour, courier.end]
            *legs, home = (self.distances[a][b] * courier.speed[1] for a, b in pairwise(nodes))
            paths = driver.leaving()
            for item, leg in zip(tour, legs, strict=True):
                paths = unbeaten(
                    [*driver.onward(paths, leg, self.windows[item], self.service[item])]
                )
            lengths.append(driver.length(paths, home) if tour else 0)
        require(max(lengths) < NEVER, "a tour does not keep to the times")
        return max(lengths)

    def refute(self, limit: int, unit: int, steps: Steps) -> None:
        method = steps.named("by", 1)[0] if limit >= 0 else "sums"
        require(method in ("sums", "conflicts"), "a proof is by sums or by conflicts")
        if method == "sums":
            super().refute(limit, unit, steps)
        else:
            Clauses(self, limit, steps).derive()


class Clauses:
    """A proof by conflicts. The variable 1 + k n + i says that courier k takes item i of n."""

    def __init__(self, problem: TimedProblem, limit: int, steps: Steps) -> None:
        self.problem, self.limit, self.steps = problem, limit, steps
        self.kinds = list(zip(problem.kinds, problem.clocks, strict=True))
        self.clauses: list[list[int]] = []
        self.order: list[int] = []
        self._legs: dict[tuple[int, int], list[list[int]]] = {}
        self._ways: dict[tuple[tuple[int, int], int], list[int]] = {}

    def derive(self) -> None:
        """Each step adds clauses that some best plan keeps to, until one is empty."""
        (order,), problem = self.steps.named("order", 1), self.problem
        self.order = distinct(order, problem.items) if order else []
        while not self.clauses or self.clauses[-1]:
            match self.steps.next():
                case ["some", item]:
                    self.add([self.takes(k, item) for k in range(len(self.kinds))])
                case ["once", item, couriers]:
                    both = distinct(listed(couriers, 2), len(self.kinds))
                    self.add([-self.takes(k, item) for k in both])
                case ["ranked", first, second, place]:
                    self.ranked(whole(first), whole(second), place)
                case ["conflict", couriers, bool(exact), items]:
                    members = distinct(items, problem.items)
                    self.conflict(distinct(couriers, len(self.kinds)), exact, members)
                case ["clause", literals, reasons]:
                    self.implied(listed(literals), listed(reasons))
                case _:
                    raise Invalid("no clause is empty yet, and this is no step on clauses")

    def takes(self, k: int, item: Any) -> int:
        return 1 + k * self.problem.items + whole(item, 0, self.problem.items - 1)

    def add(self, clause: list[int]) -> None:
        self.steps.keep(10 + len(clause))
        self.clauses.append(clause)

    def ranked(self, first: int, second: int, place: Any) -> None:
        alike = pick(self.kinds, first) == pick(self.kinds, second)
        require(alike and first < second, "the couriers are no twins")
        later = -self.takes(second, pick(self.order, place))
        self.add([later, *(self.takes(first, item) for item in self.order[:place])])

    def conflict(self, couriers: list[int], exact: bool, items: list[int]) -> None:
        others = sorted(set(range(self.problem.items)) - set(items)) if exact else []
        for k in {self.kinds[k]: k for k in couriers}.values():
            require(not self.has_tour(k, exact, items), "a courier has a tour of these items")
        for k in couriers:
            self.add([-self.takes(k, item) for item in items] + [self.takes(k, i) for i in others])

    def implied(self, literals: list[Any], reasons: list[Any]) -> None:
        """With the clause denied, each reason leaves one literal to be true, and the last none."""
        most = len(self.kinds) * self.problem.items
        false = {whole(literal, -most, most) for literal in literals}
        left = [0]
        for reason in reasons:
            require(left, "a reason follows the contradiction")
            left = [literal for literal in pick(self.clauses, reason) if literal not in false]
            require(len(left) <= 1, "a reason leaves more than one literal")
            false.update(-literal for literal in left)
        require(not left, "the reasons end in no contradiction")
        self.add(literals)

    def has_tour(self, k: int, exact: bool, items: list[int]) -> bool:
        """Within the limit: Held and Karp's dynamic program, on the legs or else on the ways."""
        problem, (courier, clock) = self.problem, self.kinds[k]
        if not (problem.can_carry(courier, items) and all(problem.windows[i] for i in items)):
            return False
        driver, ways = Driver(courier, clock), {i: self.ways(courier, i) for i in items}
        ways[courier.start] = self.ways(courier, courier.start)
        legs = {node: self.legs(courier)[node] for node in ways} if exact else ways
        closing = {item: problem.windows[item][-1][1] * driver.ticks for item in items}
        layer = {(frozenset(items), courier.start): driver.leaving()}
        for _ in items:
            following: dict[tuple[frozenset[int], int], list[Path]] = {}
            for (left, at), paths in layer.items():
                self.steps.afford(100 * len(following))
                for item in left:
                    rest, way = left - {item}, ways[item]
                    by = min((closing[other] - way[other] for other in rest), default=NEVER)
                    within = self.limit * driver.ticks - way[courier.end]
                    stop = legs[at][item], problem.windows[item], problem.service[item]
                    for path in driver.onward(paths, *stop):
                        if path.ready <= by and path.duration <= within:
                            following.setdefault((rest, item), []).append(path)
            layer = {key: unbeaten(paths) for key, paths in following.items()}
        lengths = (driver.length(paths, legs[at][courier.end]) for (_, at), paths in layer.items())
        return min(lengths, default=NEVER) <= self.limit

    def legs(self, courier: Courier) -> list[list[int]]:
        if courier.speed not in self._legs:
            self.steps.keep(5 * len(self.problem.distances) ** 2)
            self._legs[courier.speed] = [
                [NEVER if leg == CLOSED else leg * courier.speed[1] for leg in row]
                for row in self.problem.distances
            ]
        return self._legs[courier.speed]

    def ways(self, courier: Courier, source: int) -> list[int]:
        """The shortest, where passing through an item takes its service."""
        if (courier.speed, source) not in self._ways:
            self.steps.keep(5 * len(self.problem.distances))
            halts = [service * courier.speed[0] for service in self.problem.service]
            found = shortest_ways(self.legs(courier), source, self.problem.items, halts)
            self._ways[courier.speed, source] = found
        return self._ways[courier.speed, source]
