import random
import re
from fractions import Fraction

import pytest

from portfolio import Courier, InputError, Instance
from portfolio.formats.export.vrplib import vrplib_lines
from portfolio.problem.features import SUMS, Feature
from portfolio.problem.fleet import UNLIMITED, Kind
from tests.fleets import NO_CLOCK, random_fleet, random_mix
from tests.formats.samples import MATRIX, POINTS, edit, read, refusal

FLEET = """\
NAME : fleet
TYPE : MDVRP
DIMENSION : 5
VEHICLES : 2
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 9 0
3 3 4
4 6 8
5 9 4
DEMAND_SECTION
1 0 0
2 0 0
3 5 1
4 6 2
5 7 3
SERVICE_TIME_SECTION
1 0
2 0
3 10
4 20
5 30
CAPACITY_SECTION
1 12 inf
2 20 6
VEHICLES_DEPOT_SECTION
2 1
1 2
VEHICLES_END_DEPOT_SECTION
1 1
2 -1
VEHICLES_SPEED_SECTION
1 0.7
2 2
VEHICLES_MAX_STOPS_SECTION
1 inf
2 2
VEHICLES_RELOAD_DEPOT_SECTION
1 2
2
VEHICLES_SKILLS_SECTION
1 cold lift
2
REQUIRED_SKILLS_SECTION
4 cold
DEPOT_SECTION
1
2
-1
EOF
"""


def written(instance):
    return "".join(f"{line}\n" for line in vrplib_lines(instance))


def adding(section):
    return edit(POINTS, "EOF", section)


def test_every_section_means_what_it_says():
    notices = []
    instance = read(FLEET, notices)
    assert instance.fleet == (
        Kind((12, UNLIMITED), 4, 3, Fraction(7, 10), frozenset({"cold", "lift"}), None, True),
        Kind((20, 6), 3, None, Fraction(2), frozenset(), 2, False),
    )
    assert instance.node_ids == (3, 4, 5, 1, 2)
    assert instance.sizes.tolist() == [[5, 1], [6, 2], [7, 3]]
    assert instance.service.tolist() == [10, 20, 30]
    assert instance.needs == (set(), {"cold"}, set())
    assert instance.distances[3].tolist() == [5, 10, 10, 0, 9]
    assert instance.features == SUMS and notices == []


def test_the_scale_multiplies_service_times():
    assert read(edit(FLEET, "3 10", "3 1.26"), scale=10).service.tolist() == [13, 200, 300]
    assert read(adding("SERVICE_TIME : 2.5"), scale=2).service.tolist() == [5, 5]


def test_the_type_can_open_the_tours_or_allow_reloads():
    assert {kind.end for kind in read(edit(POINTS, "CVRP", "OVRP")).fleet} == {None}
    assert read(edit(POINTS, "CVRP", "MTVRP")).features == {Feature.RELOADS}


def test_one_capacity_in_several_units():
    content = edit(edit(POINTS, ": 9", ": 9 4"), "1 0\n2 5\n3 6", "1 0 0\n2 5 1\n3 6 2")
    assert read(content).capacities.tolist() == [[9, 4], [9, 4]]
    assert read(edit(content, "EOF", "DEMAND_DIMENSION : 2")).units == 2


def test_allowed_clients_become_skills():
    content = adding("VEHICLES_ALLOWED_CLIENTS_SECTION\n2 3\n1 1 2 3")
    assert read(edit(content, "CVRP", "SDVRP")).skilled.tolist() == [[True, True], [False, True]]
    assert not read(adding("VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 3 2")).features


def test_couriers_without_a_depot_start_at_the_first_or_the_chosen_one():
    content, notices = edit(adding("DEPOT_SECTION\n2\n1\n-1"), "2 5", "2 0"), []
    instance = read(content, notices)
    assert instance.node_ids == (3, 2, 1) and instance.starts.tolist() == [1, 1]
    assert "all couriers start at node 2" in notices[0]
    assert read(content, depot=1).starts.tolist() == [2, 2]
    assert "--depot 3 cannot apply" in refusal(content, depot=3)


def test_a_service_time_at_a_depot_is_not_dropped_in_silence():
    notices = []
    read(edit(FLEET, "2 0\n3 10", "2 4\n3 10"), notices)
    assert "ignoring the depot's service time" in notices[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("3 10", "3 1.5", "line 21: the service time '1.5' is not a whole number: --scale"),
        ("3 10", "3 -1", "line 21: the service time '-1' is negative"),
        ("3 10", "3 inf", "line 21: the service time 'inf' is over the limit"),
        ("3 10", "9 10", "line 18: node 9 has a service time but no coordinates"),
        ("EOF", "SERVICE_TIME : 3", "line 51: the service times are ambiguous"),
        ("4 6 2", "4 6", "line 16: row 4 of DEMAND_SECTION has 2 numbers instead of 3"),
        ("4 6 2", "4 6 inf", "line 16: the demand 'inf' is over the limit"),
        ("2 20 6", "2 20", "line 26: row 2 of CAPACITY_SECTION has 2 numbers instead of 3"),
        ("2 1\n1 2", "2 3\n1 2", "line 28: '3' in VEHICLES_DEPOT_SECTION is not a depot"),
        ("2 -1", "2 0", "line 32: '0' in VEHICLES_END_DEPOT_SECTION is not a depot"),
        ("MDVRP", "OVRP", "line 30: the ends are ambiguous"),
        ("1 0.7", "1 0", "line 34: '0' is not a speed from"),
        ("1 0.7", "3 0.7", "has a vehicle 3, which another section lacks"),
        ("1 inf\n2 2", "1 inf\n2 2.5", "line 38: the number of stops '2.5' is not a whole"),
        ("1 2\n2\n", "1 2 1\n2\n", "line 40: not supported: VEHICLES_RELOAD_DEPOT_SECTION with"),
        ("1 2\n2\n", "1 2\n", "line 39: VEHICLES_RELOAD_DEPOT_SECTION has 1 rows instead of 2"),
        ("EOF", "VEHICLES_MAX_RELOADS : 2", "VEHICLES_MAX_RELOADS (a limit on reloads)"),
        ("EOF", "VEHICLES_MAX_DURATION : 2 3", "VEHICLES_MAX_DURATION must be one number"),
        ("cold lift", "cold,lift", "line 43: only spaces may separate skills"),
        ("lift\n2", "lift\n1", "line 44: VEHICLES_SKILLS_SECTION lists 1 twice"),
        ("4 cold", "cold", "line 46: a row of skills must start with its number"),
        ("4 cold", "9 cold", "line 46: 9 in REQUIRED_SKILLS_SECTION is not one of the nodes"),
        ("4 cold", "1 cold", "line 46: node 1 is a depot, and can need no skill"),
        ("1\n2\n-1", "1\n1\n-1", "line 49: DEPOT_SECTION lists 1 twice"),
        ("EOF", "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3\n2 8", "line 53: the allowed client 8 is"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, cause):
    assert cause in refusal(edit(FLEET, old, new))


@pytest.mark.parametrize("seed", range(20))
def test_any_instance_reads_back(seed):
    alone = random_fleet(seed, [NO_CLOCK[seed % len(NO_CLOCK)]])
    for instance in (alone, random_mix(seed, closed=0.1)):
        again = read(written(instance))
        assert again.fingerprint == instance.fingerprint and again.fleet == instance.fleet


def test_awkward_skills_speeds_and_names_read_back():
    skills = ["two words", "#1", "EOF", "DEPOT_SECTION", "a:b", "skill-1", "kühl", ""]
    fleet = [Courier(speed=Fraction(16381, 16383), skills=skills[:5]), Courier(7, skills=skills)]
    needs = [skills[:2], skills[5:6], skills[2:]]
    instance = Instance(fleet, [1, 2, 3], MATRIX, needs=needs, name="a\nEOF /*", scale=3)
    again = read(written(instance))
    assert again.fingerprint == instance.fingerprint
    assert len(again.fleet[1].skills) == len(skills) and "kühl" in again.needs[2]


@pytest.mark.filterwarnings("error")
def test_a_damaged_file_is_an_instance_that_reads_back_or_an_input_error():
    content = edit(FLEET, "EOF", "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3 4\n2 3 5\nEOF")
    rng, tokens = random.Random(0), re.findall(r"\S+|\s", content)
    spare = [*sorted(set(tokens)), *["", "\n", "-inf", "nan", "1e999", "0.5", "9" * 30] * 3]
    outcomes = set()
    for _ in range(200):
        damaged = list(tokens)
        for _ in range(rng.randint(1, 2)):
            start = rng.randrange(len(tokens))
            damaged[start : start + rng.choice((0, 1, 1, 1, 8))] = [rng.choice(spare)]
        try:
            instance = read("".join(damaged), scale=rng.choice((None, None, 0.1, 1e300)))
        except InputError as error:
            assert str(error).isprintable() and len(str(error)) < 1000
            outcomes.add("refused")
        else:
            assert read(written(instance)).fingerprint == instance.fingerprint
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
