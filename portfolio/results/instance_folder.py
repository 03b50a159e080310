"""Finding the instance that a result belongs to."""

import os
from contextlib import suppress
from pathlib import Path

from portfolio.errors import InputError
from portfolio.formats import instance_files, instance_name, read_instance
from portfolio.formats.options import FILE_OPTIONS, ReadOptions
from portfolio.problem.instance import Instance
from portfolio.results.entry import Entry, Finding, Severity
from portfolio.results.layout import label_of


class MissingInstance(InputError):
    """No file of the folder has a result's label."""


def unusable_instance(entry: Entry, error: InputError, severity: Severity) -> Finding:
    """The finding for an error of `InstanceFolder.instance_for`."""
    kind = "missing instance" if isinstance(error, MissingInstance) else str(error)
    prefix = "not checked: " if severity is Severity.WARNING else ""
    return Finding(severity, entry.path, None, f"{prefix}{error}", kind)


def find_instance(instance_dir: str | Path, label: str) -> Path | None:
    """The file of `instance_dir` that results labelled `label` most likely belong to."""
    return next(iter(InstanceFolder(instance_dir).files_for(label)), None)


class InstanceFolder:
    """A folder of instances. It keeps the last label's in memory, so ask for them in order.

    `reading` serves the entries that do not record how their file was read.
    """

    def __init__(self, instance_dir: str | Path, reading: ReadOptions | None = None) -> None:
        self._reading = reading or ReadOptions()
        self._folder = Path(instance_dir)
        self._files = instance_files(self._folder, reading)
        self._label: str | None = None
        self._read: dict[tuple[Path, ReadOptions], Instance] = {}

    def files_for(self, label: str) -> list[Path]:
        """The candidates, the course's own naming and format first."""
        files = [path for path in self._files if label_of(instance_name(path)) == label_of(label)]
        return sorted(files, key=lambda p: (p.suffix != ".dat", not p.stem.startswith("inst"), p))

    def instance_for(self, entry: Entry) -> Instance:
        """The entry's instance, read with the options of its run.

        Of several files, the one with the entry's fingerprint wins. `InputError` if there is none.
        """
        if entry.instance != self._label:
            self._label, self._read = entry.instance, {}
        files = self.files_for(entry.instance)
        if not files:
            raise MissingInstance(f"no instance file for {entry.path.name} in {self._folder}")
        files.sort(key=lambda path: instance_name(path) != entry.instance_name)
        for path in files:
            with suppress(InputError):
                instance = self._instance_in(path, entry)
                if entry.fingerprint in (None, instance.fingerprint):
                    return instance
        return self._instance_in(files[0], entry)

    def _instance_in(self, path: Path, entry: Entry) -> Instance:
        defaults = self._reading.given() if entry.fingerprint is None else {}
        options = defaults | entry.reading
        options |= {name: self._find(options[name]) for name in FILE_OPTIONS if name in options}
        key = path, ReadOptions(**options)
        if key not in self._read:
            self._read[key] = read_instance(path, **options, warn=_ignore)
        return self._read[key]

    def _find(self, recorded: str) -> str:
        """A fleet, a matrix or a map: where the run had it, or else among the instances."""
        beside = self._folder / Path(recorded).name
        return str(beside) if not os.path.exists(recorded) and os.path.exists(beside) else recorded


def _ignore(warning: str) -> None:
    """The reader's remarks were for whoever ran the race."""
