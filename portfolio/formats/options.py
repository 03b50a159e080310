"""How a file is to be read. A result records this, so that its instance can be read again."""

import numbers
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from portfolio.errors import InputError
from portfolio.problem.arguments import check_scale
from portfolio.problem.instance import MAX_COURIERS


@dataclass(frozen=True)
class ReadOptions:
    """Each is an option of the commands and of `read_instance`, and None where not given."""

    couriers: int | None = None
    scale: float | None = None
    depot: int | None = None

    def __post_init__(self) -> None:
        couriers, depot = self.couriers, self.depot
        if couriers is not None and not (
            isinstance(couriers, numbers.Integral) and 1 <= couriers <= MAX_COURIERS
        ):
            raise InputError(f"--couriers must be from 1 to {MAX_COURIERS}, not {couriers!r}")
        check_scale(self.scale, "--scale")
        if depot is not None and not (isinstance(depot, numbers.Integral) and depot >= 0):
            raise InputError(f"--depot must be a node's number, from 1, not {depot!r}")

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> Self:
        """The options among other values, such as a command's arguments."""
        return cls(**{field.name: values.get(field.name) for field in fields(cls)})

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}
