"""Has modules compiled in other processes: to object files, or else by the JIT.

The modules of a subpackage call the same kernels, so one process compiles them all.
"""

import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from portfolio.kernels.machinery import store
from portfolio.kernels.machinery.digest import BOUNDS_CHECKED
from portfolio.kernels.machinery.interpreter import python_command
from portfolio.kernels.machinery.progress import Progress
from portfolio.kernels.machinery.store import Build, Form

Task = Generator[bool, None, None]
"""Work in other processes. It yields True for as long as it is not done."""

_POLL_SECONDS = 0.05
_FROM_OUTSIDE = (signal.SIGHUP, signal.SIGINT, signal.SIGKILL, signal.SIGTERM)


class _StepFailed(RuntimeError):
    """Holds all that the process wrote to standard error."""


def ensure(modules: Sequence[str], forms: Sequence[Form] = tuple(Form)) -> dict[str, Build]:
    """Each module's build. One that has none gets the first of `forms` that works."""
    forms = [Form.JIT] if BOUNDS_CHECKED else forms
    builds = _found(modules, forms)
    if missing := [module for module in modules if module not in builds]:
        _compile_missing(missing, forms)
        builds |= _found(missing, forms)
    return builds


def _found(modules: Sequence[str], forms: Sequence[Form]) -> dict[str, Build]:
    return {module: build for module in modules if (build := store.find(module, forms))}


def fall_back(builds: Sequence[Build], error: Exception) -> dict[str, Build]:
    """Replace object files that loaded when they were built, and no longer do."""
    for build in builds:
        build.unseal()
    modules = [build.module for build in builds]
    Progress().say(_fallback_notice(", ".join(modules), f"{type(error).__name__}: {error}"))
    return ensure(modules, [Form.JIT])


def _fallback_notice(modules: str, errors: str) -> str:
    cause = errors.strip().rpartition("\n")[2].strip()[:200]
    return f"the object files of {modules} failed ({cause}); falling back to Numba's JIT"


def _compile_missing(modules: Sequence[str], forms: Sequence[Form]) -> None:
    from filelock import FileLock, Timeout

    place = store.writable_place()
    lock = FileLock(place / "lock")
    with Progress() as progress, ExitStack() as stack:
        progress.say("compiling the kernels, once for this installation (about half a minute)")
        waited = False
        while not lock.is_locked:
            try:
                stack.enter_context(lock.acquire(timeout=1))
            except Timeout:
                if not waited:
                    progress.say("waiting for another process that is compiling them")
                waited = True
                progress.show(len(_found(modules, forms)), len(modules))
        missing = [module for module in modules if not store.find(module, forms)]
        _compile(missing, forms, place, progress)


def compile_into(place: Path, modules: Sequence[str]) -> None:
    """Write object files there, whatever is already compiled elsewhere."""
    with Progress() as progress:
        _compile(modules, [Form.OBJECTS], place, progress)


def _compile(
    modules: Sequence[str], forms: Sequence[Form], place: Path, progress: Progress
) -> None:
    subpackages: dict[str, list[str]] = {}
    for module in modules:
        subpackages.setdefault(module.rpartition(".")[0], []).append(module)
    with ExitStack() as stack:
        tasks = {
            stack.enter_context(closing(_build(group, forms, place, progress))): len(group)
            for group in subpackages.values()
        }
        while tasks:
            tasks = {task: size for task, size in tasks.items() if next(task, False)}
            progress.show(len(modules) - sum(tasks.values()), len(modules))
            time.sleep(_POLL_SECONDS)


def _build(modules: Sequence[str], forms: Sequence[Form], place: Path, progress: Progress) -> Task:
    for form in forms:
        builds = [Build(place, module, form) for module in modules]
        for build in builds:
            shutil.rmtree(build.folder, ignore_errors=True)
            build.folder.mkdir(exist_ok=True)
        try:
            if form is Form.OBJECTS:
                yield from _step("write_objects", builds)
                yield from _step("load_objects", builds)  # apart, so that Numba cannot help
            else:
                yield from _step("fill_jit_cache", builds)
        except _StepFailed as errors:
            if form is forms[-1]:
                raise RuntimeError(f"compiling the kernels failed: {errors}") from None
            progress.say(_fallback_notice(", ".join(modules), str(errors)))
        else:
            for build in builds:
                build.seal()
            return


def _step(name: str, builds: Sequence[Build]) -> Task:
    folders = {build.module: str(build.folder) for build in builds}
    call = f"run(module.{name}, {folders!a})"
    with tempfile.TemporaryFile(dir=builds[0].place) as errors:
        process = subprocess.Popen(
            python_command("portfolio.kernels.machinery.steps", call),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
        )
        try:
            while process.poll() is None:
                yield True
        finally:
            process.kill()
            status = process.wait()
        if -status in _FROM_OUTSIDE:  # no reason to think that the next try would fail too
            raise RuntimeError(f"compiling the kernels failed: killed by signal {-status}")
        if status:
            errors.seek(0)
            raise _StepFailed(errors.read().decode(errors="replace").strip() or f"status {status}")
