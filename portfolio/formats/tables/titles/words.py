"""A text as words, whatever its case and joints, and what those words stand for."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

_LONGEST_TITLE = 80
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "đ": "d"})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_CHUNK = re.compile(r"[^\W_]+")
_HUMP = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_LINKS = ("", "s", "n", "e", "en", "es")
"""What may follow a word in a compound, or make it a plural."""
_SHORT_PARTS = ("x", "y", "id", "no", "nr", "kg", "m3", "tw")
"""Other words this short would be found inside any word."""
_LEAST_PART, _LEAST_LINKED, _LEAST_ENDING = 3, 4, 6


class Word(NamedTuple):
    text: str
    senses: frozenset[str]
    """Keys of `words.toml`. Empty for a word that we lack."""


def folded(text: str) -> str:
    """As in "weight_kg" for "Weight (kg)"."""
    return "_".join(_chunks(text.casefold()))


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[Word, ...]:
    """Those of "MaxLoadKg", "max. load (kg)" and "maxloadkg" are the same."""
    parts: list[str] = []
    for chunk in _chunks(text):
        known = _compound(chunk.casefold().translate(_PLAIN_LETTERS))
        humps = (hump.casefold().translate(_PLAIN_LETTERS) for hump in _HUMP.split(chunk))
        parts += known or (part for hump in humps for part in _compound(hump) or _ending(hump))
    return tuple(Word(part, _lexicon().get(part, frozenset())) for part in parts)


def senses_in(text: str) -> frozenset[str]:
    return frozenset().union(*(word.senses for word in words_of(text)))


def stands_for(text: str, *senses: str) -> bool:
    """Whether the text has words, and each has one of these senses."""
    words = words_of(text)
    return bool(words) and all(word.senses.intersection(senses) for word in words)


def mentions(cell: str, sense: str) -> bool:
    """Whether it has such a word by itself. That is quick enough for all of a table's cells."""
    plain = (chunk.translate(_PLAIN_LETTERS) for chunk in _chunks(cell.casefold()))
    return any(sense in _lexicon().get(word, ()) for word in plain)


def yes_or_no(cell: str) -> bool | None:
    """An empty cell says no. None for one that says neither."""
    said = _lexicon().get(folded(cell), frozenset()) if cell.isalnum() else frozenset()
    return True if "yes" in said else False if "no" in said or not cell else None


def _chunks(text: str) -> list[str]:
    plain = text[:_LONGEST_TITLE]
    if not plain.isascii():
        plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", plain))
    return _CHUNK.findall(plain)


@cache
def _lexicon() -> dict[str, frozenset[str]]:
    import tomllib

    senses: dict[str, set[str]] = defaultdict(set)
    listed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    for sense, words in listed.items():
        for word in {*words.split(), *words.translate(_UMLAUTS).split()}:
            senses[folded(word).translate(_PLAIN_LETTERS)].add(sense)
    return {word: frozenset(each) for word, each in senses.items()}


def _compound(word: str) -> tuple[str, ...]:
    """The fewest known words and numbers that make this one up. None, if no such words do."""
    if word in _lexicon() or word.isdecimal():
        return (word,)
    splits: dict[int, tuple[str, ...]] = {len(word): ()}
    for start in reversed(range(len(word))):
        ways = [
            (part, *splits[end + len(link)])
            for end in range(start + 1, len(word) + 1)
            if _is_part(part := word[start:end])
            for link in (_LINKS if len(part) >= _LEAST_LINKED else _LINKS[:1])
            if word.startswith(link, end) and end + len(link) in splits
        ]
        if ways:
            splits[start] = min(reversed(ways), key=len)
    return splits.get(0, ())


def _is_part(text: str) -> bool:
    if text in _SHORT_PARTS or text.isdecimal():
        return True
    return len(text) >= _LEAST_PART and _lexicon().get(text, {"filler"}) != {"filler"}


def _ending(word: str) -> tuple[str, ...]:
    """A compound whose first part we lack still ends in its main word, as "Wäschegewicht" does."""
    cuts = range(_LEAST_PART, len(word) - _LEAST_ENDING + 1)
    return next(((word[:cut], word[cut:]) for cut in cuts if word[cut:] in _lexicon()), (word,))
