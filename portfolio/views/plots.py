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

from portfolio.problem.instance import Instance
from portfolio.problem.naming import courier_name, path_of, place_name
from portfolio.problem.plan import Plan
from portfolio.race.result import Result
from portfolio.views import palette
from portfolio.views.history import History
from portfolio.views.measures import brief_length, full_length
from portfolio.views.names import winner_text
from portfolio.views.placement import ESTIMATED, Placement, labelled_nodes, place
from portfolio.views.text import count, duration, percent, printable, shortened

_MOST_LISTED_COURIERS = 10
_NAME_LETTERS = 14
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
        left = 0.095 if result.unit else 0.075
        _draw_bounds(figure.add_axes((left, 0.12, 0.485 - left, 0.69)), result)
        tours = figure.add_axes((0.515, 0.08, 0.335, 0.73))
        tours.set_axis_off()
        if result.plan is None:
            tours.text(0.5, 0.5, "no plan", ha="center", color=_FAINT)
        else:
            _draw_tours(tours, result.instance, result.plan, placement or place(result.instance))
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
    longest, bound = (
        full_length(length or 0, result.scale, result.unit)
        for length in (result.objective, result.lower_bound)
    )
    facts = [
        f"{count(instance.couriers, 'courier')}, {count(instance.items, 'item')}",
        f"{result.status} after {duration(result.seconds)}",
        result.plan and f"longest tour {longest}",
        result.gap and f"lower bound {bound}, gap {percent(result.gap)}",
        result.winner and f"winner {winner_text(result.winner)}",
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
    values = history.value_ticks(8, result.scale, result.unit)
    for axis, ticks in ((axes.xaxis, history.time_ticks(8)), (axes.yaxis, values)):
        axis.set_ticks([tick.value for tick in ticks], [tick.label for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_title("Bounds on the longest tour", loc="left", size=11, y=1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.06), ncols=2, frameon=False)


def _draw_tours(axes: Axes, instance: Instance, plan: Plan, placement: Placement) -> None:
    points, items = placement.flat, instance.items
    busy = [courier for courier, tour in enumerate(plan.tours) if tour]
    colours = [palette.colour(courier) for courier in busy]
    thin = 1.3 if items < 500 else 0.6
    widths = [thin * (1.9 if plan.lengths[courier] == plan.objective else 1) for courier in busy]
    paths = [points[path_of(instance, courier, plan.tours[courier])] for courier in busy]
    axes.add_collection(LineCollection(paths, colors=colours, linewidths=widths))
    dot = min(45 / (items + 1) ** 0.5, 4.5)
    axes.plot(*points[:items].T, "o", color="#333333", markersize=dot, markeredgewidth=0)
    title = "depot" if instance.bases == 1 else "bases"
    axes.plot(*points[items:].T, "s", color="black", markersize=8, mec="white", label=title)
    for node in labelled_nodes(instance):
        name = shortened(place_name(instance, node), _NAME_LETTERS)
        (x, y), weight = points[node], "normal" if node < items else "bold"
        axes.annotate(name, (x, y), (4, 4), textcoords="offset points", size=8, weight=weight)
    if len(busy) <= _MOST_LISTED_COURIERS:
        for courier, colour, width in zip(busy, colours, widths, strict=True):
            label = _legend_entry(instance, courier, plan.lengths[courier])
            axes.plot([], [], color=colour, linewidth=width, label=label)
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize=9)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_title("Tours, the longest drawn thick", loc="left", size=11, y=1)
    if placement.estimated:
        axes.text(0, -0.07, ESTIMATED, transform=axes.transAxes, size=9, color=_FAINT)


def _legend_entry(instance: Instance, courier: int, length: int) -> str:
    shown = brief_length(length, instance.scale, instance.unit, 8)
    if not instance.courier_names:
        return f"courier {courier + 1}" + (":\n" if instance.unit else ": ") + shown
    # The zero-width space keeps a name that starts with _ in the legend.
    return f"\u200b{shortened(courier_name(instance, courier), _NAME_LETTERS)}:\n{shown}"
