"""Compiles an entry to an object file. The only place that uses Numba's private parts.

Left to itself, Numba optimises each kernel with all that it calls, and then again in each caller.
Here it only translates them, and each entry is optimised once, as a whole. That leaves Numba unable
to run anything, so this is for a process that does nothing else.
"""

import functools
import inspect
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import codegen
from numba.extending import register_jitable

from portfolio.kernels.machinery.entries import KERNELS, Entry
from portfolio.kernels.machinery.objects import ObjectFile, target_machine

# With no reference counts and no division checks, the code calls nothing of Numba's.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Translation(codegen.JITCodeLibrary):  # type: ignore[misc]
    """One function's LLVM code, which is neither optimised, linked nor loaded."""

    def add_llvm_module(self, module: Any) -> None:
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


@functools.cache
def _prepare_numba() -> None:
    codegen.JITCPUCodegen._library_class = _Translation
    codegen.JITCPUCodegen.set_env = lambda *_: None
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


def _linked(compiled: Any) -> Any:
    """The function with all that it calls, of which it alone is visible from outside."""
    libraries = [compiled._library]
    for library in libraries:
        called = dict.fromkeys(library._linking_libraries)
        libraries += [each for each in called if each not in libraries]
    module = libraries[0]._final_module.clone()
    for library in libraries[1:]:
        module.link_in(library._final_module, preserve=True)
    for symbol in _symbols(module):
        if not symbol.is_declaration and symbol.name != compiled.native_name:
            symbol.linkage = "internal"
    return module


def _symbols(module: Any) -> list[Any]:
    symbols = (*module.functions, *module.global_variables)
    return [symbol for symbol in symbols if not symbol.name.startswith("llvm.")]


def _optimise(module: Any, machine: Any) -> None:
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization, options.slp_vectorization = True, False  # as Numba has them
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)


def emit(entry: Entry) -> ObjectFile:
    _prepare_numba()
    compiled, machine = _c_function(entry), target_machine()
    module = _linked(compiled)
    _optimise(module, machine)
    needed = [symbol.name for symbol in _symbols(module) if symbol.is_declaration]
    return ObjectFile(compiled.native_name, needed, machine.emit_object(module))
