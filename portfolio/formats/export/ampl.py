"""An instance as AMPL data, for `encodings/couriers.mod`."""

from collections.abc import Iterable, Iterator

from portfolio.formats.capacities import finite_capacities
from portfolio.formats.model_data.closed_roads import CLOSED_ROAD, with_closed_roads
from portfolio.problem.instance import Instance


def ampl_lines(instance: Instance, limit: int | None = None) -> Iterator[str]:
    yield f"param m := {instance.couriers};"
    yield f"param n := {instance.items};"
    if limit is not None:
        yield f"param limit := {limit};"
    distances, closed = with_closed_roads(instance)
    if closed:
        yield f"param {CLOSED_ROAD} := {closed};"
    yield ampl_list("l", finite_capacities(instance))
    yield ampl_list("s", instance.sizes.tolist())
    yield f"param D : {' '.join(map(str, range(1, instance.items + 2)))} :="
    for node, row in enumerate(distances, 1):
        yield f"  {node}  {' '.join(map(str, row.tolist()))}"
    yield ";"


def ampl_list(name: str, values: Iterable[int]) -> str:
    """A parameter that is indexed from 1."""
    return f"param {name} := {'  '.join(f'{i} {value}' for i, value in enumerate(values, 1))};"
