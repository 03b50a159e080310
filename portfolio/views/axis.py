"""Round lengths in the user's unit, for a chart's axis."""

import itertools
import math

_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)
"""The round numbers of seconds under an hour."""
_MINUTE, _HOUR, _KILOMETRE = 60, 3600, 1000


def round_lengths(
    low: float, high: float, most: int, scale: float, unit: str | None
) -> list[tuple[float, str]]:
    """Up to `most` lengths from `low` to `high`, as the solver counts them, with their labels."""
    low, high = low / scale, high / scale
    least = max((high - low) / most, 0.999 / scale)
    if unit != "s" or least < 0.5:
        step = _decimal_above(least)
    else:
        steps = (step for step in _CLOCK_STEPS if step > least)
        step = next(steps, _HOUR * _decimal_above(max(least / _HOUR, 0.5)))
    values = (n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [(value * scale, _label(value, step, high, unit)) for value in values]


def _decimal_above(least: float) -> float:
    powers = itertools.count(math.floor(math.log10(least)))
    steps = (multiple * 10.0**power for power in powers for multiple in (1, 2, 5))
    return next(step for step in steps if step > least)


def _label(value: float, step: float, high: float, unit: str | None) -> str:
    """All labels of an axis have one form, which is fine enough to tell them apart."""
    if unit == "s" and step >= 1 and high >= _MINUTE:
        minutes, seconds = divmod(round(value), _MINUTE)
        hours, minutes = divmod(minutes, _MINUTE)
        if high < _HOUR:
            return f"{minutes} min" + f" {seconds:02} s" * (step < _MINUTE)
        if step < _MINUTE:
            return f"{hours}:{minutes:02}:{seconds:02}"
        return f"{hours} h" + f" {minutes:02} min" * (step < _HOUR)
    if unit == "m" and step >= 1 and high >= _KILOMETRE:
        value, step, unit = value / _KILOMETRE, step / _KILOMETRE, "km"
    decimals = max(math.ceil(-math.log10(step) - 1e-9), 0)
    return f"{value:.{decimals}f} {unit or ''}".rstrip()
