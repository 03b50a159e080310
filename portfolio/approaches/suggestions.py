"""Guessing what a mistyped name was meant to be."""

import difflib
from collections.abc import Mapping, Sequence

LIKENESS = 0.65
"""The least share of letters in common. One wrong letter in three passes."""


def did_you_mean(word: str, meanings: Mapping[str, Sequence[str]]) -> str:
    """A message's last sentence, or nothing. `meanings` has what to write for each known word."""
    matches = difflib.get_close_matches(word.lower(), meanings, 1, LIKENESS)
    return f". Did you mean {' or '.join(meanings[matches[0]])}?" if matches else ""
