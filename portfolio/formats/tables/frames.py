"""DataFrames, known by their methods, since pandas is never imported."""

from __future__ import annotations

import numbers
from typing import Any

import numpy as np

from portfolio.formats.source import quoted
from portfolio.formats.tables.sheet import Origin, Row, Sheet, number_cell


def is_frame(value: object) -> bool:
    return all(hasattr(value, name) for name in ("columns", "index", "iloc", "isna"))


def frame_sheet(frame: Any, origin: Origin) -> Sheet:
    """An index that has a name, or that holds text, is a column like the others."""
    titles = [str(title).strip() for title in frame.columns]
    missing = frame.isna().to_numpy()
    columns = [
        [
            "" if is_missing else _cell(value)
            for value, is_missing in zip(frame.iloc[:, k].array, missing[:, k], strict=True)
        ]
        for k in range(len(titles))
    ]
    labels = list(frame.index)
    numbered = all(isinstance(label, numbers.Integral) for label in labels)
    title = "label" if frame.index.name is None else str(frame.index.name)
    if title not in titles and not (numbered and frame.index.name is None):
        titles.append(title)
        columns.append([_cell(label) for label in labels])
    rows = [Row("the header", titles)] + [
        Row(f"row {label if numbered else quoted(str(label))}", cells)
        for label, *cells in zip(labels, *columns, strict=True)
        if any(cells)
    ]
    return Sheet(origin, lambda: iter(rows))


def _cell(value: object) -> str:
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return " ".join(map(str, value))
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return number_cell(value)
    if hasattr(value, "total_seconds"):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value).strip()
