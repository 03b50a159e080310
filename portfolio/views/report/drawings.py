"""The geometry of the page's charts and maps, in the units of their SVG view boxes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from portfolio.problem.instance import Instance
from portfolio.race.result import EventKind
from portfolio.results.entry import Entry
from portfolio.results.plans import plan_of
from portfolio.views import palette
from portfolio.views.history import Floats, History, Steps
from portfolio.views.names import in_both_units
from portfolio.views.placement import place
from portfolio.views.text import count

CHART_WIDTH, CHART_HEIGHT = 400, 260
MAP_WIDTH, MAP_HEIGHT = 400, 300
_MOST_NUMBERED_ITEMS = 30


@dataclass(frozen=True)
class Curves:
    """One configuration's two bounds, as SVG paths."""

    name: str
    plan: str
    bound: str


@dataclass(frozen=True)
class Chart:
    curves: list[Curves]
    times: list[tuple[int, str]]
    values: list[tuple[int, str]]


@dataclass(frozen=True)
class Stroke:
    path: str
    colour: str
    longest: bool
    caption: str


@dataclass(frozen=True)
class Map:
    tours: list[Stroke]
    dots: str
    dot_size: float
    depot: tuple[float, float]
    numbers: list[tuple[int, float, float]]
    estimated: bool


def chart_of(entries: Mapping[str, Entry]) -> Chart | None:
    """The bounds of each named entry that records them, on common axes."""
    timed = {name: entry for name, entry in entries.items() if entry.events}
    events = [event for entry in timed.values() for event in entry.events]
    history = History.of(events, max((entry.seconds or 0 for entry in timed.values()), default=0))
    if history is None:
        return None
    curves = [
        Curves(name, *(_staircase(history, entry, kind) for kind in EventKind))
        for name, entry in timed.items()
    ]
    times = [(round(tick.place * CHART_WIDTH), tick.label) for tick in history.time_ticks(6)]
    values = [(round((1 - t.place) * CHART_HEIGHT), t.label) for t in history.value_ticks(6)]
    return Chart(curves, times, values)


def map_of(instance: Instance, routes: Sequence[Sequence[int]], scale: float | None) -> Map:
    """The tours of a valid plan, whose items are numbered from 1."""
    plan = plan_of(instance, routes)
    placement = place(instance)
    points = _framed(placement.points)
    tours = [
        Stroke(
            path=_path(points[[instance.depot, *tour]]) + "Z",
            colour=palette.colour(courier),
            longest=plan.lengths[courier] == plan.objective,
            caption=f"courier {courier + 1}: {count(len(tour), 'item')}, "
            f"length {in_both_units(plan.lengths[courier], scale)}, "
            f"load {plan.loads[courier]} of {instance.capacities[courier]}",
        )
        for courier, tour in enumerate(plan.tours)
        if tour
    ]
    *items, depot = points.tolist()
    numbered = items if len(items) <= _MOST_NUMBERED_ITEMS else []
    return Map(
        tours=tours,
        dots="".join(f"M{x:g} {y:g}h0" for x, y in items),
        dot_size=round(min(45 / len(points) ** 0.5, 5.5), 1),
        depot=(depot[0], depot[1]),
        numbers=[(item, x, y) for item, (x, y) in enumerate(numbered, 1)],
        estimated=placement.estimated,
    )


def _staircase(history: History, entry: Entry, kind: EventKind) -> str:
    steps = Steps.of(entry.events, kind)
    seen = steps.values <= history.high
    if not seen.any():
        return ""
    end = max(entry.seconds or 0, steps.seconds.max())
    across = history.place(np.append(steps.seconds[seen], end)) * CHART_WIDTH
    down = (1 - history.height(steps.values[seen])) * CHART_HEIGHT
    moves = "".join(f"V{y:.1f}H{x:.1f}" for y, x in zip(down, across[1:], strict=True))
    return f"M{across[0]:.1f} {down[0] if seen[0] else 0:.1f}{moves}"


def _framed(points: Floats) -> Floats:
    """The points centred in the map's box, at one scale in both directions, north up."""
    box = np.array([MAP_WIDTH, MAP_HEIGHT])
    low, high = points.min(axis=0), points.max(axis=0)
    shrink = ((high - low) / box).max() or 1
    framed: Floats = ((points - (low + high) / 2) * (1, -1) / shrink + box / 2).round(1)
    return framed


def _path(points: Floats) -> str:
    return "M" + "L".join(f"{x:g} {y:g}" for x, y in points.tolist())
