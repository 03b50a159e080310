"""What a result file says about one race, and how the file is laid out as text."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from portfolio.formats.options import ReadOptions
from portfolio.race.result import Event, EventKind, Result, Status
from portfolio.race.settings import Settings

FORMAT = 1
EVENTS_PER_KIND = 40

Record = dict[str, Any]


def record_of(
    result: Result, settings: Settings, reading: ReadOptions, certificate: str | None = None
) -> Record:
    """The course's four keys, then ours. `certificate` is from `link_to`."""
    optimal = result.status is Status.OPTIMAL
    time_limit = _plain(settings.time_limit)
    record = {
        "time": math.floor(min(result.seconds, time_limit)) if optimal else time_limit,
        "optimal": optimal,
        "obj": result.objective,
        "sol": result.routes or [],
        "winner": result.winner,
        "status": result.status.value,
        "lower_bound": result.lower_bound,
        "scale": result.scale,
        "unit": result.unit,
        "found_by": result.found_by,
        "proved_by": result.proved_by,
        "seconds": round(result.seconds, 3),
        "time_limit": time_limit,
        "instance": result.instance.name,
        "fingerprint": result.instance.fingerprint,
        "settings": settings_record(settings, reading),
        "events": [
            [round(event.seconds, 3), event.worker, event.kind.value, event.value]
            for event in thin(result.events)
        ],
        "format": FORMAT,
    }
    if result.reason:
        record["reason"] = result.reason
    if result.interrupted:
        record["interrupted"] = True
    if result.certificate:
        record["certificate"] = {**result.certificate.to_json(), "file": certificate}
    return record


def link_to(file: Path, result_file: Path) -> str:
    """The way from a result file's folder, which stays right when both are moved together."""
    return os.path.relpath(os.path.realpath(file), os.path.realpath(result_file.parent))


def settings_record(settings: Settings, reading: ReadOptions) -> Record:
    """The options as the user gave them. Those left to the machine are left out."""
    options = {
        "approaches": list(settings.approaches),
        "seed": settings.seed,
        "cores": settings.cores,
        "memory_limit": settings.memory_limit,
        "then": None if settings.then == Settings.then else settings.then,
        "no_greedy": None if settings.greedy else True,
        **reading.given(),
    }
    return {name: value for name, value in options.items() if value is not None}


def thin(events: Sequence[Event]) -> list[Event]:
    """A sample of the events that keeps the curves' shape, with each kind's first and last."""
    kept = set()
    for kind in EventKind:
        places = [place for place, event in enumerate(events) if event.kind is kind]
        if len(places) <= EVENTS_PER_KIND:
            kept.update(places)
        else:
            kept.update(places[step] for step in _corners([events[place] for place in places]))
    return [events[place] for place in sorted(kept)]


def _corners(curve: Sequence[Event]) -> list[int]:
    """The last step in each equal stretch of the curve, walked in both time and value."""
    first, last = curve[0], curve[-1]
    duration, height = last.seconds - first.seconds or 1, last.value - first.value or 1
    stretches = {}
    for step, event in enumerate(curve):
        walked = (event.seconds - first.seconds) / duration + (event.value - first.value) / height
        stretches[int(walked / 2 * (EVENTS_PER_KIND - 2))] = step
    return [0, *stretches.values()]


def to_text(entries: Mapping[str, Any]) -> str:
    """JSON with one line per field, per tour and per event, so that a change is a small diff."""
    return _layout(entries, 0) + "\n"


def _layout(value: Any, depth: int) -> str:
    if isinstance(value, Mapping) and value and depth < 2:
        lines = [f"{json.dumps(key)}: {_layout(inner, depth + 1)}" for key, inner in value.items()]
        opening, closing = "{}"
    elif isinstance(value, list) and value and all(isinstance(row, list) for row in value):
        lines = [json.dumps(row) for row in value]
        opening, closing = "[]"
    else:
        return json.dumps(value)
    indent = "\n" + "  " * depth
    return opening + ",".join(f"{indent}  {line}" for line in lines) + indent + closing


def _plain(number: float) -> int | float:
    return int(number) if number == int(number) else float(number)
