"""What the tests share: tiny random instances, exact answers for them, and the public data."""

import itertools
import os
import random
from pathlib import Path

import pytest

from portfolio import Instance
from portfolio.problem.bounds import simple_bound
from portfolio.problem.start.greedy import greedy_plan
from portfolio.problem.travel.geometries import EUCLIDEAN
from portfolio.problem.travel.points import Points
from portfolio.problem.travel.rounding import Rounding

ROOT = Path(__file__).parent.parent
CASES = Path(__file__).parent / "cases"
SHEETS = Path(__file__).parent / "faults" / "sheets"
KINDS = ("symmetric", "asymmetric", "nonmetric", "zeros", "useless", "tight")


def public_data(folder):
    """A folder of other people's instances. Skips the test where it is absent."""
    path = Path(os.environ.get("PORTFOLIO_DATA", ROOT.parent / "shared")) / folder
    if not path.is_dir():
        pytest.skip(f"no public data in {folder}/")
    return path


def without_matrix(generated):
    """The same distances from points, for a euclidean or clustered instance of `generate`."""
    return generated.derive(distances=Points(EUCLIDEAN, generated.coordinates, 1, Rounding.UP))


def with_matrix(instance):
    return instance.derive(distances=instance.distances[:, :])


def finish(steps):
    """What a generator returns."""
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        return stop.value


def random_matrix(rng, nodes, kind):
    if kind in ("nonmetric", "zeros"):
        values = range(1, 60) if kind == "nonmetric" else (0, 0, 1, 4, 9)
        return [[rng.choice(values) * (i != j) for j in range(nodes)] for i in range(nodes)]
    points = [(rng.randrange(30), rng.randrange(30)) for _ in range(nodes)]
    matrix = [[abs(x - u) + abs(y - v) for u, v in points] for x, y in points]
    if kind == "asymmetric":
        matrix = [[d and d + rng.randrange(15) for d in row] for row in matrix]
        for via, i, j in itertools.product(range(nodes), repeat=3):
            matrix[i][j] = min(matrix[i][j], matrix[i][via] + matrix[via][j])
    return matrix


def random_instance(seed, kind=None, items=None, couriers=None):
    """A tiny instance of one of `KINDS`. The tight ones are often infeasible."""
    rng = random.Random(seed)
    kind = kind or KINDS[seed % len(KINDS)]
    items, couriers = items or rng.randint(3, 6), couriers or rng.randint(1, 3)
    sizes = [rng.randint(0 if kind == "zeros" else 2, 7) for _ in range(items)]
    share = -(-sum(sizes) // couriers)
    slack = (0, 0, 1) if kind == "tight" else (4, 4, 9, 30)
    capacities = [share + rng.choice(slack) for _ in range(couriers)]
    if kind == "useless":
        capacities.insert(rng.randint(0, couriers), 1)
    return Instance(capacities, sizes, random_matrix(rng, items + 1, kind))


def shortest_tours(distances):
    """The shortest tour of every set of items, by bit mask, from Bellman's dynamic program."""
    d = [list(map(int, row)) for row in distances]
    n = len(d) - 1
    paths, tours = [{}], [0]
    for mask in range(1, 1 << n):
        ends = {}
        for last in range(n):
            if mask >> last & 1:
                before = paths[mask ^ 1 << last].items()
                ends[last] = min((cost + d[i][last] for i, cost in before), default=d[n][last])
        paths.append(ends)
        tours.append(min(cost + d[last][n] for last, cost in ends.items()))
    return tours


def brute_force(instance):
    """The optimum over every way to split the items, or None when there is no plan."""
    tours = shortest_tours(instance.distances)
    sizes = instance.sizes.tolist()
    loads = [sum(s for i, s in enumerate(sizes) if mask >> i & 1) for mask in range(len(tours))]
    everything = len(tours) - 1
    best = {0: 0}
    for capacity in instance.capacities.tolist():
        for done, longest in list(best.items()):
            taken = rest = everything ^ done
            while taken:
                value = max(longest, tours[taken])
                if loads[taken] <= capacity and value < best.get(done | taken, value + 1):
                    best[done | taken] = value
                taken = (taken - 1) & rest
    return best.get(everything)


def improvable_instance():
    """A tiny instance whose optimum lies strictly between the simple bound and the greedy plan."""
    candidates = (random_instance(seed, "asymmetric", 8, 2) for seed in itertools.count())
    return next(
        i for i in candidates if simple_bound(i) < brute_force(i) < greedy_plan(i).objective
    )
