"""Times as a user reads them."""

from fractions import Fraction

from portfolio.problem.clock.windows import NEVER, Windows
from portfolio.problem.instance import Instance


def time_text(instance: Instance, time: int) -> str:
    """As in 08:30, 08:30:15 or 01:00 +1d where lengths are seconds, and else a number."""
    own = Fraction(time) / Fraction(str(instance.scale or 1))
    if instance.unit != "s":
        return f"{float(own):.12g}"
    minutes, seconds = divmod(round(own), 60)
    days, hours = divmod(minutes // 60, 24)
    return (
        f"{hours:02}:{minutes % 60:02}"
        + f":{seconds:02}" * bool(seconds)
        + f" +{days}d" * bool(days)
    )


def minute_text(instance: Instance, time: int) -> str:
    """Likewise, with no seconds."""
    minute = 60 * (instance.scale or 1)
    return time_text(instance, round(time // minute * minute) if instance.unit == "s" else time)


def windows_text(instance: Instance, windows: Windows) -> str:
    """Empty where there is no limit."""

    def text(earliest: int, latest: int) -> str:
        if latest == NEVER:
            return f"from {time_text(instance, earliest)}" * bool(earliest)
        start = f"{time_text(instance, earliest)}-" if earliest else "by "
        return start + time_text(instance, latest)

    return "; ".join(text(*window) for window in windows)
