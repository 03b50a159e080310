"""Modes by turns, or one alone."""

import time
from collections.abc import Sequence
from typing import Protocol

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Declined, Link, is_open

TINY_ITEMS = 10
"""Up to here the whole model is quick on every engine, and goes first."""
FIRST_TURN = 0.15
TURN_GROWTH = 1.5


class Mode(Protocol):
    finished: bool
    turns: float
    """Its time in `auto`, against the whole mode's."""

    def advance(self, seconds: float) -> None:
        """Work for about so long. Raises `Declined` if the model does not fit."""


def run_alone(link: Link, mode: Mode, seconds: float) -> None:
    while is_open(link) and not mode.finished:
        mode.advance(seconds)
        seconds *= 2


def wait_for_plan(link: Link, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while is_open(link) and link.bounds().plan is None and time.monotonic() < deadline:
        link.doing("waiting for a first plan")
        time.sleep(0.1)


def alternate(link: Link, neighbourhood: Mode, provers: Sequence[Mode]) -> None:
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
