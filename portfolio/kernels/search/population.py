"""Plans that improve by taking over each other's legs."""

import numpy as np

from portfolio.kernels.search.annealer import Annealer, Stage
from portfolio.kernels.search.breeding import breed

_DIRECTED = 0.5  # on an asymmetric matrix, the chance that a leg's direction counts in a pairing


class Population:
    """Up to `MOST_MEMBERS`. They take turns as the annealer's current plan, and set its records."""

    def __init__(self, annealer: Annealer) -> None:
        self._annealer, self._state = annealer, annealer.search.population
        self._state.directed = _DIRECTED * (not annealer.instance.symmetric)
        self._members = np.asarray(self._state.next[: len(annealer.links)]).T
        self._standings: list[tuple[bool, float]] = []
        self._turn = 0

    def enrol(self) -> None:
        """Add the annealer's current plan."""
        self._members[len(self._standings)] = self._annealer.links
        self._standings.append(self._annealer.standing)
        self._state.members = len(self._standings)

    def run(self, pairings: int, stage: Stage) -> None:
        """Let the next members each meet a random other one. There must be two.

        The temperature is what the population's variety is worth.
        """
        annealer = self._annealer
        annealer.set_stage(stage)
        for _ in range(pairings):
            member = self._state["member"] = self._turn = (self._turn + 1) % len(self._standings)
            annealer.relink(self._members[member])
            if breed(annealer.search, annealer.matrix):
                self._members[member], self._standings[member] = annealer.links, annealer.standing

    def take_best(self) -> None:
        """Make the most promising member the annealer's current plan."""
        self._annealer.relink(self._members[self._standings.index(min(self._standings))])
