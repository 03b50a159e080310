"""One courier's times in a whole model, as differences that hold where some Booleans do.

Times are ticks, as in `problem.clock.timing`. CP-SAT and SMT state the same constraints.
"""

from collections.abc import Mapping, Sequence
from typing import Generic, Protocol, TypeVar

from portfolio.problem.clock.windows import Windows, between
from portfolio.problem.routing import Arc, Routing

Time = TypeVar("Time")
Flag = TypeVar("Flag")


class Differences(Protocol[Time, Flag]):
    def time(self, windows: Windows) -> Time:
        """A new one, within the windows."""

    def flag(self) -> Flag: ...

    def apart(self, earlier: Time, gap: int, later: Time, *given: Flag) -> None:
        """Where all the flags hold, the later is at least the gap after the earlier."""

    def any_of(self, flags: Sequence[Flag], given: Flag) -> None: ...


class Timeline(Generic[Time, Flag]):
    """`direct` and `reloading` say which of the routing's legs it drives. It must have some."""

    def __init__(
        self,
        model: Differences[Time, Flag],
        routing: Routing,
        courier: int,
        direct: Mapping[Arc, Flag],
        reloading: Mapping[Arc, Flag],
    ) -> None:
        self._model, self._instance, self._depot = model, routing.instance, routing.depot
        self._kind = kind = routing.instance.fleet[courier]
        self._above, self._below = kind.speed.as_integer_ratio()
        self._travel, self._end_node = (
            self._instance.travel_of(courier),
            self._instance.ends[courier],
        )
        self.leaves, self.ends = self._time(kind.leaving), self._time(kind.ending)
        stops = {node for arc in (*direct, *reloading) for node in arc} - {self._depot}
        self._starts = {item: self._time(self._instance.windows[item]) for item in sorted(stops)}
        self._rest = kind.rest and self._time(((kind.rest.earliest, kind.rest.latest),))
        self._rests: list[Flag] = []
        self.busy = model.flag()
        for tail in (*self._starts, self._depot):
            self._leave(tail, _leaving(tail, direct), _leaving(tail, reloading))
        self._take_the_break()
        if kind.max_length <= routing.limit:
            model.apart(self.ends, -kind.max_length * self._above, self.leaves, self.busy)

    def _time(self, windows: Windows) -> Time:
        within = between(windows, latest=self._instance.ceiling)
        return self._model.time(tuple((a * self._above, b * self._above) for a, b in within))

    def _leave(self, tail: int, direct: Mapping[int, Flag], reloading: Mapping[int, Flag]) -> None:
        kind, is_start = self._kind, tail == self._depot
        node, time = (kind.start, self.leaves) if is_start else (tail, self._starts[tail])
        service = 0 if is_start else int(self._instance.service[tail])
        legs = self._onward(direct)
        if is_start:
            for driven in direct.values():
                self._model.any_of([self.busy], given=driven)
        if reloading:
            reload = self._time(kind.start_hours)
            legs += [(kind.start, reload, driven) for driven in reloading.values()]
            self._drive(kind.start, reload, kind.reload_time, self._onward(reloading))
        self._drive(node, time, service, legs)

    def _onward(self, heads: Mapping[int, Flag]) -> list[tuple[int, Time, Flag]]:
        return [
            (self._end_node, self.ends, x) if head == self._depot else (head, self._starts[head], x)
            for head, x in heads.items()
        ]

    def _drive(self, node: int, time: Time, halt: int, legs: list[tuple[int, Time, Flag]]) -> None:
        """From a halt that starts at `time`, on one of the legs, perhaps with the break."""
        model, halt = self._model, halt * self._above
        gaps = [halt + int(self._travel[node, head]) * self._below for head, _, _ in legs]
        for gap, (_, then, driven) in zip(gaps, legs, strict=True):
            model.apart(time, gap, then, driven)
        if self._kind.rest and self._rest is not None:
            length, resting = self._kind.rest.length * self._above, model.flag()
            self._rests.append(resting)
            model.any_of([driven for *_, driven in legs], given=resting)
            model.apart(time, halt, self._rest, resting)
            for gap, (_, then, driven) in zip(gaps, legs, strict=True):
                model.apart(time, gap + length, then, driven, resting)
                model.apart(self._rest, length, then, driven, resting)

    def _take_the_break(self) -> None:
        if self._kind.rest and self._rest is not None:
            model, length = self._model, self._kind.rest.length * self._above
            model.apart(self._rest, length, self.leaves, before := model.flag())
            model.apart(self.ends, 0, self._rest, after := model.flag())
            model.any_of([before, after, *self._rests], given=self.busy)


def _leaving(tail: int, legs: Mapping[Arc, Flag]) -> dict[int, Flag]:
    return {head: driven for (origin, head), driven in legs.items() if origin == tail}
