"""Write `midsize`: 24 random instances of 25 to 60 items, on which the simple bound is not tight.

The files are the same on every machine. A values.csv beside them has the known values.
"""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.random import RandomState

from portfolio import Instance
from portfolio.formats.course import course_lines
from portfolio.problem.arrays import Ints

FIRST_SEED, SEED_STEP = 1000, 7
"""The instances take their seeds in the order of `KNOWN`."""
MAP_SIDE = 200
DEPOT_RANGE = 80, 120
"""Both of the depot's coordinates lie in the middle of the map."""
LARGEST_SIZE = 25
SHARES = 2, 2, 3
"""Each courier draws its share of all capacity from these."""
FILL = 0.9
"""The part of all capacity that the items take."""
ASYMMETRIC_STRETCH, NONMETRIC_STRETCH = 1.4, 3
"""Each arc is its Manhattan length times a factor from 1 to this."""

KNOWN = {
    "manhattan": {
        (2, 30): 604, (2, 45): 698, (3, 35): 538, (3, 50): 566,
        (4, 45): 450, (4, 60): 476, (5, 60): 412, (6, 60): 372,
    },
    "euclid": {
        (2, 30): 529, (2, 45): 603, (3, 35): 390, (3, 50): 495,
        (4, 45): 373, (4, 60): 414, (5, 60): 332, (6, 60): 293,
    },
    "asymmetric": {(2, 25): 655, (3, 35): 563, (4, 45): 450, (5, 60): 508},
    "nonmetric": {(2, 25): 941, (3, 35): 800, (4, 45): 738, (5, 60): 670},
}  # fmt: skip
"""By kind, couriers and items. The first two kinds' values are optimal; others may be beaten."""


def draw(kind: str, couriers: int, items: int, seed: int) -> Instance:
    random = RandomState(seed)
    points = random.randint(0, MAP_SIDE, (items + 1, 2), np.int64)
    points[-1] = random.randint(*DEPOT_RANGE, 2, np.int64)
    distances = _DISTANCES[kind](points[:, None] - points, random)
    sizes = random.randint(1, LARGEST_SIZE + 1, items, np.int64)
    shares = random.choice(SHARES, couriers)
    capacities = np.ceil(shares / shares.sum() * sizes.sum() / FILL).astype(np.int64)
    return Instance(capacities, sizes, distances)


def _manhattan(offsets: Ints, random: RandomState) -> Ints:
    return np.asarray(np.abs(offsets).sum(axis=2))


def _euclid(offsets: Ints, random: RandomState) -> Ints:
    return np.asarray(np.ceil(np.sqrt((offsets**2).sum(axis=2))), np.int64)


def _asymmetric(offsets: Ints, random: RandomState) -> Ints:
    """Shortest paths restore the triangle inequality."""
    distances = _stretched(offsets, random, ASYMMETRIC_STRETCH)
    for via in range(len(distances)):
        distances = np.minimum(distances, distances[:, [via]] + distances[via])
    return distances


def _nonmetric(offsets: Ints, random: RandomState) -> Ints:
    return _stretched(offsets, random, NONMETRIC_STRETCH)


def _stretched(offsets: Ints, random: RandomState, most: float) -> Ints:
    lengths = _manhattan(offsets, random)
    return (lengths * random.uniform(1, most, lengths.shape)).astype(np.int64)


_DISTANCES: dict[str, Callable[[Ints, RandomState], Ints]] = {
    "manhattan": _manhattan,
    "euclid": _euclid,
    "asymmetric": _asymmetric,
    "nonmetric": _nonmetric,
}


def write(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows = [(kind, *size, value) for kind in KNOWN for size, value in KNOWN[kind].items()]
    values = ["instance,value\n"]
    for number, (kind, couriers, items, value) in enumerate(rows):
        name = f"{kind}-m{couriers}-n{items}"
        instance = draw(kind, couriers, items, FIRST_SEED + SEED_STEP * number)
        (folder / f"{name}.dat").write_text("".join(course_lines(instance)), newline="\n")
        values.append(f"{name},{value}\n")
    (folder / "values.csv").write_text("".join(values), newline="\n")


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.midsize", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="made if it is missing")
    try:
        write(parser.parse_args(argv).folder)
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
