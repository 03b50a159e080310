"""The settings of one race, validated when built."""

import math
import numbers
from dataclasses import dataclass

from portfolio.approaches.registry import spelled_out
from portfolio.errors import InputError

SECOND_GOALS = ("balance", "total", "travel")


@dataclass(frozen=True)
class Settings:
    """`approaches` holds specs, and is empty for the default race. `memory_limit` is in MB.

    Where `cores` and `memory_limit` are None, they follow what the machine has free. `then`
    is what to minimise after the longest tour: the next longest in turn, the total, or the travel.
    With `certify`, the result has a certificate or says why not. Without `greedy` there is no
    starting plan.
    """

    time_limit: float = 300
    approaches: tuple[str, ...] = ()
    cores: int | None = None
    seed: int = 0
    memory_limit: int | None = None
    then: str = "balance"
    certify: bool = False
    greedy: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "approaches", spelled_out(self.approaches))
        if not (isinstance(self.time_limit, numbers.Real) and 0 < self.time_limit < math.inf):
            raise InputError(f"the time limit must be above 0 seconds, not {self.time_limit!r}")
        for what, value in (("cores", self.cores), ("the memory limit", self.memory_limit)):
            if value is not None and not (isinstance(value, numbers.Integral) and value >= 1):
                raise InputError(f"{what} must be a whole number from 1, not {value!r}")
        if not (isinstance(self.seed, numbers.Integral) and 0 <= self.seed < 2**31):
            raise InputError(f"the seed must be a whole number below 2^31, not {self.seed!r}")
        if self.then not in SECOND_GOALS:
            raise InputError(
                f"then must be one of {', '.join(SECOND_GOALS)}, not {self.then!r:.40}"
            )
