"""The geometry of the page's charts and maps, in the units of their SVG view boxes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from portfolio.problem.instance import Instance
from portfolio.problem.naming import courier_name, path_of, place_name
from portfolio.problem.plan import RELOAD, Plan, items_of
from portfolio.race.result import EventKind
from portfolio.results.entry import Entry
from portfolio.results.plans import plan_of
from portfolio.views import palette
from portfolio.views.history import Floats, History, Steps
from portfolio.views.loads import Load, loads_of
from portfolio.views.measures import full_length
from portfolio.views.placement import labelled_nodes, place
from portfolio.views.text import count, shortened

CHART_WIDTH, CHART_HEIGHT = 400, 260
MAP_WIDTH, MAP_HEIGHT = 400, 300
_NAME_LETTERS = 14
_LEAST_MARGIN, _LETTER_WIDTH = 56, 7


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

    @property
    def margin(self) -> int:
        """The room on the left, for the values' labels."""
        letters = max((len(label) for _, label in self.values), default=0)
        return max(_LETTER_WIDTH * letters, _LEAST_MARGIN)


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
    bases: list[tuple[str, float, float]]
    labels: list[tuple[str, float, float]]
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
    first = next(iter(timed.values()))
    ticks = history.value_ticks(6, first.scale, first.unit)
    values = [(round((1 - tick.place) * CHART_HEIGHT), tick.label) for tick in ticks]
    return Chart(curves, times, values)


def map_of(instance: Instance, routes: Sequence[Sequence[int]]) -> Map:
    """The tours of a valid plan, whose items are numbered from 1."""
    plan = plan_of(instance, routes)
    placement = place(instance)
    points = _framed(placement.flat)
    loads = loads_of(instance, plan)
    tours = [
        Stroke(
            path=_path(points, path_of(instance, courier, tour)),
            colour=palette.colour(courier),
            longest=plan.lengths[courier] == plan.objective,
            caption=_caption(instance, plan, courier, loads[courier]),
        )
        for courier, tour in enumerate(plan.tours)
        if tour
    ]
    places = [(place_name(instance, node), x, y) for node, (x, y) in enumerate(points.tolist())]
    labelled = (places[node] for node in labelled_nodes(instance))
    return Map(
        tours=tours,
        dots="".join(f"M{x:g} {y:g}h0" for _, x, y in places[: instance.items]),
        dot_size=round(min(45 / len(points) ** 0.5, 5.5), 1),
        bases=places[instance.items :],
        labels=[(shortened(name, _NAME_LETTERS), x, y) for name, x, y in labelled],
        estimated=placement.estimated,
    )


def _caption(instance: Instance, plan: Plan, courier: int, loads: list[Load]) -> str:
    tour, name = plan.tours[courier], courier_name(instance, courier)
    reloads = tour.count(RELOAD)
    facts = [
        count(len(items_of(tour)), "item"),
        count(reloads, "reload") if reloads else "",
        f"length {full_length(plan.lengths[courier], instance.scale, instance.unit)}",
        *(f"{'fullest trip' if reloads else 'load'} {load.text(' of ')}" for load in loads),
    ]
    who = name if instance.courier_names else f"courier {name}"
    return f"{who}: {', '.join(filter(None, facts))}"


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


def _path(points: Floats, nodes: list[int]) -> str:
    closed = nodes[0] == nodes[-1]
    corners = points[nodes[:-1] if closed else nodes].tolist()
    return "M" + "L".join(f"{x:g} {y:g}" for x, y in corners) + "Z" * closed
