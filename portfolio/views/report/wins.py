"""Who won the races of each configuration. Races of different workers are never pooled."""

from collections import Counter
from dataclasses import dataclass

from portfolio.results.layout import RACE_FOLDER
from portfolio.views.names import winner_text
from portfolio.views.report.standings import Configuration, Standings


@dataclass(frozen=True)
class Wins:
    configuration: Configuration
    races: int
    by_worker: list[tuple[str, int]]
    """The most first. A faulty entry, or one that names no winner, is nobody's win."""


def race_wins(standings: Standings) -> list[Wins]:
    """For each configuration that names a winner. An approach alone is in no race."""
    races = (each for each in standings.configurations if each.folder == RACE_FOLDER)
    return [wins for each in races if (wins := _wins(standings, each)).by_worker]


def _wins(standings: Standings, configuration: Configuration) -> Wins:
    cells = [row.cells[configuration] for row in standings.rows if configuration in row.cells]
    won = Counter(winner_text(c.entry.winner) for c in cells if c.entry.winner and not c.faults)
    return Wins(configuration, len(cells), sorted(won.items(), key=lambda w: (-w[1], w[0])))
