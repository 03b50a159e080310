"""TSPLIB and VRPLIB files."""

from __future__ import annotations

import re

import numpy as np

from portfolio.formats.contents import Contents
from portfolio.formats.node_tables import NodeTable, chosen_depot
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanner import Scanner, Span
from portfolio.formats.source import quoted
from portfolio.formats.tsplib_distances import METRICS, TRIANGLES
from portfolio.formats.tsplib_keywords import first_word, scan_keywords
from portfolio.formats.values import Values, read_count
from portfolio.problem.instance import MAX_COURIERS, MAX_ITEMS, MAX_VALUE, Ints
from portfolio.problem.nodes import depot_last

_FLEET_IN_COMMENT = r"(?i)\b(?:no\.?|number) of (?:trucks|vehicles)\s*[:=]?\s*(\d{1,9})\b"
_FLEET_IN_NAME = r"-k(\d{1,9})\b"


def read_tsplib(scanner: Scanner, options: ReadOptions) -> Contents:
    return _File(scanner, options).read()


class _File:
    def __init__(self, scanner: Scanner, options: ReadOptions) -> None:
        self.source, self.options = scanner.source, options
        self.fields = scan_keywords(scanner)
        self.nodes = read_count(self._required("DIMENSION"), "DIMENSION", 1, MAX_ITEMS + 1)
        self.weight_type = self._weight_type()

    def read(self) -> Contents:
        coordinates = self._coordinates()
        demands = self._node_table("DEMAND_SECTION", 1)
        ids = self._node_ids(coordinates, demands)
        order = depot_last(self.nodes, self._depot(ids))
        points = coordinates.points()[order] if coordinates else None
        sizes = self._sizes(demands, order)
        capacities = self._capacities()
        if points is None or self.weight_type == "EXPLICIT":
            distances = self._explicit_distances(np.argsort(order))
        else:
            metric, section = METRICS[self.weight_type], self.fields["NODE_COORD_SECTION"]
            distances = metric.matrix(points, self.options.scale, section)
            points = metric.on_the_map(points)
        return Contents(capacities, sizes, distances, points, tuple(ids[order].tolist()))

    def _required(self, keyword: str) -> Span:
        if keyword not in self.fields:
            raise self.source.error(f"{keyword} is missing")
        return self.fields[keyword]

    def _word(self, keyword: str) -> str:
        return first_word(self.fields[keyword]) if keyword in self.fields else ""

    def _weight_type(self) -> str:
        explicit = "EDGE_WEIGHT_SECTION" in self.fields
        if explicit and "EDGE_WEIGHT_TYPE" not in self.fields:
            return "EXPLICIT"
        span = self._required("EDGE_WEIGHT_TYPE")
        name = first_word(span)
        if name != "EXPLICIT" and name not in METRICS:
            raise span.error(f"not supported: EDGE_WEIGHT_TYPE {quoted(name)}")
        if name != "EXPLICIT" and explicit:
            raise span.error(f"the distances are ambiguous: {name} or EDGE_WEIGHT_SECTION")
        self._required("EDGE_WEIGHT_SECTION" if name == "EXPLICIT" else "NODE_COORD_SECTION")
        return name

    def _node_table(self, name: str, columns: int) -> NodeTable | None:
        span = self.fields.get(name)
        return NodeTable.read(name, span, self.nodes, columns) if span else None

    def _coordinates(self) -> NodeTable | None:
        metric = METRICS.get(self.weight_type)
        coordinates = self._node_table("NODE_COORD_SECTION", metric.dimensions if metric else 2)
        return coordinates or self._node_table("DISPLAY_DATA_SECTION", 2)

    def _node_ids(self, coordinates: NodeTable | None, demands: NodeTable | None) -> Ints:
        if coordinates and demands and not np.array_equal(coordinates.ids, demands.ids):
            stray = np.setdiff1d(demands.ids, coordinates.ids)[0]
            raise demands.values.span.error(f"node {stray} has a demand but no coordinates")
        table = coordinates or demands
        return table.ids if table else np.arange(1, self.nodes + 1)

    def _depot(self, ids: Ints) -> int:
        """The depot's index among `ids`: the first, unless the user or the file names another."""
        listed, chosen = self._listed_depot(ids), chosen_depot(ids, self.options.depot, self.source)
        if None not in (listed, chosen) and listed != chosen:
            self.source.notice(f"using --depot {ids[chosen]} instead of the file's {ids[listed]}")
        return (listed or 0) if chosen is None else chosen

    def _listed_depot(self, ids: Ints) -> int | None:
        span = self.fields.get("DEPOT_SECTION")
        if span is None:
            return None
        listed = Values(span).take(min(span.count, self.nodes + 2))
        depots = listed[listed != -1]
        if len(depots) > 1:
            raise span.error("not supported: several depots in DEPOT_SECTION")
        if len(depots) and depots[0] not in ids:
            raise span.error(f"the depot, {depots[0]:g}, is not one of the nodes", 0)
        return int(np.searchsorted(ids, depots[0])) if len(depots) else None

    def _sizes(self, demands: NodeTable | None, order: Ints) -> Ints:
        limited = "CAPACITY" in self.fields or "CAPACITY_SECTION" in self.fields
        if limited or "CVRP" in self._word("TYPE"):
            self._required("DEMAND_SECTION")
        if not limited and "CVRP" in self._word("TYPE"):
            self._required("CAPACITY")
        if demands is None or not limited:
            if demands:
                self.source.notice("ignoring DEMAND_SECTION: the file gives no capacity")
            return np.zeros(self.nodes - 1, np.int64)
        sizes = demands.amounts("demand")[order]
        if sizes[-1]:
            self.source.notice(f"ignoring the depot's demand of {sizes[-1]}")
        return sizes[:-1]

    def _capacities(self) -> Ints:
        single, section = self.fields.get("CAPACITY"), self.fields.get("CAPACITY_SECTION")
        if single and section:
            raise section.error("the capacities are ambiguous: CAPACITY or CAPACITY_SECTION")
        if section:
            vehicles = self._stated_fleet() or len(section.row_ends)
            if not 1 <= vehicles <= MAX_COURIERS:
                raise section.error(f"CAPACITY_SECTION must list 1 to {MAX_COURIERS} couriers")
            return NodeTable.read("CAPACITY_SECTION", section, vehicles, 1).amounts("capacity")
        capacity = read_count(single, "CAPACITY", 0, MAX_VALUE) if single else 0
        couriers = self.options.couriers or self._stated_fleet() or self._inferred_fleet()
        return np.full(couriers, capacity, np.int64)

    def _stated_fleet(self) -> int | None:
        span = self.fields.get("VEHICLES")
        return read_count(span, "VEHICLES", 1, MAX_COURIERS) if span else None

    def _inferred_fleet(self) -> int:
        for prefix, pattern in (("COMMENT", _FLEET_IN_COMMENT), ("NAME", _FLEET_IN_NAME)):
            for keyword, span in self.fields.items():
                if keyword.startswith(prefix) and (found := re.search(pattern, span.head())):
                    couriers = int(found[1])
                    taken = f"{couriers} couriers from {quoted(found[0])} in its {prefix}"
                    if not 1 <= couriers <= MAX_COURIERS:
                        raise span.error(f"{taken}; the limit is 1 to {MAX_COURIERS}")
                    self.source.notice(f"taking {taken}; --couriers M sets another number")
                    return couriers
        raise self.source.error(
            "the file does not say how many couriers there are: add --couriers M"
        )

    def _explicit_distances(self, places: Ints) -> Ints:
        layout = self._word("EDGE_WEIGHT_FORMAT") or "FULL_MATRIX"
        triangle = TRIANGLES.get(layout)
        if triangle is None and layout != "FULL_MATRIX":
            cause = f"not supported: EDGE_WEIGHT_FORMAT {quoted(layout)}"
            raise self.fields["EDGE_WEIGHT_FORMAT"].error(cause)
        span = self.fields["EDGE_WEIGHT_SECTION"]
        needed = triangle.count(self.nodes) if triangle else self.nodes**2
        if span.count != needed:
            raise span.error(
                f"too {'few' if span.count < needed else 'many'} numbers: EDGE_WEIGHT_SECTION has "
                f"{span.count:,}, and {self.nodes} nodes as {layout} need {needed:,}"
            )
        values = Values(span, self.options.scale)
        return triangle.matrix(values, places) if triangle else values.take_matrix(places)
