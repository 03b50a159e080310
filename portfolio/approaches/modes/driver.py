"""Runs an encoding in the mode that a spec asks for, or alternates the modes by size."""

import math
import time
from typing import Protocol

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Declined, Link, Spec, is_open
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.lazy import Lazy
from portfolio.approaches.modes.neighbourhood import Neighbourhood
from portfolio.approaches.modes.stepwise import Stepwise
from portfolio.approaches.modes.tours import TourChoice
from portfolio.approaches.modes.trips import TripByTrip
from portfolio.approaches.modes.whole import Whole
from portfolio.problem.features import lacking

TINY_ITEMS = 10
"""Up to here the whole model is quick on every engine, and goes first."""
LAZY_ITEMS = 100
"""Beyond this `auto` uses the lazy model only to find a first packing."""
LAZY_OPTIONS = 10_000
"""Beyond so many pairs of a courier and an item, it does that only after `PATIENCE_SECONDS`."""
PATIENCE_SECONDS = 5.0
"""In which a search has most likely found a plan, if there is one in the race."""
RELOADING_ITEMS = 25
"""With reloads, `auto` is the whole model up to here, on an engine whose whole model has them."""
FIRST_TURN = 0.15
TURN_GROWTH = 1.5
FIRST_SILENT_RUN = 5.0
"""An engine that reports only at its end runs for so long, and then twice as long each time."""


class Mode(Protocol):
    finished: bool
    turns: float
    """Its time in `auto`, against the whole mode's."""

    def advance(self, seconds: float) -> None:
        """Work for about so long. Raises `Declined` if the model does not fit."""


def run_modes(link: Link, spec: Spec, encoding: Encoding, own: Stepwise | None = None) -> None:
    """The body of the cp, sat, smt and mip workers.

    `own` is a further mode that only this engine has.
    """
    if link.instance.items == 0:
        link.offer([[]] * link.instance.couriers)
        return
    mode, symmetry = _usable_mode(link, spec, encoding, own), spec.options["symmetry"]
    goes_first = mode != spec.options["mode"]  # with no modes to alternate with
    if own and link.instance.features <= own.features and (mode == own.name or goes_first):
        _run_alone(link, own, math.inf)
        if mode == own.name:
            return
    if mode in ("whole", "lazy"):
        only = (Whole if mode == "whole" else Lazy)(link, encoding, symmetry)
        _run_alone(link, only, math.inf if encoding.traits.streams else FIRST_SILENT_RUN)
        return
    if not link.instance.features <= Neighbourhood.features:
        _wait_for_plan(link, math.inf)
        _run_alone(link, TripByTrip(link, encoding, symmetry), math.inf)
        return
    lazy = Lazy(link, encoding, symmetry)
    _get_first_plan(link, lazy, wait=mode != "tours")
    plan = link.bounds().plan
    if mode == "tours":
        _run_alone(link, TourChoice(link, encoding, may_price=True), math.inf)
    elif plan is not None and is_open(link):
        neighbourhood = Neighbourhood(link, encoding, symmetry, plan)
        if mode == "neighbourhood":
            _run_alone(link, neighbourhood, math.inf)
        else:
            _alternate(link, neighbourhood, _provers(link, encoding, symmetry, lazy, own))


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


def _run_alone(link: Link, mode: Mode, seconds: float) -> None:
    while is_open(link) and not mode.finished:
        mode.advance(seconds)
        seconds *= 2


def _get_first_plan(link: Link, lazy: Lazy, wait: bool) -> None:
    """Solve the packing alone or, where that model does not fit, `wait` for another's plan."""
    if link.instance.items * link.instance.couriers > LAZY_OPTIONS:
        _wait_for_plan(link, PATIENCE_SECONDS)
    if link.bounds().plan is None:
        try:
            lazy.advance(math.inf, until_plan=True)
        except Declined as reason:
            link.note(str(reason))
    _wait_for_plan(link, math.inf if wait else 0)


def _wait_for_plan(link: Link, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while is_open(link) and link.bounds().plan is None and time.monotonic() < deadline:
        link.doing("waiting for a first plan")
        time.sleep(0.1)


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


def _alternate(link: Link, neighbourhood: Neighbourhood, provers: list[Mode]) -> None:
    """Give each mode a turn, longer each round. One that overruns its turn misses later ones."""
    turn, overrun = FIRST_TURN, dict.fromkeys([neighbourhood, *provers], 0.0)
    if link.instance.items <= TINY_ITEMS:
        overrun[neighbourhood] = neighbourhood.turns * turn  # so it misses the first round
    while is_open(link):
        for mode, owed in overrun.items():
            seconds = mode.turns * turn - owed
            overrun[mode] = max(_take_turn(link, mode, seconds) if seconds > 0 else -seconds, 0)
        turn *= TURN_GROWTH


def _take_turn(link: Link, mode: Mode, seconds: float) -> float:
    """It gets another for as long as it moves a bound. Returns by how much the last overran."""
    moves, began = None, work_clock()
    while moves != link.moves and is_open(link) and not mode.finished:
        moves, began = link.moves, work_clock()
        try:
            mode.advance(seconds)
        except Declined as reason:
            link.note(str(reason))
            mode.finished = True
    return work_clock() - began - seconds
