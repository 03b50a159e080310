"""The standings as one HTML page that needs no other file, no script and no network."""

import re
from dataclasses import dataclass
from pathlib import Path

import jinja2

from portfolio.problem.instance import Instance
from portfolio.views import palette
from portfolio.views.findings import remarks
from portfolio.views.measures import full_length
from portfolio.views.names import winner_text
from portfolio.views.placement import ESTIMATED
from portfolio.views.report import drawings
from portfolio.views.report.standings import TALLIES, Row, Standings
from portfolio.views.report.wins import race_wins
from portfolio.views.text import count, duration, printable

# Widths in the standings, in rem. They allow for a wide font: see page.css for the paddings.
_CHARACTER = 0.66
_CELL_PADDING = 1.4
_LEAST_COLUMN = 5.0
_PAGE_MARGINS = 5.5
_LONGEST_UNWRAPPED_NAME = 16


@dataclass(frozen=True)
class Card:
    """One instance's part of the page."""

    row: Row
    size: str | None
    chart: drawings.Chart | None
    map: drawings.Map | None


@dataclass(frozen=True)
class _Widths:
    """In rem: the column of instance names, and the least window that holds the whole table."""

    names: float
    window: float

    @classmethod
    def of(cls, standings: Standings) -> "_Widths":
        name = max(len(text) for text in ("instance", *(row.name for row in standings.rows)))
        names = min(name, _LONGEST_UNWRAPPED_NAME) * _CHARACTER + _CELL_PADDING
        cells = (cell for row in standings.rows for cell in row.cells.values())
        texts = (text for c in cells if c.claimed is not None for text in (c.text, c.own_unit))
        figure = max((len(text) for text in texts if text), default=0)
        column = max(figure * _CHARACTER + _CELL_PADDING, _LEAST_COLUMN)
        window = _PAGE_MARGINS + names + column * len(standings.configurations)
        return cls(round(names, 1), round(window, 1))


class Page:
    """Give `add` each row in turn, then `render` the standings that they belong to."""

    def __init__(self) -> None:
        self._cards: list[Card] = []

    def add(self, row: Row, instance: Instance | None) -> None:
        sound = {c.name: cell.entry for c, cell in row.cells.items() if not cell.faults}
        best, size, tours = row.best, None, None
        if instance is not None:
            size = f"{count(instance.couriers, 'courier')}, {count(instance.items, 'item')}"
            if best is not None and best.entry.sol is not None:
                tours = drawings.map_of(instance, best.entry.sol)
        self._cards.append(Card(row, size, drawings.chart_of(sound), tours))

    def render(self, standings: Standings, title: str) -> str:
        environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            finalize=_visible,
        )
        environment.filters |= {
            "duration": duration,
            "count": count,
            "winner": winner_text,
            "full_length": full_length,
            "words": _words,
        }
        configurations = enumerate(standings.configurations)
        return environment.get_template("page.html").render(
            title=title,
            standings=standings,
            cards=self._cards,
            colours={each.name: palette.colour(number) for number, each in configurations},
            findings=remarks(standings.findings),
            wins=race_wins(standings),
            tallies=TALLIES,
            widths=_Widths.of(standings),
            estimated=ESTIMATED,
            drawings=drawings,
        )


def _words(name: str) -> list[str]:
    """A configuration's name, cut where a line may break."""
    return re.split(r"(?<=[/:,=_])|(?<=[a-z])(?=[A-Z])", name)


def _visible(value: object) -> object:
    """Control characters and undecodable bytes in any text become escapes. Markup is left alone."""
    return printable(value) if type(value) is str else value
