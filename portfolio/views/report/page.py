"""The standings as one HTML page that needs no other file, no script and no network."""

from dataclasses import dataclass
from pathlib import Path

import jinja2

from portfolio.problem.instance import Instance
from portfolio.views import palette
from portfolio.views.placement import ESTIMATED
from portfolio.views.report import drawings
from portfolio.views.report.standings import LEGEND, Row, Standings
from portfolio.views.text import count, duration, printable


@dataclass(frozen=True)
class Card:
    """One instance's part of the page."""

    row: Row
    size: str | None
    chart: drawings.Chart | None
    map: drawings.Map | None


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
        environment.filters |= {"duration": duration, "count": count}
        configurations = enumerate(standings.configurations)
        return environment.get_template("page.html").render(
            title=title,
            standings=standings,
            cards=self._cards,
            colours={each.name: palette.colour(number) for number, each in configurations},
            findings=standings.remarks(),
            legend=LEGEND,
            estimated=ESTIMATED,
            drawings=drawings,
        )


def _visible(value: object) -> object:
    """Control characters and undecodable bytes in any text become escapes. Markup is left alone."""
    return printable(value) if type(value) is str else value
