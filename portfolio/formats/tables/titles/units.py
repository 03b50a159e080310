"""The unit that a title gives, and how the units of sizes compare."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from portfolio.formats.tables.titles.words import Word, words_of

SECONDS_IN = {"s": 1, "min": 60, "h": 3600}
KM_H_IN = {"km/h": Fraction(1), "mph": Fraction("1.609344"), "m/s": Fraction(18, 5)}

_PHYSICAL = {
    "kg": ("weight", Fraction(1)),
    "g": ("weight", Fraction(1, 1000)),
    "t": ("weight", Fraction(1000)),
    "lb": ("weight", Fraction("0.45359237")),
    "m3": ("volume", Fraction(1)),
    "l": ("volume", Fraction(1, 1000)),
    "ft3": ("volume", Fraction("0.028316846592")),
}
_PLURALS = {"pallet": "pallets", "parcel": "parcels", "box": "boxes", "crate": "crates"}
PHYSICAL, MEASURES = " ".join(_PHYSICAL), "weight volume"
COUNTED, ONE_COUNTED = " ".join([*_PLURALS.values(), "pieces"]), " ".join(_PLURALS)

_SAME_NAME = {"lbs": "lb", "cbm": "m3", "litres": "l", "liters": "l", "tonnes": "t"}
_OF_TIME = {"seconds": "s", "minutes": "min", "hours": "h"}
_OF_SPEED = {"km/h": "km_h|km hours|km t", "mph": "mph", "m/s": "metres seconds"}


class Measure(NamedTuple):
    """What a unit's name stands for."""

    of: str
    """Such as "weight" or "pallets". For a unit that we lack, its name."""
    worth: Fraction | None = None
    """In kilograms or cubic metres, where the name tells."""


def measure_of(unit: str) -> Measure:
    sense, _ = _of_size(words_of(unit)) if len(words_of(unit)) == 1 else ("", "")
    if sense in _PHYSICAL:
        return Measure(*_PHYSICAL[sense])
    return Measure(_PLURALS.get(sense, sense) or unit.replace("_", ""))


def size_unit(words: Sequence[Word]) -> str:
    """In the title's own word, which the outputs repeat. Empty where there is none."""
    _, text = _of_size(words)
    return own_unit(text)


def own_unit(text: str) -> str:
    return _SAME_NAME.get(text, text)


def time_unit(words: Sequence[Word]) -> str:
    found = (_OF_TIME[sense] for word in words for sense in word.senses if sense in _OF_TIME)
    return next(found, "")


def speed_unit(words: Sequence[Word]) -> str | None:
    """None for a unit that we lack, such as metres a minute."""
    known = {sense for ways in _OF_SPEED.values() for sense in ways.replace("|", " ").split()}
    said = {sense for word in words for sense in word.senses & known}
    for unit, ways in _OF_SPEED.items():
        if any(said == set(way.split()) for way in ways.split("|")):
            return unit
    return None if said else ""


def _of_size(words: Sequence[Word]) -> tuple[str, str]:
    """The sense and the text of the word that says most: "kg" in "parcel weight (kg)"."""
    for senses in (PHYSICAL, MEASURES, COUNTED, ONE_COUNTED):
        for word in reversed(words):
            is_article = "filler" in word.senses and word is not words[-1]  # as l' is in French
            if (found := word.senses.intersection(senses.split())) and not is_article:
                return min(found), word.text
    return "", ""
