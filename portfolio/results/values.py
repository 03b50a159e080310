"""The values of a result file, in the many ways that people write them."""

import json
import math
from typing import Any

from portfolio.race.result import Event, EventKind

_NOTHING = {"", "-", "n/a", "na", "none", "null", "nan", "inf", "+inf", "-inf", "infinity"}
_NOTHING |= {"-infinity", "false", "unknown", "unsat", "timeout", "no solution", "[]", "{}"}
_LARGEST = 10**30


class Unreadable(ValueError):
    """A value is in no form that we know. The text completes a sentence about its field."""

    def __init__(self, value: Any, expected: str) -> None:
        text = json.dumps(value, ensure_ascii=False)
        super().__init__(f"holds {text if len(text) <= 40 else text[:37] + '...'}, not {expected}")


def is_nothing(value: Any) -> bool:
    if isinstance(value, str):
        return value.strip().lower() in _NOTHING
    if isinstance(value, float):
        return not math.isfinite(value)
    return value is None or value is False or value in ([], {})


def number(value: Any) -> float | None:
    """An int for 14, 14.0 and "14", a float for a true fraction, and None for "N/A" and its kin."""
    if is_nothing(value):
        return None
    parsed = _from_text(value) if isinstance(value, str) else value
    if isinstance(parsed, bool) or not (isinstance(parsed, int | float) and abs(parsed) < _LARGEST):
        raise Unreadable(value, "a number")
    return int(parsed) if parsed == int(parsed) else parsed


def flag(value: Any) -> bool:
    word = str(value).strip().lower()
    if word in ("true", "1", "1.0"):
        return True
    if word in ("0", "0.0") or is_nothing(value):
        return False
    raise Unreadable(value, "true or false")


def routes(value: Any) -> list[list[int]] | None:
    """One list of item numbers per courier, or None for each way to write that there is none."""
    if is_nothing(value) or value in (0, -1, "0", "-1"):
        return None
    if isinstance(value, list) and all(is_nothing(route) for route in value):
        return None
    if not (isinstance(value, list) and all(isinstance(route, list) for route in value)):
        raise Unreadable(value, "one list of items per courier")
    return [[_item(item) for item in route] for route in value]


def events(value: Any) -> tuple[Event, ...]:
    """Our rows of seconds, worker, kind and value. Anything else under that name is ignored."""
    try:
        return tuple(
            Event(float(_seconds(seconds)), str(worker), EventKind(kind), _item(amount))
            for seconds, worker, kind, amount in value
        )
    except (TypeError, ValueError):
        return ()


def extra_number(value: Any) -> float | None:
    """A number under a key that the course does not define, and that others may use otherwise."""
    try:
        return number(value)
    except Unreadable:
        return None


def extra_text(value: Any) -> str | None:
    return value if isinstance(value, str) else None


def _from_text(text: str) -> float | None:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return None


def _seconds(value: Any) -> float:
    parsed = extra_number(value)
    if parsed is None:
        raise Unreadable(value, "a number")
    return parsed


def _item(value: Any) -> int:
    parsed = extra_number(value)
    if not isinstance(parsed, int):
        raise Unreadable(value, "an item number")
    return parsed
