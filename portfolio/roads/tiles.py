"""A map's road graph, which Valhalla keeps as tiles: built once, then found in the user's cache."""

import functools
import hashlib
import shutil
import stat
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from portfolio.errors import InputError
from portfolio.roads import engine
from portfolio.roads.progress import Occasional, Progress

_SEAL = "ready"
_PBF_MARK, _PBF_MARK_WITHIN = b"OSMHeader", 64
_POLL_SECONDS = 0.25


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


def tiles_of(path: Path, progress: Progress) -> Path:
    """The folder of the map's tiles. It appears whole or not at all, and one run builds it."""
    from filelock import FileLock, Timeout

    check_map(path)
    cache = cache_folder()
    facts = path.stat()
    digest = _digest(path.resolve(), facts.st_size, facts.st_ctime_ns)
    tiles = cache / f"{digest}-{engine.version()}"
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
                _build(path, tiles, progress)
        finally:
            lock.release()
    except OSError as error:
        raise InputError(
            f"cannot store the map's roads in {cache}: {error.strerror or error}; "
            "set XDG_CACHE_HOME to a writable folder"
        ) from None
    return tiles


@functools.cache
def _digest(path: Path, size: int, changed: int) -> str:
    """The last two arguments tell when a large map need not be read again."""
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


def _build(path: Path, tiles: Path, progress: Progress) -> None:
    progress("preparing the roads, once for each map")
    prefix = f"{tiles.name}.draft"
    for leftover in (tiles, *tiles.parent.glob(f"{prefix}*")):
        shutil.rmtree(leftover, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=prefix, dir=tiles.parent) as folder:
        built = Path(folder, "tiles")
        built.mkdir()
        _run_builder(path, built, Occasional(progress))
        if not (inventory := _inventory(built)):
            raise InputError(f"the map {path} has no roads")
        (built / _SEAL).write_bytes(inventory.encode())
        built.rename(tiles)


def _run_builder(path: Path, built: Path, progress: Progress) -> None:
    # The builder finds a format, options, lists and URLs in a file's name, so it gets a plain one.
    link, config, log = (built.with_name(name) for name in ("map.osm.pbf", "config.json", "log"))
    link.symlink_to(path.resolve())
    config.write_text(engine.configuration(built.name), "ascii")
    command = [str(engine.tile_builder()), "--config", config.name, link.name]
    with log.open("wb") as output:
        builder = subprocess.Popen(
            command, cwd=built.parent, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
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
