"""The summary's lines on how the input was read."""

from itertools import groupby

from portfolio.problem.instance import Instance
from portfolio.problem.provenance import ColumnReading
from portfolio.views.terminal import BAD, QUIET, Line, Pen, blank, span
from portfolio.views.text import shortened

_LABEL_WIDTH, _TITLE_WIDTH = 7, 40


def input_lines(instance: Instance, pen: Pen, width: int | None) -> list[Line]:
    """What each column of each table was read as, and the roads. Wrapped to any `width`."""
    lines: list[Line] = []
    for table, columns in groupby(instance.provenance.columns, lambda column: column.table):
        line, used = [span(f"{table:<{_LABEL_WIDTH}}", "bold")], _LABEL_WIDTH
        *others, last = columns
        for column in (*others, last):
            text = pen.clean(_reading(column, pen)) + "; " * (column is not last)
            cell = span(text, _style(column))
            if width is not None and used > _LABEL_WIDTH and used + cell.cell_length > width:
                lines.append(line)
                line, used = [blank(_LABEL_WIDTH)], _LABEL_WIDTH
            line.append(cell)
            used += cell.cell_length
        lines.append(line)
    if instance.roads is not None:
        text = (
            f"by {instance.roads[1]}, in {instance.traffic}-hand traffic (--traffic sets the side)"
        )
        lines.append([span(f"{'roads':<{_LABEL_WIDTH}}", "bold"), span(text)])
    return lines


def _reading(column: ColumnReading, pen: Pen) -> str:
    title = shortened(column.title, _TITLE_WIDTH)
    return title if title == column.read_as else f"{title} {pen.pick('→', '>')} {column.read_as}"


def _style(column: ColumnReading) -> str:
    return BAD if column.is_rule_not_kept else "" if column.is_read else QUIET
