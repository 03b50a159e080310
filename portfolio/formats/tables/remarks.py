"""Telling the user what a column was read as, or which rule in it the plan does not keep."""

from __future__ import annotations

import shlex
from collections.abc import Sequence

from portfolio.formats.source import quoted
from portfolio.formats.tables.columns import Column
from portfolio.formats.tables.sheet import Origin, some
from portfolio.formats.tables.titles.roles import NAMING, Certainty, Topic
from portfolio.formats.tables.titles.rules import cancelled_rows, suggested_rule
from portfolio.problem.provenance import NOT_KEPT


def read_as(column: Column, origin: Origin) -> str:
    """For a column that is read. A guess gets a notice."""
    meaning = column.meaning
    assert meaning is not None
    role = "name" if meaning.role in NAMING else meaning.role
    if meaning.certainty is Certainty.LIKELY and role != "name":
        origin.notice(f"taking the column {quoted(column.title)} as {role}; --ignore leaves it out")
    role += f" {meaning.part}" * bool(meaning.part)
    return f"{role} ({meaning.unit})" if meaning.unit else role


def not_kept(column: Column, names: Sequence[str], topic: Topic, origin: Origin) -> str | None:
    """For a column that is not read, and looks like a rule. That gets a notice."""
    title = column.title
    if not any(column.cells) or column.role in NAMING:
        return None
    if rows := cancelled_rows(title, column.cells):
        kind, listed = "cancellations", some(names[row] for row in rows)
        why = f"these look cancelled, and are in the plan unless you remove their rows: {listed}"
    elif rule := suggested_rule(title, column.cells, topic):
        kind, why = rule.name, f"{rule.name} are not supported"
        if rule.roles:
            why = f"if it gives {kind} as figures, --column can name it {rule.roles}"
        elif rule.is_role:
            option = f"{kind}={title if title.isprintable() and len(title) <= 80 else 'TITLE'}"
            why = f"if it gives {kind}, add --column {shlex.quote(option)}"
    else:
        return None
    origin.notice(f"the plan ignores the column {quoted(title)}: {why}")
    return f"{NOT_KEPT}: {kind}"
