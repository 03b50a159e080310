"""One race as a picture: its bounds over time, and a map of its tours."""

import io
import warnings
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from portfolio.problem.plan import Plan
from portfolio.race.result import Result
from portfolio.views import palette
from portfolio.views.history import History
from portfolio.views.names import author, in_both_units
from portfolio.views.placement import ESTIMATED, Placement, place
from portfolio.views.text import compact, count, duration, percent, printable

_MOST_NUMBERED_ITEMS = 30
_MOST_LISTED_COURIERS = 10
_FAINT = "#666666"


def save_race_plot(result: Result, path: str | Path, placement: Placement | None = None) -> None:
    """Write a PNG or an SVG file, as the suffix of `path` says."""
    path = Path(path)
    path.write_bytes(draw_race(result, path.suffix[1:].lower(), placement))


def draw_race(result: Result, kind: str, placement: Placement | None = None) -> bytes:
    """The picture as the bytes of a file of this `kind`, png or svg."""
    # Names are not mathematics, and stay text in an SVG.
    style = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none"}
    with matplotlib.rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        # A fixed layout: an automatic one would draw everything twice.
        figure = Figure(figsize=(12, 5.4), dpi=110)
        figure.text(0.02, 0.945, printable(result.instance.name), size=15, weight="bold")
        figure.text(0.02, 0.9, printable(_outcome(result)), size=10.5, color=_FAINT)
        _draw_bounds(figure.add_axes((0.075, 0.12, 0.41, 0.69)), result)
        tours = figure.add_axes((0.515, 0.08, 0.335, 0.73))
        tours.set_axis_off()
        if result.plan is None:
            tours.text(0.5, 0.5, "no plan", ha="center", color=_FAINT)
        else:
            _draw_tours(tours, result.plan, placement or place(result.instance))
        picture = io.BytesIO()
        figure.savefig(picture, format=kind)
    return picture.getvalue()


def warm_up(kind: str) -> None:
    """Load the back end and the fonts, which the first picture would otherwise wait for."""
    figure = Figure(figsize=(1, 1))
    figure.text(0, 0, "0")
    figure.savefig(io.BytesIO(), format=kind)


def _outcome(result: Result) -> str:
    instance = result.instance
    facts = [
        f"{count(instance.couriers, 'courier')}, {count(instance.items, 'item')}",
        f"{result.status} after {duration(result.seconds)}",
        result.plan and f"longest tour {in_both_units(result.plan.objective, instance.scale)}",
        result.gap and f"lower bound {result.lower_bound}, gap {percent(result.gap)}",
        result.winner and f"winner {author(result.winner)}",
    ]
    return "  ·  ".join(fact for fact in facts if isinstance(fact, str))


def _draw_bounds(axes: Axes, result: Result) -> None:
    history = History.of(result.events, result.seconds)
    if history is None:
        axes.set_axis_off()
        return
    times = np.unique([*history.plan.seconds, *history.bound.seconds, history.end])
    plan, bound = history.plan.at(times), history.bound.at(times)
    axes.fill_between(times, bound, plan, step="post", color="#888888", alpha=0.1, linewidth=0)
    axes.step(times, plan, where="post", color=palette.PLAN, linewidth=2, label="longest tour")
    axes.step(times, bound, where="post", color=palette.BOUND, linewidth=2, label="lower bound")
    margin = (history.high - history.low) / 20
    axes.set_xscale("log")
    axes.set(xlim=(history.start, history.end), ylim=(history.low - margin, history.high + margin))
    for axis, ticks in ((axes.xaxis, history.time_ticks(8)), (axes.yaxis, history.value_ticks(8))):
        axis.set_ticks([tick.value for tick in ticks], [tick.label for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_title("Bounds on the longest tour", loc="left", size=11, y=1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.06), ncols=2, frameon=False)


def _draw_tours(axes: Axes, plan: Plan, placement: Placement) -> None:
    points = placement.points
    items = len(points) - 1
    busy = [courier for courier, tour in enumerate(plan.tours) if tour]
    colours = [palette.colour(courier) for courier in busy]
    thin = 1.3 if items < 500 else 0.6
    widths = [thin * (1.9 if plan.lengths[courier] == plan.objective else 1) for courier in busy]
    paths = [points[[items, *plan.tours[courier], items]] for courier in busy]
    axes.add_collection(LineCollection(paths, colors=colours, linewidths=widths))
    dot = min(45 / (items + 1) ** 0.5, 4.5)
    axes.plot(*points[:-1].T, "o", color="#333333", markersize=dot, markeredgewidth=0)
    axes.plot(*points[-1], "s", color="black", markersize=8, markeredgecolor="white", label="depot")
    if items <= _MOST_NUMBERED_ITEMS:
        for item, (x, y) in enumerate(points[:-1], 1):
            axes.annotate(str(item), (x, y), (4, 4), textcoords="offset points", size=8)
    if len(busy) <= _MOST_LISTED_COURIERS:
        for courier, colour, width in zip(busy, colours, widths, strict=True):
            label = f"courier {courier + 1}: {compact(plan.lengths[courier], 8)}"
            axes.plot([], [], color=colour, linewidth=width, label=label)
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize=9)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_title("Tours, the longest drawn thick", loc="left", size=11, y=1)
    if placement.estimated:
        axes.text(0, -0.07, ESTIMATED, transform=axes.transAxes, size=9, color=_FAINT)
