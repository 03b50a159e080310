import csv
import itertools

import pytest
from ortools.sat.python import cp_model

from portfolio.formats import instance_files, read_instance
from tests.formats.samples import POINTS, VRPLIB, edit, is_sample, numbers, read, refusal
from tests.support import public_data

NO_FLEET = edit(POINTS, "VEHICLES : 2\n", "")


def two_nodes(metric, first, second):
    header = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\n"
    return f"{header}NODE_COORD_SECTION\n1 {first}\n2 {second}\n"


def shortest_circuit(distances):
    model = cp_model.CpModel()
    pairs = itertools.permutations(range(len(distances)), 2)
    arcs = [(i, j, model.new_bool_var("")) for i, j in pairs]
    model.add_circuit(arcs)
    model.minimize(sum(int(distances[i, j]) * used for i, j, used in arcs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value


def test_the_depot_moves_to_the_end():
    instance = read(POINTS)
    assert numbers(instance) == ([9, 9], [5, 6], [[0, 4, 3], [4, 0, 4], [3, 4, 0]])
    assert instance.node_ids == (2, 3, 1)
    assert instance.coordinates.tolist() == [[1.5, 2], [4, -1], [0, 0]]


def test_a_depot_in_the_middle():
    notices = []
    instance = read(edit(VRPLIB, "1\n-1", "3\n-1"), notices)
    assert instance.node_ids == (1, 2, 4, 3)
    assert instance.sizes.tolist() == [0, 14, 7]
    assert instance.distances[-1].tolist() == [64, 13, 38, 0]
    assert notices[0].endswith("ignoring the depot's demand of 11")


def test_rows_are_matched_by_node_number():
    shuffled = edit(POINTS, "1 0 0\n2 1.5 2", "2 1.5e0 2\n1 0 0")
    assert numbers(read(edit(shuffled, "2 5\n3 6", "3 6\n2 5"))) == numbers(read(POINTS))


@pytest.mark.parametrize(
    ("metric", "far", "rounded", "scaled"),
    [
        ("EUC_2D", "1.5 2", 3, 250),  # A half rounds up.
        ("EUC_3D", "1 1 1", 2, 173),
        ("CEIL_2D", "1 1", 2, 141),
        ("FLOOR_2D", "2 2", 2, 283),
        ("MAN_2D", "1.2 -2.2", 3, 340),
        ("MAX_2D", "1.2 -2.2", 2, 220),
        ("ATT", "10 0", 4, 316),  # The root of 100 / 10, rounded up.
        ("GEO", "0 0.30", 56, 5566),  # Half a degree of the equator.
        ("GEO", "0 -0.30", 56, 5566),
    ],
)
def test_each_metric_has_its_own_rounding_unless_scaled(metric, far, rounded, scaled):
    content = two_nodes(metric, " ".join("0" for _ in far.split()), far)
    assert read(content, couriers=1).distances.tolist() == [[0, rounded], [rounded, 0]]
    assert read(content, couriers=1, scale=100).distances[0, 1] == scaled


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("UPPER_ROW", "12 13 14 23 24 34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("LOWER_ROW", "12 13 23 14 24 34"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("UPPER_DIAG_ROW", "0 12 13 14 -1 23 24 0 34 1e99"),
        ("LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW", "0 12 -1 13 23 0 14 24 34 1e99"),
        ("UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"),
    ],
)
def test_triangles(layout, weights):
    content = f"DIMENSION: 4\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF"
    matrix = [[0, 23, 24, 12], [23, 0, 34, 13], [24, 34, 0, 14], [12, 13, 14, 0]]
    assert numbers(read(content, couriers=2)) == ([0, 0], [0, 0, 0], matrix)


@pytest.mark.parametrize(
    ("header", "couriers"),
    [("NAME : A-n3-k4", 4), ("NAME : A-n3-k4\nCOMMENT : a\nCOMMENT : (Min no of trucks: 5)", 5)],
)
def test_a_fleet_is_inferred_with_a_notice(header, couriers):
    content, notices = edit(NO_FLEET, "NAME : points", header), []
    assert read(content, couriers=7, notices=notices).couriers == 7
    assert notices == []
    assert read(content, notices).couriers == couriers
    assert f"taking {couriers} couriers" in notices[0]


def test_a_fleet_is_never_made_up():
    assert refusal(NO_FLEET).endswith("add --couriers M")


def test_costs_are_ignored_with_a_notice():
    notices = []
    assert is_sample(edit(VRPLIB, "EOF", "VEHICLES_FIXED_COST_SECTION\n1 5\n2 6"), notices=notices)
    assert "ignoring VEHICLES_FIXED_COST_SECTION" in notices[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("EOF", "TIME_WINDOW_SECTION\n1 0 9", "line 15: TIME_WINDOW_SECTION must have a row"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n-1", "line 15: not supported: FIXED_EDGES_SECTION"),
        ("EOF", "MAGIC_SECTION\n1", "line 15: not supported: MAGIC_SECTION"),
        ("VEHICLES", "RELEASE_TIME", "line 4: not supported: RELEASE_TIME"),
        ("CVRP", "SDVRP", "line 2: not supported: TYPE 'SDVRP' with no allowed clients (split"),
        ("EUC_2D", "XRAY1", "line 6: not supported: EDGE_WEIGHT_TYPE 'XRAY1'"),
        ("EOF", "DEPOT_SECTION\n7\n-1", "line 16: the depot, 7, is not one of the nodes"),
        (": 3", ": 20002", "line 3: DIMENSION, '20002', is over the limit of 20001"),
        (": 3", ": 20001", "line 7: NODE_COORD_SECTION has 3 rows instead of 20,001"),
        (": 2", ": 1001", "line 4: VEHICLES, '1001', is over the limit of 1000"),
        (": 9", ": 9 000", "line 5: CAPACITY must be one number"),
        ("1.5 2", "1.5", "line 9: row 2 of NODE_COORD_SECTION has 2 numbers instead of 3"),
        ("1.5", "1,5", "line 9: '1,5' is not a number: write it without thousands"),
        ("1.5", "east", "line 9: 'east' is neither a number nor a TSPLIB keyword"),
        ("1.5", "inf", "line 9: a coordinate is infinite"),
        ("1.5", "1e200", "line 7: a distance is over the limit"),
        ("3 4 -1", "2 4 -1", "line 10: NODE_COORD_SECTION lists 2 twice"),
        ("3 6", "4 6", "line 11: node 4 has a demand but no coordinates"),
        ("3 6", "3 -6", "line 14: the demand '-6' is negative"),
        ("VEHICLES", "CAPACITY", "line 5: CAPACITY is given twice"),
        ("DEMAND_SECTION", "EOF", "DEMAND_SECTION is missing"),
        ("CAPACITY : 9\n", "", "CAPACITY is missing"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, cause):
    assert refusal(edit(POINTS, old, new)).startswith(cause)


def test_a_capacity_with_no_demands_draws_a_notice(tmp_path):
    text = POINTS.partition("DEMAND_SECTION")[0].replace("CVRP", "TSP")
    (path := tmp_path / "town.tsp").write_text(text)
    with pytest.warns(UserWarning, match="the capacity has no effect"):
        assert not read_instance(path, scale=10).sizes.any()


def test_an_explicit_matrix_must_be_complete():
    assert refusal(edit(VRPLIB, " 38", "")).startswith("line 7: too few numbers")


@pytest.mark.parametrize("folder", ["vrplib", "mtsp", "course"])
def test_every_public_file_is_read(folder):
    files = instance_files(public_data(folder))
    assert len(files) >= 10
    for file in files:
        couriers = 1 if file.suffix.endswith("tsp") else None
        instance = read_instance(file, couriers=couriers, warn=lambda _: None)
        assert instance.sizes.sum() <= instance.capacities.sum()


def test_the_matrices_have_the_published_optima():
    folder = public_data("vrplib")
    for row in csv.DictReader((folder / "values.csv").read_text().splitlines()):
        instance = read_instance(folder / row["file"], couriers=1)
        assert shortest_circuit(instance.distances) == int(row["optimum"]), row["file"]
