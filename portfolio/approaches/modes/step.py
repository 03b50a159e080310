"""What one step of a neighbourhood search works on."""

import random
from dataclasses import dataclass

import numpy as np

from portfolio.approaches.modes.draft import Draft

Change = dict[int, list[int]]
"""New tours for some couriers."""


@dataclass(frozen=True)
class Focus:
    """An item that is to be placed better, and the couriers to do it with, its own first."""

    item: int
    couriers: list[int]


def choose_focus(draft: Draft, couriers: int, rng: random.Random) -> Focus:
    """A costly item, often of a longest tour, with the couriers that could best take it."""
    busy = [courier for courier, tour in enumerate(draft.tours) if tour]
    longest = [courier for courier in busy if draft.lengths[courier] == draft.objective]
    owner = rng.choice(longest if rng.random() < P["long"] else busy)
    tour, detours = draft.tours[owner], np.maximum(draft.detours(owner), 0)
    item = rng.choices(tour, (detours + detours.mean() + 1).tolist())[0]
    others = [courier for courier in range(len(draft.tours)) if courier != owner]
    rng.shuffle(others)
    others.sort(key=lambda courier: draft.cheapest_insertion(courier, item))
    chosen = [owner]
    while others and len(chosen) < couriers:
        chosen.append(others.pop(int(len(others) * rng.random() ** P["near"])))
    return Focus(item, chosen)


import os, json

P = dict(
    long=0.5,
    near=3,
    per=4,
    places=3,
    heavy=4,
    share=0.15,
    kick=60,
    slack=0.05,
    noise=0.0,
    target=0.7,
    run=4,
) | json.loads(os.environ.get("P", "{}"))
