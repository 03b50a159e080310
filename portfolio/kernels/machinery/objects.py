"""An entry's object file, and loading it with llvmlite alone."""

import ctypes
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from portfolio.kernels.machinery import processor
from portfolio.problem.instance import Ints

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 3, ctypes.c_int64)
_ENGINES: list[Any] = []  # they own the machine code


class ObjectFile(NamedTuple):
    symbol: str
    needed: list[str]
    """The symbols that it does not define."""
    machine_code: bytes


def write(function: Callable[..., int], folder: Path, file: ObjectFile) -> None:
    symbols = " ".join([file.symbol, *file.needed]).encode()
    (folder / f"{function.__name__}.o").write_bytes(symbols + b"\n" + file.machine_code)


def load(function: Callable[..., int], folder: Path) -> Callable[..., Callable[[], int]]:
    """What binds the compiled form of `function` to its arguments."""
    import llvmlite.binding as llvm

    symbols, _, machine_code = (folder / f"{function.__name__}.o").read_bytes().partition(b"\n")
    name, *needed = symbols.decode().split()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    for symbol in needed:
        # What is missing is Numba's code for reporting exceptions, which no kernel raises.
        if not llvm.address_of_symbol(symbol):
            llvm.add_symbol(symbol, llvm.address_of_symbol("abort"))
    engine.add_object_file(llvm.ObjectFileRef.from_data(machine_code))
    engine.finalize_object()
    if not (address := engine.get_function_address(name)):
        raise LookupError(f"the object file does not define {function.__name__}")
    _ENGINES.append(engine)
    code = _SIGNATURE(address)

    def bind(record: Any, *matrices: Ints) -> Callable[[], int]:
        first, last = matrices[0], matrices[-1]
        addresses = (array.ctypes.data for array in (record.base, first, last))
        return partial(code, *addresses, len(first))

    return bind


def target_machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        cpu=processor.level(),
        opt=3,
        reloc="static" if target.name.startswith("x86") else "default",
        codemodel="jitdefault",
        jit=True,
    )
