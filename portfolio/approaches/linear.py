"""Linear programs in HiGHS that grow by rows and columns, and are solved again from their basis."""

from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from portfolio.problem.arrays import Floats


def new_lp() -> Any:
    lp: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {
        "output_flag": False,
        "threads": 1,
        "presolve": "off",
        "simplex_dual_edge_weight_strategy": 1,  # Devex, which costs nothing to start again
        "simplex_scale_strategy": 0,
    }
    for name, value in options.items():
        lp.setOptionValue(name, value)
    return lp


def add_rows(lp: Any, rows: Floats, lower: ArrayLike, upper: ArrayLike) -> None:
    lp.addRows(len(rows), *_doubles(lower, upper), *_sparse(rows))


def add_columns(
    lp: Any, columns: Floats, costs: ArrayLike, lower: ArrayLike, upper: ArrayLike
) -> None:
    lp.addCols(len(columns), *_doubles(costs, lower, upper), *_sparse(columns))


def _doubles(*lists: ArrayLike) -> list[Floats]:
    return [np.asarray(values, float) for values in lists]


def _sparse(lines: Floats) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Floats]:
    line, place = lines.nonzero()
    starts = line.searchsorted(np.arange(len(lines)))
    return len(line), starts.astype(np.int32), place.astype(np.int32), lines[line, place]
