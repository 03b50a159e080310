"""Lengths as text, in the user's unit."""

from portfolio.views.names import in_own_unit
from portfolio.views.text import compact


def length_text(length: float, scale: float | None, unit: str | None) -> str:
    """As in 1 h 05 min, 12 min 30 s, 12.4 km or 850 m, or a number in the file's own unit."""
    own = length / (scale or 1)
    if unit == "m":
        return f"{own:.0f} m" if own < 999.5 else f"{own / 1000:.{1 + (own < 9995)}f} km"
    if unit == "s":
        minutes, seconds = divmod(round(own), 60)
        if minutes < 60:
            return f"{minutes} min {seconds:02} s" if minutes else f"{seconds} s"
        hours, minutes = divmod(round(own / 60), 60)
        return f"{hours} h {minutes:02} min"
    return in_own_unit(length, scale) or str(length)


def brief_length(length: int, scale: float | None, unit: str | None, digits: int) -> str:
    """For a narrow column: in its unit if it has one, and else in `digits` places."""
    return length_text(length, scale, unit) if unit else compact(length, digits)


def converted(length: float, scale: float | None, unit: str | None) -> str | None:
    """The length in the user's unit, or None where the whole number says it all."""
    return length_text(length, scale, unit) if unit else in_own_unit(length, scale)


def exact_length(length: float, scale: float | None, unit: str | None) -> str:
    """For logs and comparisons, where near lengths must differ: `39012 (1 h 05 min)`."""
    own = converted(length, scale, unit)
    return str(length) if own is None else f"{length} ({own})"


def full_length(length: float, scale: float | None, unit: str | None) -> str:
    """`1 h 05 min` where the unit is known, and else as `exact_length`."""
    return length_text(length, scale, unit) if unit else exact_length(length, scale, unit)
