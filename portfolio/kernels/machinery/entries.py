"""The marks on kernels, and calling an entry in whichever form it was compiled to."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from portfolio.kernels.machinery import compiler, objects
from portfolio.kernels.machinery.digest import PACKAGE
from portfolio.kernels.machinery.store import Build, Form
from portfolio.problem.instance import Ints

Record = Any
Layout = np.dtype[np.void]
Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: list[Callable[..., Any]] = []
ENTRIES: list["Entry"] = []


def kernel(function: Function) -> Function:
    """Mark a function that other kernels call."""
    KERNELS.append(function)
    return function


class Entry:
    """A kernel that Python calls, with a record and one or two matrices of one size."""

    def __init__(self, function: Callable[..., int], kind: Layout) -> None:
        self.function, self.kind = kernel(function), kind
        self.module = function.__module__.removeprefix(f"{PACKAGE}.")
        self._bind: Callable[..., Callable[[], int]] = self._load_and_bind
        ENTRIES.append(self)

    def __call__(self, record: Record, *matrices: Ints) -> int:
        return self.bind(record, *matrices)()

    def bind(self, record: Record, *matrices: Ints) -> Callable[[], int]:
        """For many quick calls. The caller must keep the arguments alive."""
        nodes = len(matrices[0])
        for matrix in matrices:
            square = matrix.shape == (nodes, nodes)
            if not (square and matrix.dtype == np.int64 and matrix.flags.c_contiguous):
                raise TypeError("kernels take square, C-ordered matrices of int64")
        return self._bind(record, *matrices)

    def _load_and_bind(self, record: Record, *matrices: Ints) -> Callable[[], int]:
        load([self])
        return self._bind(record, *matrices)

    def load_from(self, build: Build) -> None:
        if build.form is Form.OBJECTS:
            self._bind = objects.load(self.function, build.folder)
        else:
            from portfolio.kernels.machinery import jit

            self._bind = partial(partial, jit.load(self.function, self.kind, KERNELS, build.folder))


def entry(kind: Layout) -> Callable[[Callable[..., int]], Entry]:
    """Mark a function that Python calls, with a record of this kind."""
    return lambda function: Entry(function, kind)


def load(entries: Sequence[Entry]) -> None:
    """Make the entries ready to call, compiling them if need be."""
    builds = compiler.ensure(list({each.module: None for each in entries}))
    failures: dict[str, Exception] = {}
    for each in entries:
        try:
            each.load_from(builds[each.module])
        except Exception as error:
            if builds[each.module].form is Form.JIT:
                raise
            failures[each.module] = error
    if failures:
        cause = next(iter(failures.values()))
        builds = compiler.fall_back([builds[module] for module in failures], cause)
        for each in entries:
            if each.module in builds:
                each.load_from(builds[each.module])
