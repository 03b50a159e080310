"""Entries compiled by Numba's ordinary JIT, through its documented interface alone."""

import ctypes
import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

from portfolio.problem.instance import Ints

_REGISTERED: set[Callable[..., Any]] = set()


def load(
    function: Callable[..., int],
    kind: np.dtype[np.void],
    kernels: Iterable[Callable[..., Any]],
    folder: Path,
) -> Callable[..., int]:
    """The compiled form of `function`, from Numba's cache in `folder`, which it fills if need be.

    Nothing is left to compile at the first call, and no thread is started, so it is safe to fork.
    """
    for kernel in set(kernels) - _REGISTERED:
        register_jitable(error_model="numpy")(kernel)
        _REGISTERED.add(kernel)
    matrices = [numba.int64[:, ::1]] * (len(inspect.signature(function).parameters) - 1)
    signature = numba.int64(numba.from_dtype(kind), *matrices)
    with _caching_in(folder):
        code = numba.njit(signature, cache=True, nogil=True, error_model="numpy")(function)
    return lambda record, *matrices: int(code(record, *map(_writable, matrices)))


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """The caller's program may use Numba too, so its settings are put back."""
    config = numba.config
    before = config.CACHE_DIR, config.DISABLE_JIT
    config.CACHE_DIR, config.DISABLE_JIT = str(folder), False
    try:
        yield
    finally:
        config.CACHE_DIR, config.DISABLE_JIT = before


def _writable(matrix: Ints) -> Ints:
    """The same memory. To Numba a read-only matrix is another type, to be compiled for anew."""
    if matrix.flags.writeable:
        return matrix
    memory = (ctypes.c_char * matrix.nbytes).from_address(matrix.ctypes.data)
    return np.ndarray(matrix.shape, np.int64, memoryview(memory))
