"""Find instance files and read them."""

import re
from pathlib import Path

import numpy as np

from portfolio.errors import InputError
from portfolio.problem.instance import Instance


def instance_files(folder):
    return sorted(p for p in Path(folder).iterdir() if p.suffix in (".dat", ".tsp", ".vrp"))


def read_instance(path, *, couriers=None, scale=None, warn=None):
    path = Path(path)
    try:
        text = path.read_text()
        if "NODE_COORD_SECTION" in text:
            return _euclidean(text, path.stem, couriers or 1, scale)
        m, n, *rest = map(int, text.split())
        matrix = np.reshape(rest[m + n :], (n + 1, n + 1))
        return Instance(rest[:m], rest[m : m + n], matrix, name=path.stem)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None


def _euclidean(text, name, couriers, scale):
    def table(key, width):
        found = re.search(key + r"_SECTION([-+\d\s.e]*)", text)
        return found and np.roll(np.array(found[1].split(), float).reshape(-1, width), -1, 0)

    nodes, demands = table("NODE_COORD", 3), table("DEMAND", 2)
    points = nodes[:, 1:]
    matrix = np.floor(np.linalg.norm(points[:, None] - points, axis=2) * (scale or 1) + 0.5)
    capacity = re.search(r"CAPACITY\s*:\s*(\d+)", text)
    sizes = demands[:-1, 1] if capacity else [0] * (len(points) - 1)
    capacities = [int(capacity[1]) if capacity else 0] * couriers
    return Instance(capacities, sizes, matrix, name=name, coordinates=points, node_ids=nodes[:, 0])
