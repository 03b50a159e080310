"""The routes as one HTML page that needs no other file and no network."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import jinja2
import numpy as np

from portfolio.problem.clock.wording import minute_text
from portfolio.problem.instance import Instance
from portfolio.views.measures import length_text
from portfolio.views.placement import ESTIMATED
from portfolio.views.routes.drawing import Frame, Trace
from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Amounts, Itinerary, legible
from portfolio.views.routes.rows import clock, elapsed, remarks, time_notes, unit_names
from portfolio.views.text import count

_MOST_SHEETS_WITH_STREETS = 40
"""Each printed sheet would draw all the streets again."""

_TEMPLATE = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
).get_template("page.html")


def render(tours: list[Itinerary], ground: Ground, warnings: Sequence[str]) -> bytes:
    instance = ground.instance
    traces = [Trace.of(tour, ground) for tour in tours]
    return _TEMPLATE.render(
        title=legible(instance.name),
        instance=instance,
        warnings=warnings,
        not_kept=[legible(c.title) for c in instance.provenance.columns if c.is_rule_not_kept],
        tours=list(zip(tours, traces, strict=True)),
        longest=max(tour.length for tour in tours),
        bases={v.node: v.name for tour in tours for v in tour.visits if v.number is None},
        places=ground.projection(ground.placement.points).round(1).tolist(),
        frame=Frame.around(np.concatenate([trace.points for trace in traces])),
        metres_per_unit=ground.projection.metres_per_unit,
        streets=ground.streets,
        sheets_have_streets=len(tours) <= _MOST_SHEETS_WITH_STREETS,
        caption=_caption(ground),
        has_sizes=instance.cargo.sizes.any(),
        who="" if instance.courier_names else "Courier ",
        count=count,
        length=partial(length_text, scale=instance.scale, unit=instance.unit),
        arrival=partial(_arrival, instance),
        amounts=partial(_amounts, unit_names(instance)),
        remarks=lambda tour, visit: time_notes(instance, tour, visit) + remarks(instance, visit),
    ).encode()


def _caption(ground: Ground) -> str:
    if ground.placement.estimated:
        return ESTIMATED
    return ground.credit or "Straight lines between the stops"


def _arrival(instance: Instance, length: int) -> str:
    if instance.has_times_of_day:
        return minute_text(instance, length)
    if instance.unit == "s":
        return clock(elapsed(instance, length))
    return length_text(length, instance.scale, instance.unit)


def _amounts(units: list[str], amounts: Amounts) -> str:
    """A line for each unit. One that has only a number for a name goes without."""
    texts = (f"{a} {'' if u.isdigit() else u}".strip() for a, u in zip(amounts, units, strict=True))
    return "\n".join(texts)
