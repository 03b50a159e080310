"""An instance as MiniZinc data, for `encodings/couriers.mzn`."""

from collections.abc import Iterator

from portfolio.formats.capacities import finite_capacities
from portfolio.formats.model_data.closed_roads import CLOSED_ROAD, with_closed_roads
from portfolio.problem.instance import Instance


def dzn_lines(instance: Instance, limit: int | None = None) -> Iterator[str]:
    yield f"m = {instance.couriers};"
    yield f"n = {instance.items};"
    if limit is not None:
        yield f"limit = {limit};"
    distances, closed = with_closed_roads(instance)
    if closed:
        yield f"{CLOSED_ROAD} = {closed};"
    yield f"l = {finite_capacities(instance)};"
    yield f"s = {instance.sizes.tolist()};"
    for node, row in enumerate(distances):
        yield ("     | " if node else "D = [| ") + ", ".join(map(str, row.tolist()))
    yield "     |];"
