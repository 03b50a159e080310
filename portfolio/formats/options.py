"""How a file is to be read. A result records this, so that its instance can be read again."""

import numbers
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from portfolio.errors import InputError
from portfolio.problem.arguments import check_scale
from portfolio.problem.arrays import MAX_VALUE
from portfolio.problem.clock.texts import moment_in, plain_number, seconds_in
from portfolio.problem.courier import FASTEST, SLOWEST
from portfolio.problem.instance import MAX_COURIERS
from portfolio.roads import PROFILES, SIDES

FILE_OPTIONS = ("fleet", "bases", "matrix", "roads")
MATRIX_UNITS = {"m": ("m", 1), "km": ("m", 1000), "s": ("s", 1), "min": ("s", 60)}
"""For each unit that a matrix may be in, ours, and how many of ours it is."""


@dataclass(frozen=True)
class ReadOptions:
    """Each is an option of the commands and of `read_instance`, and None where not given.

    Each is checked by itself, and kept as a value that JSON can hold.
    """

    couriers: int | None = None
    scale: float | None = None
    depot: Any = None
    """A node's number or, which only the readers of tables are ever given, its name."""
    fleet: str | None = None
    capacity: float | None = None
    speed: float | None = None
    open: bool | None = None
    matrix: str | None = None
    matrix_unit: str | None = None
    roads: str | None = None
    profile: str | None = None
    traffic: str | None = None
    bases: str | None = None
    column: tuple[str, ...] | None = None
    """Texts such as "lat=Breite". It may be given as one text, or as a dict."""
    ignore: tuple[str, ...] | None = None
    max_length: str | None = None
    leave_at: str | None = None
    """Both are texts, since what a number means depends on the instance's unit."""

    def __post_init__(self) -> None:
        couriers, depot = self.couriers, self.depot
        if couriers is not None and not (
            isinstance(couriers, numbers.Integral) and 1 <= couriers <= MAX_COURIERS
        ):
            raise InputError(f"--couriers must be from 1 to {MAX_COURIERS}, not {couriers!r}")
        check_scale(self.scale, "--scale")
        is_number = isinstance(depot, numbers.Integral) and int(depot) >= 0
        if not (depot is None or is_number or (isinstance(depot, str) and depot.strip())):
            raise InputError(f"--depot must be a node's number, from 1, or a name, not {depot!r}")
        self._keep_number("capacity", 0, MAX_VALUE)
        self._keep_number("speed", SLOWEST, FASTEST)
        if not isinstance(self.open, bool | None):
            raise InputError(f"open must be True or False, not {self.open!r:.40}")
        object.__setattr__(self, "open", self.open or None)
        for option in FILE_OPTIONS:
            self._keep_path(option)
        self._check_choice("matrix_unit", tuple(MATRIX_UNITS))
        self._check_choice("profile", tuple(PROFILES))
        self._check_choice("traffic", SIDES)
        self._keep_texts("ignore", r"\s*\S.*", "a column's title")
        self._keep_texts("column", r"[^=]*\w[^=]*=\s*\S.*", "NAME=TITLE, as in lat=Breite")
        self._keep_time("max_length", seconds_in, "a length, as in 480, 8h or 7:30")
        self._keep_time("leave_at", moment_in, "a time, as in 8:00 or 480")

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> Self:
        """The options among other values, such as a command's arguments."""
        return cls(**{field.name: values.get(field.name) for field in fields(cls)})

    def given(self) -> dict[str, Any]:
        given = {name: value for name, value in asdict(self).items() if value is not None}
        return {name: list(v) if isinstance(v, tuple) else v for name, v in given.items()}

    def files(self) -> list[str]:
        """The other files that an instance is read with."""
        return [path for option in FILE_OPTIONS if (path := getattr(self, option)) is not None]

    def _keep_number(self, option: str, lowest: float, highest: float) -> None:
        if (value := getattr(self, option)) is None:
            return
        if not (isinstance(value, numbers.Real) and lowest <= float(value) <= highest):
            cause = f"must be a number from {lowest} to {highest:,}, not {value!r:.40}"
            raise InputError(f"--{option} {cause}")
        number = float(value)
        object.__setattr__(self, option, int(number) if number.is_integer() else number)

    def _keep_time(self, option: str, read: Callable[[str], object], form: str) -> None:
        if (value := getattr(self, option)) is None:
            return
        if read(text := str(value).strip()) is None and plain_number(text) is None:
            raise InputError(f"{flag(option)} takes {form}, not {value!r:.40}")
        object.__setattr__(self, option, text)

    def _keep_path(self, option: str) -> None:
        if (value := getattr(self, option)) is None:
            return
        if not isinstance(value, str | os.PathLike) or not os.fspath(value):
            raise InputError(f"--{option} must be a file's path, not {value!r:.40}")
        object.__setattr__(self, option, os.fspath(value))

    def _keep_texts(self, option: str, pattern: str, form: str) -> None:
        if (value := getattr(self, option)) is None:
            return
        if isinstance(value, Mapping):
            value = [f"{name}={title}" for name, title in value.items()]
        texts = tuple(value) if isinstance(value, list | tuple) else (value,)
        for text in texts:
            if not (isinstance(text, str) and re.fullmatch(pattern, text, re.S)):
                raise InputError(f"--{option} takes {form}, not {text!r:.40}")
        object.__setattr__(self, option, texts or None)

    def _check_choice(self, option: str, choices: tuple[str, ...]) -> None:
        if (value := getattr(self, option)) is not None and value not in choices:
            cause = f"must be one of {', '.join(choices)}, not {value!r:.40}"
            raise InputError(f"{flag(option)} {cause}")


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")
