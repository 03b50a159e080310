"""A map's road graph, which Valhalla keeps as tiles: built once, then found in the user's cache."""

import functools
import hashlib
import shutil
import stat
import subprocess
import tempfile
from contextlib import AbstractContextManager, suppress
from contextvars import ContextVar
from pathlib import Path

from portfolio.errors import InputError
from portfolio.machine import available_cores
from portfolio.roads import engine
from portfolio.roads.context import holding
from portfolio.roads.progress import Occasional, Progress
from portfolio.roads.traffic import side_of

_SEAL = "ready"
_PBF_MARK, _PBF_MARK_WITHIN = b"OSMHeader", 64
_POLL_SECONDS = 0.25
_CORES: ContextVar[int | None] = ContextVar("cores", default=None)


def check_map(path: Path) -> None:
    """Refuse at a glance what is not a map, or any map where Valhalla is missing."""
    engine.require()
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"the map {path} is not a file")
        with path.open("rb") as file:
            start = file.read(_PBF_MARK_WITHIN)
    except OSError as error:
        raise InputError(f"cannot read the map {path}: {error.strerror or error}") from None
    if _PBF_MARK not in start:
        raise InputError(f"{path} is not a map in OpenStreetMap's PBF format (.osm.pbf)")


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("portfolio").absolute() / "roads"


def building_on(cores: int | None) -> AbstractContextManager[None]:
    """Limit the cores on which tiles are built, also for the maps that a reader opens."""
    return holding(_CORES, cores)


def own_side(path: Path) -> str:
    """The side that the map's traffic keeps to."""
    check_map(path)
    return _own_side(path, _version_of(path))


def tiles_of(path: Path, progress: Progress, traffic: str | None = None) -> Path:
    """The folder of the map's tiles. It appears whole or not at all, and one run builds it."""
    from filelock import FileLock, Timeout

    check_map(path)
    cache, traffic = cache_folder(), traffic or own_side(path)
    recipe = hashlib.sha256(engine.configuration("", traffic).encode()).hexdigest()[:8]
    tiles = cache / f"{_digest(path.resolve(), _version_of(path))}-{recipe}-{engine.version()}"
    if _is_sealed(tiles):
        return tiles
    try:
        cache.mkdir(parents=True, exist_ok=True)
        lock = FileLock(f"{tiles}.lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            progress("waiting for another run, which is preparing the same map")
            lock.acquire()
        try:
            if not _is_sealed(tiles):
                _build(path, tiles, traffic, progress)
        finally:
            lock.release()
    except OSError as error:
        raise InputError(
            f"cannot store the map's roads in {cache}: {error.strerror or error}; "
            "set XDG_CACHE_HOME to a writable folder"
        ) from None
    return tiles


def _version_of(path: Path) -> tuple[int, ...]:
    """While this stays the same, a large map need not be read again."""
    facts = path.stat()
    return facts.st_dev, facts.st_ino, facts.st_size, facts.st_ctime_ns


@functools.cache
def _own_side(path: Path, version: tuple[int, ...]) -> str:
    return side_of(path)


@functools.cache
def _digest(path: Path, version: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:24]


def _inventory(tiles: Path) -> str:
    files = sorted(tiles.rglob("*.gph"))
    return "".join(f"{file.relative_to(tiles)} {file.stat().st_size}\n" for file in files)


def _is_sealed(tiles: Path) -> bool:
    """A tile that was cleaned out of the cache would otherwise pass for land with no roads."""
    try:
        return (tiles / _SEAL).read_bytes() == _inventory(tiles).encode()
    except OSError:
        return False


def _build(path: Path, tiles: Path, traffic: str, progress: Progress) -> None:
    progress("preparing the roads, once for each map")
    prefix = f"{tiles.name}.draft"
    for leftover in (tiles, *tiles.parent.glob(f"{prefix}*")):
        shutil.rmtree(leftover, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=prefix, dir=tiles.parent) as folder:
        built = Path(folder, "tiles")
        built.mkdir()
        _run_builder(path, built, traffic, Occasional(progress))
        if not (inventory := _inventory(built)):
            raise InputError(f"the map {path} has no roads")
        (built / _SEAL).write_bytes(inventory.encode())
        built.rename(tiles)


def _run_builder(path: Path, built: Path, traffic: str, progress: Progress) -> None:
    # The builder finds a format, options, lists and URLs in a file's name, so it gets a plain one.
    link, config, log = (built.with_name(name) for name in ("map.osm.pbf", "config.json", "log"))
    link.symlink_to(path.resolve())
    cores = _CORES.get() or available_cores()
    config.write_text(engine.configuration(built.name, traffic, cores), "ascii")
    command = [str(engine.tile_builder()), "--config", config.name, link.name]
    with log.open("wb") as output:
        try:
            builder = subprocess.Popen(
                command, cwd=built.parent, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        except OSError as error:
            cause = f"Valhalla's tile builder does not start: {error.strerror or error}"
            raise InputError(f"{cause}; install pyvalhalla again") from None
    try:
        while builder.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                builder.wait(_POLL_SECONDS)
            progress("preparing the roads")
    finally:
        builder.kill()
        builder.wait()
    if builder.returncode != 0:
        said = log.read_text("utf-8", "replace").strip().rpartition("\n")[2]
        why = said.removeprefix("  what():").strip() or f"it ended with status {builder.returncode}"
        raise InputError(f"the map {path} is damaged or has no roads; Valhalla says: {why}")
