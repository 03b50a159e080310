"""Reading a result folder in the course's layout, ours or anyone's, without trusting it."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from portfolio.certificates.certificate import SUFFIX
from portfolio.errors import InputError
from portfolio.formats.options import ReadOptions
from portfolio.race.result import Status
from portfolio.results import values
from portfolio.results.entry import Entry, Finding, Severity
from portfolio.results.instance_folder import find_instance
from portfolio.results.layout import label_of, natural_order

__all__ = [
    "Entry",
    "Finding",
    "Severity",
    "find_instance",
    "holds_results",
    "read_entry",
    "read_folder",
]

T = TypeVar("T")

COURSE_FIELDS = ("time", "optimal", "obj", "sol")
_LEAST_SCALE = 1e-200
"""Any length that an entry can hold, divided by this, is still finite."""


def read_folder(result_dir: str | Path) -> tuple[list[Entry], list[Finding]]:
    """Every entry under `result_dir`, by folder and instance, and what could not be read.

    One approach's folder, such as res/CP, serves as well as the whole.
    """
    entries: list[Entry] = []
    findings: list[Finding] = []
    for path in _result_files(Path(result_dir), findings):
        for key, fields in _load(path, findings).items():
            entries.append(read_entry(path, key, fields, findings))
    return entries, findings


def holds_results(folder: Path) -> bool:
    """Whether `read_folder` would find an entry, or a broken file that may have held one."""
    findings: list[Finding] = []
    if any(_load(path, findings) for path in _result_files(folder, findings)):
        return True
    return any(finding.severity is Severity.ERROR for finding in findings)


def read_entry(path: Path, key: str, fields: Any, findings: list[Finding]) -> Entry:
    """The entry that `fields` holds. What cannot be read is added to `findings`."""
    problems = []
    if not isinstance(fields, dict):
        if not (values.is_nothing(fields) or fields in (0, -1)):
            problems.append("the entry is not an object with time, optimal, obj and sol")
        fields = {}

    def read(name: str, convert: Callable[[Any], T]) -> T | None:
        try:
            return convert(fields.get(name))
        except values.Unreadable as error:
            problems.append(f"{name} {error}")
            return None

    time, optimal = read("time", values.number), read("optimal", values.flag)
    obj, sol = read("obj", values.number), read("sol", values.routes)
    if sol is None and fields.get("status") == Status.OPTIMAL and _all_idle(fields.get("sol")):
        sol = fields["sol"]  # the plan of an instance without items
    findings.extend(Finding(Severity.ERROR, path, key, problem) for problem in problems)
    return Entry(
        folder=path.absolute().parent.name,
        key=key,
        instance=label_of(path.stem),
        path=path,
        time=time,
        optimal=bool(optimal),
        obj=None if sol is None and obj in (0, -1) else obj,
        sol=sol,
        malformed=bool(problems),
        **_our_fields(fields),
    )


def _all_idle(sol: Any) -> bool:
    return isinstance(sol, list) and bool(sol) and all(route == [] for route in sol)


def _our_fields(fields: dict[str, Any]) -> dict[str, Any]:
    settings = fields["settings"] if isinstance(fields.get("settings"), dict) else {}
    proof = fields["certificate"] if isinstance(fields.get("certificate"), dict) else {}
    numbers, texts = ("lower_bound", "seconds", "time_limit"), ("winner", "found_by", "proved_by")
    return {
        **{name: values.extra_number(fields.get(name)) for name in numbers},
        **{name: values.extra_text(fields.get(name)) for name in texts},
        "events": values.events(fields.get("events")),
        "infeasible": fields.get("status") == Status.INFEASIBLE,
        "interrupted": fields.get("interrupted") is True,
        "instance_name": values.extra_text(fields.get("instance")),
        "fingerprint": values.extra_text(fields.get("fingerprint")),
        "certificate": values.extra_text(proof.get("file")),
        "reading": _reading(settings),
        "scale": _scale(fields.get("scale")) or _scale(settings.get("scale")),
        "unit": fields["unit"] if fields.get("unit") in ("s", "m") else None,
    }


def _scale(value: Any) -> float | None:
    scale = values.extra_number(value)
    return scale if scale is not None and scale > _LEAST_SCALE and scale != 1 else None


def _reading(settings: dict[str, Any]) -> dict[str, Any]:
    """Other people's entries may use these names otherwise, so what is no valid option is left.

    A text stays one where the option takes it, as a depot named 007 must.
    """
    reading: dict[str, Any] = {}
    for name, value in settings.items():
        written = value if isinstance(value, str | bool | list) else None
        for form in (values.extra_number(value), written):
            with suppress(InputError):
                reading |= ReadOptions.among({name: form}).given()
    return reading


def _visible(folder: Path) -> list[Path]:
    paths = [path for path in folder.iterdir() if not path.name.startswith(".")]
    return sorted(paths, key=lambda path: (natural_order(label_of(path.stem)), path.name))


def _result_files(root: Path, findings: list[Finding]) -> Iterator[Path]:
    try:
        children = _visible(root)
    except OSError as error:
        raise InputError(f"cannot read the folder {root}: {error.strerror or error}") from None
    for child in children:
        try:
            inside = _visible(child) if child.is_dir() else [child]
            files = [path for path in inside if path.suffix.lower() == ".json" and path.is_file()]
        except OSError as error:
            findings.append(_unreadable(child, error))
            continue
        others = (path for path in inside if path not in files and path.suffix != SUFFIX)
        findings.extend(_skipped(path, "not a result file") for path in others)
        yield from files


def _load(path: Path, findings: list[Finding]) -> dict[str, Any]:
    def fail(message: str) -> dict[str, Any]:
        findings.append(Finding(Severity.ERROR, path, None, message))
        return {}

    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        findings.append(_unreadable(path, error))
        return {}
    except json.JSONDecodeError as error:
        return fail(f"broken JSON at line {error.lineno}, column {error.colno}: {error.msg}")
    except (ValueError, RecursionError):
        return fail("broken JSON: the file is not readable as JSON text")
    if not isinstance(content, dict):
        return fail("the file holds no JSON object with a key per configuration")
    if any(not isinstance(content.get(name, {}), dict) for name in COURSE_FIELDS):
        return fail("time, optimal, obj and sol must stand under a configuration's key")
    if not content:
        findings.append(_skipped(path, "the file holds no entry"))
    return content


def _skipped(path: Path, message: str) -> Finding:
    return Finding(Severity.WARNING, path, None, message, kind=message)


def _unreadable(path: Path, error: OSError) -> Finding:
    return Finding(Severity.ERROR, path, None, f"cannot be read: {error.strerror or error}")
