"""Compiles an entry to an object file. The only place that uses Numba's private options."""

import functools
import inspect
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.extending import register_jitable

from portfolio.kernels.machinery.entries import KERNELS, Entry
from portfolio.kernels.machinery.objects import ObjectFile, target_machine

# With no reference counts and no division checks, the code calls nothing of Numba's.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


@functools.cache
def _register_kernels() -> None:
    for function in KERNELS:
        register_jitable(**_OPTIONS)(function)


def _c_function(entry: Entry) -> Any:
    function, kind = entry.function, entry.kind

    def with_one(state: Any, first: Any, _: Any, nodes: int) -> int:
        return function(numba.carray(state, 1, kind)[0], numba.carray(first, (nodes, nodes)))

    def with_two(state: Any, first: Any, second: Any, nodes: int) -> int:
        record, shape = numba.carray(state, 1, kind)[0], (nodes, nodes)
        return function(record, numba.carray(first, shape), numba.carray(second, shape))

    matrix = numba.types.CPointer(numba.int64)
    signature = numba.int64(numba.types.voidptr, matrix, matrix, numba.int64)
    wrapper = with_one if len(inspect.signature(function).parameters) == 2 else with_two
    return numba.cfunc(signature, error_model="numpy")(wrapper)


def emit(entry: Entry) -> ObjectFile:
    _register_kernels()
    compiled = _c_function(entry)
    module = llvm.parse_assembly(compiled.inspect_llvm())
    needed = [
        symbol.name
        for symbol in (*module.functions, *module.global_variables)
        if symbol.is_declaration and not symbol.name.startswith("llvm.")
    ]
    return ObjectFile(compiled.native_name, needed, target_machine().emit_object(module))
