"""An instance as MiniZinc data, for `encodings/couriers.mzn`."""

from collections.abc import Iterator

from portfolio.problem.instance import Instance


def dzn_lines(instance: Instance, limit: int | None = None) -> Iterator[str]:
    yield f"m = {instance.couriers};"
    yield f"n = {instance.items};"
    if limit is not None:
        yield f"limit = {limit};"
    yield f"l = {instance.capacities.tolist()};"
    yield f"s = {instance.sizes.tolist()};"
    for node, row in enumerate(instance.distances):
        yield ("     | " if node else "D = [| ") + ", ".join(map(str, row.tolist()))
    yield "     |];"
