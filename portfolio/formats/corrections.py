"""How today's reading of a file differs from that of an earlier release."""

from portfolio.formats.source import quoted
from portfolio.problem.instance import Instance


def as_then_read(then: Instance, now: Instance | Exception) -> str:
    """Words for whoever holds a result or a certificate from then. `now` may be a refusal."""
    why = _difference(then, now) if isinstance(now, Instance) else f"it is now refused: {now}"
    return f"as an earlier release read it, and differs because {why}"


def _difference(then: Instance, now: Instance) -> str:
    was = {(column.table, column.title): column for column in then.provenance.columns}
    changes = [
        f"the column {quoted(column.title)} is now {'read as ' * column.is_read}{column.read_as}"
        for column in now.provenance.columns
        if (old := was.get((column.table, column.title))) != column
        and (column.is_read or (old is not None and old.is_read))
    ]
    if then.traffic != now.traffic:
        changes.append(f"traffic now keeps {now.traffic}")
    if now.roads is not None:
        changes.append("no stop is now put on a motorway or a ramp")
    news = [text for text in now.provenance.warnings if text not in then.provenance.warnings]
    return (
        "; ".join(changes or [f"of this: {text}" for text in news])
        or "its depots or its skills are now read otherwise"
    )
