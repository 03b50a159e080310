"""What one step of a neighbourhood search works on, and what it gives back."""

import random
from dataclasses import dataclass, field
from typing import Protocol

from portfolio.approaches.modes.draft import Draft

MOST_CANDIDATES = 100
"""The most couriers that one step considers as partners."""


@dataclass(frozen=True)
class Focus:
    """An item that is to be placed better, and the couriers to do it with, its own first."""

    item: int
    couriers: list[int]


@dataclass(frozen=True)
class Outcome:
    """New tours by courier, if the solver found any, and whether it finished in its time."""

    finished: bool
    tours: dict[int, list[int]] = field(default_factory=dict)


@dataclass
class Size:
    """How large a step is. It settles where the solver finishes about 7 steps in 10."""

    least: int
    value: float
    most: int

    def adapt(self, finished: bool) -> None:
        self.value = min(max(self.value * (1.03 if finished else 0.93), self.least), self.most)


class Move(Protocol):
    """One kind of step."""

    size: Size

    def step(self, draft: Draft) -> Outcome:
        """Have the solver look for better tours. The draft is left as it is."""


def choose_focus(draft: Draft, couriers: int, rng: random.Random) -> Focus:
    """A costly item, half the time of a longest tour, with couriers that could well take it."""
    busy = [courier for courier, tour in enumerate(draft.tours) if tour]
    owner = rng.choice(busy)
    if rng.random() < 0.5:
        owner = max(rng.sample(busy, len(busy)), key=draft.lengths.__getitem__)
    item = rng.choices(draft.tours[owner], draft.misfits(owner))[0]
    others = [courier for courier in range(len(draft.tours)) if courier != owner]
    others = rng.sample(others, min(len(others), MOST_CANDIDATES))
    others.sort(key=lambda courier: draft.cheapest_insertion(courier, item))
    chosen = [owner]
    while others and len(chosen) < couriers:
        chosen.append(others.pop(int(len(others) * rng.random() ** 3)))
    return Focus(item, chosen)
