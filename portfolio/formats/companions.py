"""The files that an instance is read with: those that options name, and those beside its own."""

from __future__ import annotations

import os
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from portfolio.formats.options import ReadOptions

_COMPANION = re.compile(r"(?is)(.+)\.(fleet|bases)\.(?:csv|tsv|txt|xlsx|xlsm)(?:\.gz)?")


def instance_name(path: str | os.PathLike[str]) -> str:
    return unzipped(Path(path)).stem


def unzipped(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def beside(path: Path, *kinds: str) -> list[Path]:
    """The "fleet" or the "bases" of the stops in `path`, by name. One of each is expected."""
    with suppress(OSError):
        return sorted(each for each in path.parent.iterdir() if _kind_for(path, each) in kinds)
    return []


def is_companion(path: Path, options: ReadOptions | None) -> bool:
    """Whether the file is the fleet, the bases, the matrix or the map of some other file."""
    named = [os.path.realpath(file) for file in options.files()] if options else []
    return bool(_COMPANION.fullmatch(path.name)) or os.path.realpath(path) in named


def inputs_of(path: Path, options: ReadOptions) -> list[Path]:
    """A fleet beside the stops is among them even where an option takes its place."""
    return [path, *map(Path, options.files()), *beside(path, "fleet", "bases")]


def inputs_of_all(paths: Collection[Path], options: ReadOptions) -> list[Path]:
    """Each folder is listed once, and every fleet and file of bases in it counts."""
    found = [*paths, *map(Path, options.files())]
    for folder in {path.parent for path in paths}:
        with suppress(OSError):
            found += [path for path in folder.iterdir() if is_companion(path, None)]
    return found


def would_accompany(output: Path, path: Path) -> bool:
    """Whether the next run on `path` would take `output` for its fleet or its bases."""
    same_folder = os.path.realpath(output.parent) == os.path.realpath(path.parent)
    return same_folder and _kind_for(path, output) is not None


def _kind_for(stops: Path, other: Path) -> str | None:
    found = _COMPANION.fullmatch(other.name)
    return found[2].lower() if found and found[1] == instance_name(stops) else None
