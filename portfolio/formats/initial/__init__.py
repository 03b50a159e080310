"""Read a starting plan from an earlier result, or from its sheet of routes."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable
from contextlib import suppress

from portfolio.errors import InputError
from portfolio.formats.initial.names import are_names, by_name, named_tours
from portfolio.formats.source import Source, open_source, quoted
from portfolio.problem.instance import Instance
from portfolio.problem.plan import RELOAD, Tours
from portfolio.problem.start.repair import repair_plan

MAX_RESULT_MB = 16

_PLAN_KEYS = ("routes", "sol")


def read_initial(
    path: str | os.PathLike[str], instance: Instance, warn: Callable[[str], None]
) -> Tours | None:
    """The best plan in a result file, `solve --json`'s output or a sheet, fitted to `instance`.

    The tours are valid. `warn` hears of a repair, and of why the answer is None.
    """
    with open_source(path, MAX_RESULT_MB) as source:
        plans = _plans(_load(source), source, instance)
    return best_fitted(plans, instance, lambda text: warn(f"{source.label}: {text}"))


def best_fitted(
    plans: list[Tours], instance: Instance, warn: Callable[[str], None]
) -> Tours | None:
    repairs = [repair_plan(instance, tours) for tours in dict.fromkeys(plans)]
    usable = [(repair.plan, repair.faults) for repair in repairs if repair.plan]
    if not usable:
        cause = "its plan does not fit and could not be repaired" if plans else "it holds no plan"
        warn(f"{cause}; starting without it")
        return None
    plan, faults = min(usable, key=lambda found: (found[0].objective, len(found[1])))
    if faults:
        warn(f"repaired the initial plan: {', '.join(faults)}")
    return plan.tours


def _load(source: Source) -> object:
    """JSON, or what a sheet holds in the form of JSON."""
    try:
        return json.loads(source.whole())
    except json.JSONDecodeError as error:
        fault = source.error(f"this is not valid JSON: {error.msg}", error.lineno)
    except (ValueError, RecursionError):
        fault = source.error("this is not a result in JSON")
    if source.read(0, 64).lstrip().startswith((b"{", b"[")):
        raise fault
    from portfolio.formats.initial.sheet import tours_in_sheet

    with suppress(InputError):
        if (tours := tours_in_sheet(source)) is not None:
            return _Sheet(tours)
    raise InputError(f"{fault}; nor is it a sheet of --routes, with the columns courier and name")


class _Sheet(dict[str, list[str]]):
    """Each courier's stops. They are names, even where they look like numbers."""


def _plans(document: object, source: Source, instance: Instance) -> list[Tours]:
    """Every plan in the document. A malformed one is an error only if there is no other."""
    written = _written_plans(document)
    if isinstance(document, _Sheet) or (written is None and are_names(document, instance)):
        written = [(document, None)]
    if written is None:
        raise source.error('this is not a result: it has no "routes" and no "sol"')
    plans, faults = [], []
    for routes, named in written:
        try:
            if isinstance(routes, _Sheet) or (named is None and are_names(routes, instance)):
                plans.append(named_tours(routes, instance))
            elif isinstance(routes, list) and any(route != [] for route in routes):
                plans.append(by_name(_tours(routes), named, instance))
        except ValueError as fault:
            faults.append(str(fault))
    if faults and not plans:
        raise source.error(faults[0])
    return plans


def _written_plans(document: object) -> list[tuple[object, object]] | None:
    """Each plan in numbers, with the `tours` that stand beside it, if any."""
    if not isinstance(document, dict):
        return [(document, None)] if isinstance(document, list) else None
    entries = [entry for entry in (document, *document.values()) if isinstance(entry, dict)]
    written = [
        (entry[key], entry.get("tours")) for entry in entries for key in _PLAN_KEYS if key in entry
    ]
    return written if written or any("obj" in entry for entry in entries) else None


def _tours(routes: list[object]) -> Tours:
    tours = [tuple(map(_item, route)) for route in routes if isinstance(route, list)]
    if len(tours) < len(routes):
        raise ValueError("a plan must be one list of item numbers for each courier")
    if any(tour[:1] == (RELOAD,) for tour in tours):
        raise ValueError(
            "'0' is not an item number; they start at 1, and a reload cannot come first"
        )
    return tuple(tours)


def _item(value: object) -> int:
    """Other programs write item 14 as 14.0 or "14" too. A 0 is a reload."""
    found = re.fullmatch(r"(0|[1-9][0-9]{0,17})(?:\.0+)?", str(value))
    if not found:
        raise ValueError(f"{quoted(str(value))} is not an item number; they start at 1")
    return int(found[1]) - 1
