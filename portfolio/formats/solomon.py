"""Solomon's files, and Gehring and Homberger's: a fleet, then a line per node with its window."""

import re

import numpy as np

from portfolio.formats.contents import Contents
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanning.node_tables import NodeTable, chosen_depot
from portfolio.formats.scanning.scanner import Scanner, Stop
from portfolio.formats.scanning.times import Times
from portfolio.formats.scanning.values import Values, read_count
from portfolio.formats.tsplib.distances import METRICS
from portfolio.problem.arguments.nodes import depot_last
from portfolio.problem.fleet import MAX_COURIERS, MAX_POINT_ITEMS, Cargo, Kind

_FLEET = r"(?i)(?:.*\n\s*+)??VEHICLES?\s++NUMBER[ \t]++CAPACITY[ \t]*+\n"
_NODES = r"(?i)CUSTOMERS?\s++CUST.*"
_LINE_END = Stop.at("\n")
_WIDTH, _SIZE, _WINDOW, _SERVICE = 7, 3, 4, 6


def is_solomon(head: str) -> bool:
    return bool(re.match(_FLEET, head))


def read_solomon(scanner: Scanner, options: ReadOptions) -> Contents:
    """The distances are unrounded, and the depot's window is the shift."""
    scanner.expect(_FLEET, "a header")
    scanner.skip()
    count = scanner.span(Stop.at(" \t\n"))
    couriers = options.couriers or read_count(count, "the number of vehicles", 1, MAX_COURIERS)
    capacity = read_count(scanner.span(_LINE_END), "the capacity", 0, 10**12)
    scanner.expect(_NODES, "CUSTOMER, and the titles of its columns")
    span = scanner.span(None, row_end="\n")
    nodes, most = -(-span.count // _WIDTH), MAX_POINT_ITEMS + 1
    if not 1 <= nodes <= most:
        raise span.error(f"there must be 1 to {most:,} nodes, not {nodes:,}")
    span.check_rows(_WIDTH, "the list of customers")
    table = NodeTable.read("the list of customers", span, nodes, _WIDTH - 1)
    order = depot_last(nodes, chosen_depot(table.ids, options.depot, scanner.source) or 0)
    rows, times = table.order[order], Times(span, table.rows, options.scale)
    sizes = Values(span).whole(table.rows[:, _SIZE], "demand", _SIZE, _WIDTH)[rows]
    service = times.at(slice(_SERVICE, None, _WIDTH), "service time")[rows]
    *windows, (shift,) = (times.windows(at, at + 2) for at in (rows * _WIDTH + _WINDOW).tolist())
    if sizes[-1] or service[-1]:
        scanner.source.notice("ignoring the depot's demand and service time: only items have them")
    if not np.isfinite(points := table.rows[rows, 1:3]).all():
        raise span.error("a coordinate is infinite")
    depot = nodes - 1
    kind = Kind((capacity,), depot, depot, shift_start=shift[0], shift_end=shift[1])
    return Contents.of(
        [kind] * couriers,
        Cargo.of(sizes[:-1], service[:-1]).within(windows),
        METRICS["EXACT_2D"].distances(points, depot, options.scale, span),
        points,
        tuple(table.ids[order].tolist()),
    )
