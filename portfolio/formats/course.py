"""The course's format: m, n, m capacities, n sizes, and n+1 rows of distances, the depot last."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.capacities import finite_capacities
from portfolio.formats.contents import Contents, numbered_nodes
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanning.node_tables import chosen_depot, sizes_include_depot
from portfolio.formats.scanning.scanner import Scanner, Span, Stop
from portfolio.formats.scanning.values import NUMBER, Values, read_count
from portfolio.formats.source import quoted
from portfolio.problem.arguments.nodes import depot_last
from portfolio.problem.instance import CLOSED, MAX_COURIERS, MAX_ITEMS, Instance

SEPARATORS = ',;"'
MAX_TITLE_LINES = 5

_WORD_END = Stop.at(SEPARATORS + "".join(map(chr, range(ord(" ") + 1))))
_SETTING = r"[=:]\s*+\d|(?i:depot|origin|service|limit|max|speed).*\d"
"""What makes a title look as if it meant to change the problem."""
_SMALL_FILE_WORDS = 1_000_000
_SAMPLE_LENGTH = 1 << 18


def course_lines(instance: Instance) -> Iterator[str]:
    """The lines of the instance's file, each with its line end."""
    yield f"{instance.couriers}\n{instance.items}\n"
    for row in (np.array(finite_capacities(instance)), instance.sizes, *instance.distances):
        yield " ".join(map(str, row.tolist())).replace(str(CLOSED), "inf") + "\n"


def read_course(scanner: Scanner, options: ReadOptions) -> Contents:
    title = _skip_title(scanner)
    header_line = scanner.line
    try:
        couriers = _read_header(scanner, "the number of couriers", 1, MAX_COURIERS)
        items = _read_header(scanner, "the number of items", 0, MAX_ITEMS)
        body = scanner.span(None, SEPARATORS, row_end="\n")
        sized = _nodes_with_sizes(body, couriers, items)
        if sized is None:
            _check_layout(body, couriers, items, header_line)
        elif options.depot is None:
            raise _depot_error(body, couriers, items, sized)
    except InputError as error:
        # A header with a slip of the pen looks like a title, and then the fault shows later.
        raise InputError(f"{error}{title}") from None
    _check_thousands(body)
    nodes = sized or items + 1
    depot = chosen_depot(np.arange(1, nodes + 1), options.depot, scanner.source)
    order = depot_last(nodes, nodes - 1 if depot is None else depot)
    values = Values(body, options.scale)
    capacities = values.take_whole(couriers, "capacity")
    sizes = values.take_whole(sized or items, "size")
    if sized:
        if size := sizes[order[-1]]:
            cause = f"node {options.depot} has the size {size}, and a depot's must be 0"
            raise body.error(cause, couriers + order[-1])
        sizes = sizes[order[:-1]]
    distances = values.take_matrix(np.argsort(order))
    return Contents(capacities, sizes, distances, node_ids=numbered_nodes(order))


def _nodes_with_sizes(body: Span, couriers: int, items: int) -> int | None:
    """The number of nodes, if there are as many sizes. The header may count the depot or not."""
    for nodes in (items, items + 1):
        if nodes and body.count == couriers + nodes + nodes**2:
            lengths = body.row_lengths
            one_per_row = _has_a_row_per_line(lengths) and lengths[2:].count(nodes) > nodes / 2
            if nodes == items or lengths[:2] == [couriers, nodes] or not one_per_row:
                return nodes
    return None


def _depot_error(body: Span, couriers: int, items: int, nodes: int) -> InputError:
    """Adding a row at the end, or dropping a size, would silently make another node the depot."""
    sizes = Values(body).take(couriers + nodes)[couriers:]
    if nodes == items and sizes.all():
        return body.error(
            f"the matrix is {items} by {items} and lacks the depot: {items} items need "
            f"{items + 1} by {items + 1}, with the depot last or named by --depot",
            couriers + items,
        )
    if sizes.all():
        cause = f"too many numbers: expected {items:,} sizes, found {nodes:,}, and none is 0"
        return body.error(f"{cause} as the depot's would be", couriers)
    return body.error(sizes_include_depot(np.flatnonzero(sizes == 0).tolist(), nodes), couriers)


def _skip_title(scanner: Scanner) -> str:
    """Skip whole lines of text, digits and all, and return a remark on them for error messages."""
    remark = ""
    for _ in range(MAX_TITLE_LINES):
        scanner.skip(SEPARATORS)
        line = scanner.peek().partition("\n")[0]
        if not _is_title(line):
            break
        remark = remark or f" (line {scanner.line}, {quoted(line.strip())}, was taken as a title)"
        if re.search(_SETTING, line):
            scanner.source.notice(f"ignoring the title {quoted(line.strip())}")
        scanner.span(Stop.at("\n"))
    return remark


def _is_title(line: str) -> bool:
    """Whether one of the first three words is text. Further on, text is a fault in the data."""
    words = re.findall(f"[^\0- {SEPARATORS}]+", line)
    return not all(re.fullmatch(NUMBER, word) for word in words[:3])


def _read_header(scanner: Scanner, what: str, lowest: int, highest: int) -> int:
    line = scanner.line
    if not scanner.skip(SEPARATORS):
        raise scanner.source.error(f"the file ends before {what}", line)
    return read_count(scanner.span(_WORD_END), what, lowest, highest)


def _check_layout(body: Span, couriers: int, items: int, header_line: int) -> None:
    expected = [couriers, items, *[items + 1] * (items + 1)]
    if _follows_a_number_as_title(body.row_lengths, items):
        cause = "a number too many stands above the header: put # before it if it is a title"
        raise body.text.source.error(cause, header_line)
    if body.count != sum(expected):
        raise _count_error(body, couriers, items)
    if _has_shifted_numbers(body.row_lengths, expected):
        raise _row_error(body, expected) or body.error("the rows differ in length")


def _follows_a_number_as_title(lengths: list[int], second_number: int) -> bool:
    """Whether the lines make a clean file in which the second number counts the couriers."""
    items = len(lengths) - 4
    return items > 0 and lengths == [1, second_number, items, *[items + 1] * (items + 1)]


def _has_shifted_numbers(lengths: list[int], expected: list[int]) -> bool:
    """Whether a long row makes up for a short one, in a file that is clearly not wrapped."""
    if len(lengths) != len(expected) or lengths == expected or 0 in expected:
        return False
    if lengths[2:] == expected[2:]:
        return len(set(lengths)) > 1
    right_rows = lengths[2:].count(expected[2])
    return lengths[:2] == expected[:2] and 2 * right_rows >= expected[2]


def _count_error(body: Span, couriers: int, items: int) -> InputError:
    """The likeliest cause of a wrong number of numbers."""
    if body.count <= _SMALL_FILE_WORDS:
        Values(body).take(body.count)  # A word that is no number is the better explanation.
    expected = [couriers, items, *[items + 1] * (items + 1)]
    needed = sum(expected)
    if _has_a_row_per_line(body.row_lengths) and (error := _row_error(body, expected)):
        return error
    counts = (
        f"the header (m = {couriers}, n = {items}) calls for {needed:,} after it, "
        f"and the file has {body.count:,}"
    )
    if body.count < needed:
        return body.error(f"too few numbers: {counts}", max(body.count - 1, 0))
    return body.error(f"too many numbers: {counts}{_separator_hint(body)}", needed)


def _has_a_row_per_line(lengths: list[int]) -> bool:
    """Whether the lines below the sizes look like a square matrix, or the top of one."""
    if len(lengths) < 3:
        return False
    width, _ = Counter(lengths[2:]).most_common(1)[0]
    return len(lengths) - 2 <= width + 1


def _row_error(body: Span, expected: list[int]) -> InputError | None:
    for row, (found, wanted) in enumerate(zip(body.row_lengths, expected, strict=False)):
        if found != wanted:
            what = ("capacities", "sizes", f"distances in row {row - 1} of the matrix")[min(row, 2)]
            amount, hint = ("many", _separator_hint(body)) if found > wanted else ("few", "")
            cause = f"too {amount} numbers: expected {wanted:,} {what}, found {found:,}{hint}"
            return body.row_error(cause, row)
    return None


def _separator_hint(body: Span) -> str:
    sample = body.head(_SAMPLE_LENGTH)
    if re.search(r"\d,\d", sample):
        return (
            "; a comma separates numbers, so drop thousands separators and write a decimal "
            "comma as a point (fractions then need --scale K)"
        )
    if re.search(r"\d 0\d\d\b", sample) or (re.search(r"\d \d{3}\b", sample) and ";" in sample):
        return "; a space separates numbers, so drop thousands separators"
    return ""


def _check_thousands(body: Span) -> None:
    """Refuse 2.000 where no other number shows whether the point marks decimals or thousands."""
    sample = body.head(_SAMPLE_LENGTH)
    suspect = re.search(r"\b\d{1,3}\.000\b", sample) if ".000" in sample else None
    if suspect and not re.search(r"\.(?!000\b)|\b0\.|\d{4}\.", sample):
        word = suspect[0]
        raise body.error(
            f"{quoted(word)} is ambiguous, as its point may be a thousands separator: "
            f"write {word[:-4]} or {word.replace('.', '')}",
            len(re.findall(f"[^\0- {SEPARATORS}]+", sample[: suspect.start()])),
        )
