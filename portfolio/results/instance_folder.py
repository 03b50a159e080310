"""Finding the instance that a result belongs to."""

import os
from contextlib import suppress
from pathlib import Path

from portfolio.errors import InputError
from portfolio.formats import instance_files, instance_name, read_instance
from portfolio.formats.companions import inputs_of_all
from portfolio.formats.corrections import as_then_read
from portfolio.formats.options import FILE_OPTIONS, ReadOptions
from portfolio.formats.reading import read_as_released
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
        self._read: dict[tuple[Path, ReadOptions, bool], Instance] = {}
        self._corrected: dict[Instance, str] = {}
        self.inputs = set(inputs_of_all(self._files, self._reading))
        """The files that are read, or may be."""

    def files_for(self, label: str) -> list[Path]:
        """The candidates, the course's own naming and format first."""
        files = [path for path in self._files if label_of(instance_name(path)) == label_of(label)]
        return sorted(files, key=lambda p: (p.suffix != ".dat", not p.stem.startswith("inst"), p))

    def instance_for(self, entry: Entry) -> Instance:
        """The entry's instance, read with the options of its run.

        Of several files, the one with the entry's fingerprint wins.
        If none has it, they are read as an earlier release did. `InputError` if there is no file.
        """
        if entry.instance != self._label:
            self._label, self._read, self._corrected = entry.instance, {}, {}
        files = self.files_for(entry.instance)
        if not files:
            raise MissingInstance(f"no instance file for {entry.path.name} in {self._folder}")
        files.sort(key=lambda path: instance_name(path) != entry.instance_name)
        for path, as_released in ((path, then) for then in (False, True) for path in files):
            with suppress(InputError):
                instance = self._instance_in(path, entry, as_released)
                if entry.fingerprint == instance.fingerprint or not (
                    entry.fingerprint or as_released
                ):
                    if as_released:
                        self._corrected[instance] = self._difference(path, entry, instance)
                    return instance
        return self._instance_in(files[0], entry)

    def correction_of(self, instance: Instance) -> str | None:
        """Where `instance_for` fell back on an earlier release's reading, how today's differs."""
        return self._corrected.get(instance)

    def _difference(self, path: Path, entry: Entry, then: Instance) -> str:
        try:
            return as_then_read(then, self._instance_in(path, entry))
        except InputError as error:
            return as_then_read(then, error)

    def _instance_in(self, path: Path, entry: Entry, as_released: bool = False) -> Instance:
        defaults = self._reading.given() if entry.fingerprint is None else {}
        given = defaults | entry.reading
        given |= {name: self._find(given[name]) for name in FILE_OPTIONS if name in given}
        options = ReadOptions(**given)
        self.inputs.update(map(Path, options.files()))
        if (key := (path, options, as_released)) not in self._read:
            self._read[key] = (
                read_as_released(path, options)
                if as_released
                else read_instance(path, **given, warn=_ignore)
            )
        return self._read[key]

    def _find(self, recorded: str) -> str:
        """A fleet, a matrix or a map: where the run had it, or else among the instances."""
        beside = self._folder / Path(recorded).name
        return str(beside) if not os.path.exists(recorded) and os.path.exists(beside) else recorded


def _ignore(warning: str) -> None:
    """The reader's remarks were for whoever ran the race."""
