"""Compiles one module's entries to object files. The only place that imports Numba."""

import importlib
import inspect
import os
import sys
import threading
import time
from pathlib import Path
from typing import Any

os.environ.pop("NUMBA_DISABLE_JIT", None)

import llvmlite.binding as llvm
import numba
from numba.extending import register_jitable

from portfolio.kernels.native import ENTRIES, KERNELS, Entry, target_machine

# With no reference counts and no division checks, the code calls nothing of Numba's.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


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


def _object_file(entry: Entry) -> bytes:
    """A line with the entry's symbol and those that it needs, then the machine code."""
    compiled = _c_function(entry)
    module = llvm.parse_assembly(compiled.inspect_llvm())
    needed = [
        symbol.name
        for symbol in (*module.functions, *module.global_variables)
        if symbol.is_declaration and not symbol.name.startswith("llvm.")
    ]
    code: bytes = target_machine().emit_object(module)
    return " ".join([compiled.native_name, *needed]).encode() + b"\n" + code


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def main(name: str) -> None:
    """Write the module's object files to the folder that is the last argument."""
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    module = importlib.import_module(f"portfolio.kernels.{name}")
    for function in KERNELS:
        register_jitable(**_OPTIONS)(function)
    for entry in ENTRIES:
        if entry.function.__module__ == module.__name__:
            code = _object_file(entry)
            with Path(sys.argv[-1], f"{entry.name}.o").open("wb") as file:
                file.write(code)
                file.flush()
                os.fsync(file)
