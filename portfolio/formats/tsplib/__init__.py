"""TSPLIB and VRPLIB files."""

from __future__ import annotations

import numpy as np

from portfolio.formats.contents import Contents
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanning.node_tables import NodeTable, chosen_depot
from portfolio.formats.scanning.scanner import Scanner, Span
from portfolio.formats.scanning.times import Times
from portfolio.formats.scanning.values import Values, read_count
from portfolio.formats.source import quoted
from portfolio.formats.tsplib.clock import read_windows, with_times
from portfolio.formats.tsplib.distances import METRICS, TRIANGLES
from portfolio.formats.tsplib.fleet import Vehicles
from portfolio.formats.tsplib.keywords import first_word, scan_keywords
from portfolio.formats.tsplib.skills import read_skills
from portfolio.problem.arguments.nodes import depot_last
from portfolio.problem.arrays import Ints
from portfolio.problem.fleet import MAX_BASES, MAX_ITEMS, MAX_POINT_ITEMS, MAX_UNITS, Cargo


def read_tsplib(scanner: Scanner, options: ReadOptions) -> Contents:
    return _File(scanner, options).read()


class _File:
    def __init__(self, scanner: Scanner, options: ReadOptions) -> None:
        self.source, self.options = scanner.source, options
        self.fields = scan_keywords(scanner)
        self.depots = self._listed_depots()
        items = MAX_ITEMS if "EDGE_WEIGHT_SECTION" in self.fields else MAX_POINT_ITEMS
        most = items + max(len(self.depots), 1)
        self.nodes = read_count(self._required("DIMENSION"), "DIMENSION", 1, most)
        self.weight_type = self._weight_type()

    def read(self) -> Contents:
        coordinates, scale = self._coordinates(), self.options.scale
        demands = self._node_table("DEMAND_SECTION", self._units())
        times = self._node_table("SERVICE_TIME_SECTION", 1)
        ids = self._node_ids(coordinates, demands, times)
        bases, home = self._bases(ids)
        order, items = depot_last(self.nodes, *bases), self.nodes - len(bases)
        points = coordinates.points()[order] if coordinates else None
        sizes = self._sizes(demands, order, items)
        vehicles = Vehicles(self.fields, self.source, self.options.couriers)
        skills, needs = read_skills(self.fields, vehicles, ids[order], items)
        windows = read_windows(self.fields.get("TIME_WINDOW_SECTION"), ids[order], scale)
        cargo = Cargo.of(sizes, self._service(times, order, items), needs).within(windows[:items])
        rows = {int(ids[base]): row for row, base in enumerate(bases, items)}
        fleet = vehicles.kinds(sizes.shape[1], rows, rows[int(ids[home])], skills)
        fleet = with_times(fleet, windows, self.fields, vehicles, scale)
        if points is None or self.weight_type == "EXPLICIT":
            distances = self._explicit_distances(np.argsort(order))
        else:
            metric, section = METRICS[self.weight_type], self.fields["NODE_COORD_SECTION"]
            distances = metric.distances(points, items, scale, section)
            points = metric.on_the_map(points)
        return Contents.of(fleet, cargo, distances, points, tuple(ids[order].tolist()))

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

    def _units(self) -> int:
        """As stated, or else as many as most rows of demands have."""
        if span := self.fields.get("DEMAND_DIMENSION"):
            return read_count(span, "DEMAND_DIMENSION", 1, MAX_UNITS)
        span = self.fields.get("DEMAND_SECTION")
        if span is None or span.count == 2 * self.nodes or not span.row_ends:
            return 1
        width = int(np.median(span.row_lengths))
        if width > MAX_UNITS + 1 and span.count == width * self.nodes:
            raise span.error(f"demands can be in 1 to {MAX_UNITS} units, not {width - 1}")
        return width - 1 if 2 <= width <= MAX_UNITS + 1 else 1

    def _node_ids(
        self, coordinates: NodeTable | None, demands: NodeTable | None, times: NodeTable | None
    ) -> Ints:
        table = coordinates or demands or times
        if table is None:
            return np.arange(1, self.nodes + 1)
        for other, what in ((demands, "a demand"), (times, "a service time")):
            if other and len(strays := np.setdiff1d(other.ids, table.ids)):
                lack = "coordinates" if coordinates else "demand"
                raise other.values.span.error(f"node {strays[0]} has {what} but no {lack}")
        return table.ids

    def _listed_depots(self) -> list[float]:
        span = self.fields.get("DEPOT_SECTION")
        if span is None:
            return []
        listed = Values(span).take(min(span.count, MAX_BASES + 2))
        depots: list[float] = listed[listed != -1].tolist()
        if len(depots) > MAX_BASES or span.count > len(listed):
            raise span.error(f"DEPOT_SECTION may list {MAX_BASES} depots at most")
        return depots

    def _bases(self, ids: Ints) -> tuple[list[int], int]:
        """The depots' indices among `ids`, and that of the one where couriers start by default."""
        listed: list[int] = []
        for index, depot in enumerate(self.depots):
            span, base = self.fields["DEPOT_SECTION"], int(np.searchsorted(ids, depot))
            if depot not in ids:
                raise span.error(f"the depot, {depot:g}, is not one of the nodes", index)
            if base in listed:
                raise span.error(f"DEPOT_SECTION lists {depot:g} twice", index)
            listed.append(base)
        chosen = chosen_depot(ids, self.options.depot, self.source)
        if len(listed) > 1:
            return listed, self._home(ids, listed, chosen)
        if listed and chosen not in (None, *listed):
            self.source.notice(
                f"using --depot {ids[chosen]} instead of the file's {ids[listed[0]]}"
            )
        depot = next(iter(listed), 0) if chosen is None else chosen
        return [depot], depot

    def _home(self, ids: Ints, listed: list[int], chosen: int | None) -> int:
        span, housed = self.fields["DEPOT_SECTION"], "VEHICLES_DEPOT_SECTION" in self.fields
        if chosen is not None and (housed or chosen not in listed):
            why = "VEHICLES_DEPOT_SECTION names the starts" if housed else "it is not listed here"
            raise span.error(f"--depot {ids[chosen]} cannot apply to several depots: {why}")
        if chosen is None and not housed:
            self.source.notice(
                f"all couriers start at node {ids[listed[0]]}, the first of {len(listed)} depots: "
                "the file has no VEHICLES_DEPOT_SECTION"
            )
        return listed[0] if chosen is None else chosen

    def _sizes(self, demands: NodeTable | None, order: Ints, items: int) -> Ints:
        limited = "CAPACITY" in self.fields or "CAPACITY_SECTION" in self.fields
        if demands is None and "CVRP" in self._word("TYPE"):  # most likely it is cut short
            raise self.source.error("DEMAND_SECTION is missing: add it, or make the TYPE TSP")
        if limited and demands is None:
            self.source.notice("the capacity has no effect: the file has no DEMAND_SECTION")
        if not limited and "CVRP" in self._word("TYPE"):
            self._required("CAPACITY")
        if demands is None or not limited:
            if demands:
                self.source.notice("ignoring DEMAND_SECTION: the file gives no capacity")
            return np.zeros((items, 1), np.int64)
        sizes = demands.amounts("demand")[order]
        if sizes[items:].any():
            self.source.notice(f"ignoring the depot's demand of {sizes[items:].max()}")
        return sizes[:items]

    def _service(self, table: NodeTable | None, order: Ints, items: int) -> Ints | None:
        single, scale = self.fields.get("SERVICE_TIME"), self.options.scale
        if single and table:
            raise single.error("the service times are ambiguous: SERVICE_TIME or its section")
        if single:
            if single.count != 1:
                raise single.error(f"SERVICE_TIME must be one number, not {quoted(single.head())}")
            time = Times(single, Values(single).take(1), scale).at(slice(1), "service time")
            return np.repeat(time, items)
        if table is None:
            return None
        listed = Times(table.values.span, table.rows, scale).at(slice(1, None, 2), "service time")
        times = listed[table.order][order]
        if times[items:].any():
            self.source.notice("ignoring the depot's service time: only items have one")
        return times[:items]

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
