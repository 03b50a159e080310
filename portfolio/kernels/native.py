"""How kernels are marked, given their state, and called.

A kernel is a plain function over one NumPy record, which Numba treats as a C struct, and over
distance matrices. It allocates nothing and raises nothing. So `build` can compile it once to an
object file that needs no part of Numba to run, which saves every race half a second of imports.
Calls release the GIL.

Records are laid out for the largest instance. Only the pages that are touched take memory.
"""

import ctypes
import mmap
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from portfolio.kernels import cache
from portfolio.problem.instance import MAX_COURIERS, MAX_ITEMS, Ints

Record = Any
Layout = np.dtype[np.void]
Function = TypeVar("Function", bound=Callable[..., Any])

NODES = MAX_ITEMS + 8
COURIERS = MAX_COURIERS
FAR = 2**62

# Casts inside kernels. An unsigned index spares the test for one that counts from the end.
signed: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], int] = cast(Any, np.uint32)

KERNELS: list[Callable[..., Any]] = []
ENTRIES: list["Entry"] = []

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 3, ctypes.c_int64)


def kernel(function: Function) -> Function:
    """Mark a function that other kernels call."""
    KERNELS.append(function)
    return function


def layout(**fields: Any) -> Layout:
    """A record type. Each field is a dtype, or a tuple of a dtype and a shape."""
    return np.dtype(list(fields.items()), align=True)


def new_record(kind: Layout) -> Record:
    memory = mmap.mmap(-1, kind.itemsize, flags=mmap.MAP_PRIVATE)
    return np.frombuffer(memory, kind).view(np.recarray)[0]


class Entry:
    """A kernel that Python calls, with a record and one or two matrices of one size."""

    def __init__(self, function: Callable[..., int], kind: Layout) -> None:
        self.function, self.kind = kernel(function), kind
        self.name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        ENTRIES.append(self)

    def __call__(self, record: Record, *matrices: Ints) -> int:
        first, last = matrices[0], matrices[-1]
        for matrix in matrices:
            square = matrix.shape == (len(first), len(first))
            if not (square and matrix.dtype == np.int64 and matrix.flags.c_contiguous):
                raise TypeError("kernels take square, C-ordered matrices of int64")
        state = record.base.ctypes.data
        return int(self.code(state, first.ctypes.data, last.ctypes.data, len(first)))

    @cached_property
    def code(self) -> Callable[..., int]:
        import llvmlite.binding as llvm

        cache.ensure_compiled()
        stored = (cache.folder() / f"{self.name}.o").read_bytes()
        symbols, _, machine_code = stored.partition(b"\n")
        name, *needed = symbols.decode().split()
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        for symbol in needed:
            # What is missing is Numba's code for reporting exceptions, which no kernel raises.
            if not llvm.address_of_symbol(symbol):
                llvm.add_symbol(symbol, llvm.address_of_symbol("abort"))
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(machine_code))
        self._engine.finalize_object()
        return _SIGNATURE(self._engine.get_function_address(name))


def entry(kind: Layout) -> Callable[[Callable[..., int]], Entry]:
    return lambda function: Entry(function, kind)


def target_machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=llvm.get_host_cpu_features().flatten(),
        opt=3,
        reloc="static" if target.name.startswith("x86") else "default",
        codemodel="jitdefault",
        jit=True,
    )
