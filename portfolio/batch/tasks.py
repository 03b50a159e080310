"""The races that a batch is asked for, and what became of each."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from portfolio.approaches.registry import MODELS
from portfolio.certificates.certificate import SUFFIX
from portfolio.errors import InputError
from portfolio.formats import instance_files, instance_name
from portfolio.formats.companions import is_companion
from portfolio.formats.options import ReadOptions
from portfolio.race.settings import Settings
from portfolio.results.entry import Entry
from portfolio.results.layout import result_key, result_path


@dataclass(frozen=True)
class Task:
    """One race on one file. `settings` are the user's, before cores and memory are divided."""

    file: Path
    settings: Settings
    out: Path
    reading: ReadOptions = field(default_factory=ReadOptions)
    initial: Path | None = None
    """A plan's file, or an earlier result folder."""
    certificates: Path | None = None
    """The folder for this race's certificate."""

    @property
    def name(self) -> str:
        return instance_name(self.file)

    @property
    def key(self) -> str:
        return result_key(self.settings.approaches)

    @property
    def result_file(self) -> Path:
        return self.file_under(self.out)

    @property
    def certificate_file(self) -> Path | None:
        return self.certificates and self.certificates / f"{self.name}{SUFFIX}"

    def file_under(self, folder: Path) -> Path:
        """Where a result folder keeps this race."""
        return result_path(folder, self.name, self.settings.approaches)

    def picture_under(self, folder: Path) -> Path:
        """Named as the result file is. Specs of one approach share that, so their options show."""
        file = self.file_under(folder)
        options = self.key.split(":")[1:] if len(self.settings.approaches) == 1 else []
        return file.with_name("-".join([file.stem, *options]).replace("/", "_") + ".png")


class Ending(StrEnum):
    SAVED = "saved"
    RESUMED = "resumed"  # an earlier run has done it
    BAD_INPUT = "bad input"
    FAILED = "failed"
    UNSAVED = "unsaved"  # raced, but the disk refused the result
    NOT_RUN = "not run"


@dataclass(frozen=True)
class Outcome:
    task: Task
    ending: Ending
    entry: Entry | None = None
    error: str | None = None
    certificate: dict[str, Any] | None = None
    """As in the batch's JSON, where one was asked for."""


def input_files(paths: Sequence[Path], reading: ReadOptions | None = None) -> list[Path]:
    """The files named and those of the folders named, each once.

    Fleets and matrices that a pattern such as *.csv brings along are left out.
    """
    files: dict[tuple[str, str], Path] = {}
    for path in paths:
        found = instance_files(path, reading) if os.path.isdir(path) else [path]
        if not found:
            raise InputError(f"{path} holds no instance files")
        for file in found:
            files.setdefault((os.path.realpath(file), file.stem), file)
    instances = [file for file in files.values() if not is_companion(file, reading)]
    return instances or list(files.values())


def solo_settings(settings: Settings) -> list[Settings]:
    """Each listed spec alone or, with none listed, each of the course's four approaches."""
    specs = settings.approaches or MODELS
    return [replace(settings, approaches=(spec,)) for spec in specs]


def refuse_clashes(tasks: Sequence[Task]) -> None:
    owners: dict[str, Path] = {}
    for task in tasks:
        name = str(task.result_file)
        # Other systems' disks ignore case by default.
        owner = owners.setdefault(name if sys.platform == "linux" else name.casefold(), task.file)
        if owner != task.file:
            raise InputError(
                f"{owner} and {task.file} would share the result file {task.result_file}; "
                "rename one, or give each its own --out"
            )
