"""A certificate as the race hands it over, and the lines that it is made of."""

import gzip
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from portfolio.certificates.checker import FORMAT, VERSION
from portfolio.problem.plan import Plan

SUFFIX = ".cert"

Step = Sequence[Any]
"""One line of a certificate."""

_encode = json.JSONEncoder(separators=(",", ":")).encode


@dataclass(frozen=True)
class Certificate:
    """What came of asking for one. Where there is none, `content` is None and `note` says why."""

    content: bytes | None = field(default=None, repr=False)
    """The file."""
    bound: int | None = None
    """The lower bound that it proves. None if it proves that there is no plan."""
    note: str | None = None
    """Why there is none, or why it proves less than the race did."""

    def to_json(self) -> dict[str, Any]:
        made = self.content is not None
        return {"made": made, "bound": self.bound, "note": self.note}


def line_of(step: Step) -> bytes:
    return _encode(step).encode() + b"\n"


def head_of(digest: str, limit: int = -1, unit: int = 1, version: int = VERSION) -> list[Step]:
    return [[FORMAT, version], ["instance", digest], ["limit", limit, unit]]


def with_plan(proof: bytes, plan: Plan | None) -> bytes:
    """Packed pieces may follow each other, so the proof need not be packed again."""
    return proof + gzip.compress(line_of(["plan", plan and plan.tours]), mtime=0)
