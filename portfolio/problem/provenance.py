"""Where an instance came from, and how it was read. None of it changes the problem."""

from dataclasses import dataclass
from typing import NamedTuple

CARRIED, IGNORED, NOT_KEPT = "no effect", "ignored", "not kept"


class ColumnReading(NamedTuple):
    table: str
    """Either "stops", "bases" or "fleet"."""
    title: str
    read_as: str
    """A role such as "size (kg)", or else `CARRIED`, `IGNORED`, or `NOT_KEPT` with the rule."""

    @property
    def is_rule_not_kept(self) -> bool:
        return self.read_as.startswith(NOT_KEPT)

    @property
    def is_read(self) -> bool:
        return not self.read_as.startswith((CARRIED, IGNORED, NOT_KEPT))


@dataclass(frozen=True)
class Provenance:
    files: tuple[str, ...] = ()
    """The absolute paths of the inputs, which no output may replace."""
    columns: tuple[ColumnReading, ...] = ()
    warnings: tuple[str, ...] = ()
    """The reader's, which go wherever a plan is shown."""
    places: tuple[str, ...] = ()
    """Where each item stands in its file, such as "row 7"."""
