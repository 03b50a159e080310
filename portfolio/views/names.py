"""How the displays name a plan's or a bound's author, and a length in the file's own unit."""

import math

from portfolio.race.credit import NO_WORKERS, SIMPLE_BOUND


def author(name: str) -> str:
    """Who found a plan or proved a bound, as users read it. JSON and result files keep `name`."""
    return "simple bound" if name == SIMPLE_BOUND else name


def winner_text(name: str) -> str:
    """As `author`, and plain about a win that is no worker's."""
    return f"no worker ({author(name)})" if name in NO_WORKERS else name


def stage_text(second_stage: str | None, certifying: bool) -> str | None:
    """What is going on after the race, if anything."""
    if second_stage is None:
        return "certifying the bound" if certifying else None
    goals = {
        "balance": "balancing the other tours",
        "total": "shortening the tours' total",
        "travel": "shortening the travel",
    }
    return goals[second_stage]


def unscaled(length: float, scale: float) -> str:
    """A length before `--scale` multiplied it, with the decimals that tell two lengths apart."""
    decimals = max(math.ceil(math.log10(scale)), 0)
    return f"{length / scale:.{decimals}f}"


def in_own_unit(length: float, scale: float | None) -> str | None:
    """As `unscaled`, but None for a scale that is absent, 1 or, in a faulty file, not above 0."""
    return None if scale is None or scale <= 0 or scale == 1 else unscaled(length, scale)
