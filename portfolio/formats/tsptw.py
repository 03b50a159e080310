"""Files for one courier with time windows: the number of nodes, a matrix, and a window for each."""

import re

import numpy as np

from portfolio.formats.contents import Contents
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanning.node_tables import chosen_depot
from portfolio.formats.scanning.scanner import Scanner, Stop
from portfolio.formats.scanning.times import Times
from portfolio.formats.scanning.values import Values, read_count
from portfolio.problem.arguments.nodes import depot_last
from portfolio.problem.fleet import MAX_ITEMS, Cargo, Kind


def is_tsptw(head: str) -> bool:
    """In the course's format, as many numbers would start with one item fewer than couriers."""
    found = re.match(r"([0-9]{1,5})[ \t]*+\n\s*+([^\n]++)\n\s*+([^\n]++)", head)
    if found is None:
        return False
    nodes, first_row = int(found[1]), found[2].split()
    return 1 < nodes == len(first_row) == len(found[3].split()) and first_row[0] != str(nodes - 1)


def read_tsptw(scanner: Scanner, options: ReadOptions) -> Contents:
    """The first node is the depot, and its window the shift. The matrix holds the service times."""
    nodes = read_count(scanner.span(Stop.at("\n")), "the number of nodes", 2, MAX_ITEMS + 1)
    span = scanner.span(None, row_end="\n")
    if span.count != (needed := nodes * (nodes + 2)):
        cause = f"{nodes} nodes need {needed:,} numbers, for a matrix and their time windows"
        raise span.error(f"{cause}, and there are {span.count:,}")
    order = depot_last(nodes, chosen_depot(np.arange(nodes), options.depot, scanner.source) or 0)
    values = Values(span, options.scale)
    distances = values.take_matrix(np.argsort(order))
    times = Times(span, values.take(2 * nodes), options.scale, first=nodes * nodes)
    *windows, (shift,) = (times.windows(2 * node, 2 * node + 2) for node in order.tolist())
    kind = Kind((0,), nodes - 1, nodes - 1, shift_start=shift[0], shift_end=shift[1])
    cargo = Cargo.of(np.zeros(nodes - 1, np.int64)).within(windows)
    fleet = [kind] * (options.couriers or 1)
    return Contents.of(fleet, cargo, distances, None, tuple(order.tolist()))
