"""He and Hao's multiple-TSP files: `NAME METRIC NODES COURIERS`, then a line per node."""

from __future__ import annotations

import re

import numpy as np

from portfolio.formats.contents import Contents
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanning.node_tables import NodeTable, chosen_depot
from portfolio.formats.scanning.scanner import Scanner, Span, Stop
from portfolio.formats.source import quoted
from portfolio.formats.tsplib.distances import METRICS
from portfolio.problem.arguments.nodes import depot_last
from portfolio.problem.instance import MAX_COURIERS, MAX_POINT_ITEMS

_HEADER = (
    rf"\S++[ \t]++(?P<metric>{'|'.join(METRICS)})"
    r"(?:[ \t]++(?P<nodes>[0-9]{1,9}))??(?:[ \t]++(?P<couriers>[0-9]{1,9}))?[ \t]*+\n"
)
_EOF = Stop(re.compile(r"\bEOF\s*\Z"), hints="F")


def is_he_hao(head: str) -> bool:
    """Such a header could be the title of a file in the course's format, but for the next line."""
    return bool(re.match(_HEADER + r"\s*+[01](?:[ \t]++\S++){2,3}[ \t]*+\n\s*+[12][ \t]", head))


def read_he_hao(scanner: Scanner, options: ReadOptions) -> Contents:
    header = scanner.expect(_HEADER, "a header")
    span = scanner.span(_EOF, row_end="\n")
    # These benchmarks are defined on unrounded distances, whatever the header calls them.
    metric = METRICS[header["metric"].replace("EUC", "EXACT")]
    nodes = _count_nodes(span, metric.dimensions + 1, header["nodes"])
    table = NodeTable.read("the list of nodes", span, nodes, metric.dimensions)
    order = depot_last(nodes, chosen_depot(table.ids, options.depot, scanner.source) or 0)
    points = table.points()[order]
    couriers = options.couriers or _count_couriers(header, nodes, span)
    return Contents(
        np.zeros(couriers, np.int64),
        np.zeros(nodes - 1, np.int64),
        metric.distances(points, nodes - 1, options.scale, span),
        metric.on_the_map(points),
        tuple(table.ids[order].tolist()),
    )


def _count_nodes(span: Span, width: int, stated: str | None) -> int:
    """The rows decide. Some headers give no count, and some leave the depot out of it."""
    nodes = -(-span.count // width)
    if nodes > (most := MAX_POINT_ITEMS + 1):
        raise span.error(f"the file's {nodes:,} nodes are over the limit of {most:,}")
    span.check_rows(width, "the list of nodes")
    if stated is not None and nodes != int(stated):
        if nodes != int(stated) + 1:
            raise span.error(f"the header gives {int(stated):,} nodes, and the file has {nodes:,}")
        span.text.source.notice(f"reading all {nodes:,} nodes, though the header gives one fewer")
    return nodes


def _count_couriers(header: re.Match[str], nodes: int, span: Span) -> int:
    couriers = int(header["couriers"] or 0)
    may_count_nodes = header["nodes"] is None and couriers in (nodes, nodes - 1)
    if may_count_nodes or not 1 <= couriers <= MAX_COURIERS:
        cause = f"the header, {quoted(header[0].strip())}, does not give 1 to {MAX_COURIERS}"
        raise span.text.source.error(f"{cause} couriers: add --couriers M")
    return couriers
