"""Runs an encoding on an instance with a clock, in one mode or in several by turns."""

import math

from portfolio.approaches.contract import Declined, Link, Spec, is_open
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.stepwise import Stepwise
from portfolio.approaches.modes.timed.conflicts import Conflicts
from portfolio.approaches.modes.timed.lazy import TimedLazy
from portfolio.approaches.modes.timed.neighbourhood import TimedNeighbourhood
from portfolio.approaches.modes.timed.tours import TimedTours
from portfolio.approaches.modes.turns import TINY_ITEMS, Mode, alternate, run_alone, wait_for_plan
from portfolio.approaches.modes.whole import Whole
from portfolio.kernels.timed.orderer import Orderer
from portfolio.kernels.timed.view import MOST_ITEMS
from portfolio.problem.features import TIMED, lacking

COLOURED_ITEMS = 40
"""Up to here `auto` colours on every engine. Beyond, only to find a plan or where it is suited."""
WHOLE_ITEMS = 25
PATIENCE_SECONDS = 1.0
"""In which the search has most likely found a plan, if it is in the race."""


def run_timed(link: Link, spec: Spec, encoding: Encoding, own: Stepwise | None) -> None:
    """`own` is a further mode of this engine, which bounds the instance with no clock."""
    instance, traits = link.instance, encoding.traits
    mode, symmetry = spec.options["mode"], spec.options["symmetry"]
    if reason := lacking(f"the {mode} mode", instance.features, TIMED):
        raise Declined(reason)
    if mode == "whole":
        return run_alone(link, Whole(link, encoding, symmetry), math.inf)
    if own and (mode == own.name or instance.items > MOST_ITEMS):
        return run_alone(link, own, math.inf)
    if instance.items > MOST_ITEMS:
        raise Declined(f"with a clock, the models are too large above {MOST_ITEMS} items")
    conflicts = Conflicts(orderer := Orderer(instance, link.memory // 2), link.seed)
    lazy = TimedLazy(link, encoding, symmetry, conflicts)
    tours = TimedTours(link, encoding, orderer, traits.prices_tours or mode == "tours")
    if mode in ("lazy", "tours"):
        return run_alone(link, lazy if mode == "lazy" else tours, math.inf)
    provers: list[Mode] = [tours, *filter(None, [own])]
    if traits.colours or instance.items <= COLOURED_ITEMS:
        provers.insert(0 if traits.colours else len(provers), lazy)
    if instance.items <= min(traits.whole_items, WHOLE_ITEMS) and traits.features >= TIMED:
        place = 0 if instance.items <= TINY_ITEMS else len(provers)
        provers.insert(place, Whole(link, encoding, symmetry))
    if mode == "neighbourhood" or lazy not in provers:
        _get_first_plan(link, lazy)
    neighbourhood = TimedNeighbourhood(link, encoding, conflicts)
    return alternate(link, neighbourhood, provers if mode == "auto" else [])


def _get_first_plan(link: Link, lazy: TimedLazy) -> None:
    wait_for_plan(link, PATIENCE_SECONDS * (link.instance.items > COLOURED_ITEMS))
    try:
        while is_open(link) and link.bounds().plan is None:
            lazy.advance(0.01)
    except Declined as reason:
        link.note(str(reason))
        wait_for_plan(link, math.inf)
