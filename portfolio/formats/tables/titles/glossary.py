"""The titles of one instance's tables: our reading of them, and what the user says they mean."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from portfolio.errors import InputError
from portfolio.formats.source import quoted
from portfolio.formats.tables.numbers import is_number
from portfolio.formats.tables.sheet import TOP_ROWS, Row, some
from portfolio.formats.tables.titles import released, roles
from portfolio.formats.tables.titles.roles import Certainty, Meaning, Topic
from portfolio.formats.tables.titles.words import folded, stands_for

MOST_TITLES = 200
"""So many cells of a row are looked at, to tell whether it is a header."""
_NAMES = (
    "name, lat, lon, lat_lon, x, y, type, is_depot, size, service, needs, earliest, latest, "
    "finish_by, window; and for the fleet count, capacity, max_stops, speed, start, end, "
    "start_lat, start_lon, skills, reload, shift_start, leave_by, shift_end, max_length, break, "
    "break_window, reload_time"
)


class Glossary:
    """`columns` are the texts of `--column`, and `ignored` those of `--ignore`."""

    def __init__(
        self, columns: Iterable[str] = (), ignored: Iterable[str] = (), as_released: bool = False
    ) -> None:
        self.as_released = as_released
        pairs = (text.partition("=") for text in columns)
        self._stated = [(name.strip(), title.strip()) for name, _, title in pairs]
        self._ignored = list(ignored)
        self._seen: dict[str, None] = {}
        self._used: set[tuple[str, str]] = set()
        for name, _ in self._stated:
            if not any(_named(name, topic) for topic in Topic):
                raise InputError(
                    f"--column: {quoted(name)} is no column of ours, which are {_NAMES}"
                )

    def meaning(self, title: str, topic: Topic) -> Meaning | None:
        if self.is_ignored(title):
            return None
        for name, stated in self._stated:
            if _same(title, stated) and (named := _named(name, topic)):
                unit = named.unit or roles.unit_in(title, named.role)
                return Meaning(named.role, unit, Certainty.STATED, part=named.part)
        return (released.meaning if self.as_released else roles.meaning)(title, topic)

    def is_ignored(self, title: str) -> bool:
        return any(_same(title, ignored) for ignored in self._ignored)

    def is_depot_type(self, cell: str) -> bool:
        return (
            folded(cell) in released.DEPOT_TYPES if self.as_released else stands_for(cell, "depot")
        )

    def roles(self, titles: Sequence[str], topic: Topic) -> set[str]:
        worded = (title for title in titles[:MOST_TITLES] if self._stated or title[:1].isalpha())
        found = (self.meaning(title, topic) for title in worded)
        return {each.role for each in found if each} - {"is_depot"}

    def header_among(self, rows: Sequence[Row], topic: Topic) -> tuple[int, set[str]]:
        """The first of the top rows with the most titles that we know, and their roles.

        Where we know none, it is the first of those with the most texts and no number.
        """

        def merit(each: tuple[int, set[str]]) -> tuple[int, int]:
            place, found = each
            cells = rows[place].cells[:MOST_TITLES]
            if not any(map(is_number, cells)):
                return len(found), 0 if found else sum(map(bool, cells))
            return len(found) * (len(found) > 1 or place == 0), 0  # a row may say "customer"

        found = enumerate(self.roles(row.cells, topic) for row in rows[:TOP_ROWS])
        return max(found, key=merit, default=(0, set()))

    def meet(self, titles: Sequence[str], topic: Topic) -> None:
        """Note the header of a table that is read."""
        self._seen |= dict.fromkeys(titles)
        for name, stated in self._stated:
            if _named(name, topic) and any(_same(title, stated) for title in titles):
                self._used.add((name, stated))

    def check_all_applied(self) -> None:
        """Refuse an option that no table has had a column for."""
        options = [("--column", t, (name, t) in self._used) for name, t in self._stated]
        options += [("--ignore", t, any(_same(s, t) for s in self._seen)) for t in self._ignored]
        for option, title, applied in options:
            if not applied:
                there = f"the titles are {some(self._seen, most=MOST_TITLES)}"
                if any(_same(seen, title) for seen in self._seen):
                    there = "its table has no use for that name"
                why = there if self._seen else "there is no table of stops or couriers"
                raise InputError(f"{option} cannot apply to {quoted(title)}: {why}")


def _named(name: str, topic: Topic) -> Meaning | None:
    found = roles.meaning(name, topic)
    return found if found and found.certainty is Certainty.SURE else None


def _same(title: str, typed: str) -> bool:
    return title == typed or (folded(title) == folded(typed) != "")
