"""Writing result files: whole or not at all, one writer at a time, other keys kept."""

import itertools
import json
import os
import shutil
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from portfolio.errors import InputError
from portfolio.formats.options import ReadOptions
from portfolio.race.result import Result
from portfolio.race.settings import Settings
from portfolio.results.layout import result_key, result_path
from portfolio.results.locking import writing_turn
from portfolio.results.record import Record, link_to, record_of, to_text

DAMAGED_FOLDER = ".damaged"


def prepare(out: str | Path, instance_name: str, approaches: tuple[str, ...]) -> None:
    """Raise `InputError` now if the race's result could not be saved when it ends."""
    path = result_path(out, instance_name, approaches)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with writing_turn(Path(out)) as draft:
            _write(draft, "{}\n")
            _entries_in(path)
            if draft.stat().st_dev != path.parent.stat().st_dev:
                raise InputError(f"cannot write {path}: its folder is on another disk than {out}")
    except FileExistsError as error:
        raise InputError(f"cannot write {path}: {error.filename} is not a folder") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    if not os.access(path.parent, os.W_OK | os.X_OK):
        raise InputError(f"cannot write {path}: Permission denied")


def save(
    out: str | Path,
    result: Result,
    settings: Settings,
    reading: ReadOptions | None = None,
    warn: Callable[[str], None] = warnings.warn,
    certificate: Path | None = None,
) -> Path:
    """Put `result` under its key. If the disk fails, raise `OSError` and leave older results whole.

    `reading` lets `check` and `report` read the instance as it was read for the race.
    `certificate` is where the result's has been saved.
    """
    path = result_path(out, result.instance.name, settings.approaches)
    link = link_to(certificate, path) if certificate else None
    record = record_of(result, settings, reading or ReadOptions(), link)
    return save_record(out, result.instance.name, settings.approaches, record, warn)


def save_record(
    out: str | Path,
    instance_name: str,
    approaches: tuple[str, ...],
    record: Record,
    warn: Callable[[str], None] = warnings.warn,
) -> Path:
    """As `save`, for a result that is a record already."""
    path = result_path(out, instance_name, approaches)
    path.parent.mkdir(parents=True, exist_ok=True)
    with writing_turn(Path(out)) as draft:
        entries = _entries_in(path)
        if entries is None:
            warn(f"{path} was not a result file; it is kept as {_set_aside(path, Path(out))}")
        _write(draft, to_text({**(entries or {}), result_key(approaches): record}))
        draft.replace(path)
    return path


def saved_record(out: str | Path, instance_name: str, approaches: tuple[str, ...]) -> Record | None:
    """What an earlier run saved for this instance and these approaches, as it stands."""
    entries = _entries_in(result_path(out, instance_name, approaches)) or {}
    record = entries.get(result_key(approaches))
    return record if isinstance(record, dict) else None


def _entries_in(path: Path) -> dict[str, Any] | None:
    """The file's keys, none for a missing file, or None when it holds no JSON object."""
    if path.exists() and not path.is_file():
        raise OSError("something other than a file has that name")
    try:
        entries = json.loads(path.read_bytes())
    except FileNotFoundError:
        return {}
    except (ValueError, RecursionError):
        return None
    return entries if isinstance(entries, dict) else None


def _write(path: Path, text: str) -> None:
    with path.open("wb") as file:
        file.write(text.encode("ascii"))
        file.flush()
        os.fsync(file.fileno())


def _set_aside(path: Path, out: Path) -> Path:
    folder = out / DAMAGED_FOLDER / path.parent.name
    folder.mkdir(parents=True, exist_ok=True)
    copies = (folder / f"{path.name}.{number}" for number in itertools.count(1))
    return shutil.copyfile(path, next(copy for copy in copies if not copy.exists()))
