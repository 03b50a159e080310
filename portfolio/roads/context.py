"""Settings that hold for a block, so that they reach the maps that a reader opens."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")


@contextmanager
def holding(setting: ContextVar[T], value: T) -> Iterator[None]:
    earlier = setting.set(value)
    try:
        yield
    finally:
        setting.reset(earlier)
