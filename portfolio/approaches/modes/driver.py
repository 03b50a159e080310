"""Runs an encoding in the mode that a spec asks for, or alternates the modes by size."""

import math

from portfolio.approaches.contract import Declined, Link, Spec, is_open
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.lazy import Lazy
from portfolio.approaches.modes.neighbourhood import Neighbourhood
from portfolio.approaches.modes.stepwise import Stepwise
from portfolio.approaches.modes.timed.driver import run_timed
from portfolio.approaches.modes.tours import TourChoice
from portfolio.approaches.modes.trips import TripByTrip
from portfolio.approaches.modes.turns import TINY_ITEMS, Mode, alternate, run_alone, wait_for_plan
from portfolio.approaches.modes.whole import Whole
from portfolio.problem.features import lacking

LAZY_ITEMS = 100
"""Beyond this `auto` uses the lazy model only to find a first packing."""
LAZY_OPTIONS = 10_000
"""Beyond so many pairs of a courier and an item, it does that only after `PATIENCE_SECONDS`."""
PATIENCE_SECONDS = 5.0
"""In which a search has most likely found a plan, if there is one in the race."""
RELOADING_ITEMS = 25
"""With reloads, `auto` is the whole model up to here, on an engine whose whole model has them."""
FIRST_SILENT_RUN = 5.0
"""An engine that reports only at its end runs for so long, and then twice as long each time."""


def run_modes(link: Link, spec: Spec, encoding: Encoding, own: Stepwise | None = None) -> None:
    """The body of the cp, sat, smt and mip workers.

    `own` is a further mode that only this engine has.
    """
    if link.instance.items == 0:
        link.offer([[]] * link.instance.couriers)
        return
    if link.instance.has_clock:
        run_timed(link, spec, encoding, own)
        return
    mode, symmetry = _usable_mode(link, spec, encoding, own), spec.options["symmetry"]
    goes_first = mode != spec.options["mode"]  # with no modes to alternate with
    if own and link.instance.features <= own.features and (mode == own.name or goes_first):
        run_alone(link, own, math.inf)
        if mode == own.name:
            return
    if mode in ("whole", "lazy"):
        only = (Whole if mode == "whole" else Lazy)(link, encoding, symmetry)
        run_alone(link, only, math.inf if encoding.traits.streams else FIRST_SILENT_RUN)
        return
    if not link.instance.features <= Neighbourhood.features:
        wait_for_plan(link, math.inf)
        run_alone(link, TripByTrip(link, encoding, symmetry), math.inf)
        return
    lazy = Lazy(link, encoding, symmetry)
    _get_first_plan(link, lazy, wait=mode != "tours")
    plan = link.bounds().plan
    if mode == "tours":
        run_alone(link, TourChoice(link, encoding, may_price=True), math.inf)
    elif plan is not None and is_open(link):
        neighbourhood = Neighbourhood(link, encoding, symmetry, plan)
        if mode == "neighbourhood":
            run_alone(link, neighbourhood, math.inf)
        else:
            alternate(link, neighbourhood, _provers(link, encoding, symmetry, lazy, own))


def _usable_mode(link: Link, spec: Spec, encoding: Encoding, own: Stepwise | None) -> str:
    """The spec's mode or, with reloads, the one that `auto` is left with."""
    mode, features = spec.options["mode"], link.instance.features
    handled = {
        "auto": TripByTrip.features,
        "whole": encoding.traits.features,
        "lazy": Lazy.features,
        "neighbourhood": TripByTrip.features,
        "tours": TourChoice.features,
        **({own.name: own.features} if own else {}),
    }
    if reason := lacking(
        f"the {mode} {'model' if mode == 'whole' else 'mode'}", features, handled[mode]
    ):
        raise Declined(reason)
    if mode != "auto" or features <= Lazy.features & TourChoice.features & Neighbourhood.features:
        return mode
    is_small = link.instance.items <= RELOADING_ITEMS
    return "whole" if is_small and features <= handled["whole"] else "neighbourhood"


def _get_first_plan(link: Link, lazy: Lazy, wait: bool) -> None:
    """Solve the packing alone or, where that model does not fit, `wait` for another's plan."""
    if link.instance.items * link.instance.couriers > LAZY_OPTIONS:
        wait_for_plan(link, PATIENCE_SECONDS)
    if link.bounds().plan is None:
        try:
            lazy.advance(math.inf, until_plan=True)
        except Declined as reason:
            link.note(str(reason))
    wait_for_plan(link, math.inf if wait else 0)


def _provers(
    link: Link, encoding: Encoding, symmetry: str, lazy: Lazy, own: Stepwise | None
) -> list[Mode]:
    """The modes that can raise the bound and stand a chance at this size, the likelier first."""
    items, traits = link.instance.items, encoding.traits
    provers: list[Mode] = [TourChoice(link, encoding, traits.prices_tours), *filter(None, [own])]
    if items <= LAZY_ITEMS and items * link.instance.couriers <= LAZY_OPTIONS:
        provers.append(lazy)
    if items > traits.whole_items:
        link.note(
            f"the whole model was not built: it is too large above {traits.whole_items} items"
        )
        return provers
    whole = Whole(link, encoding, symmetry)
    return [whole, *provers] if items <= TINY_ITEMS else [*provers, whole]
