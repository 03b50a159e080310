"""The benchmark formats that have a clock."""

import pytest

from portfolio import generate
from portfolio.cli import main
from portfolio.formats import read_instance
from tests.formats.samples import SOLOMON, TIMED_POINTS, TSPTW, edit, read, refusal


def test_solomons_format():
    day = read(SOLOMON, scale=10)
    assert day.windows == (((200, 800),), ((0, 5000),))
    assert (day.service.tolist(), day.sizes.tolist()) == ([300, 100], [10, 20])
    assert day.distances[2].tolist() == [50, 14, 0]
    assert [(kind.capacity, kind.shift_end) for kind in day.fleet] == [((50,), 9000)] * 2


def test_the_format_for_one_courier():
    day = read(TSPTW)
    assert day.distances.tolist() == [[0, 4, 6], [3, 0, 8], [5, 7, 0]]
    assert day.windows == (((10, 20),), ((30, 40),))
    assert (day.couriers, day.fleet[0].shift_end) == (1, 100)


def test_vrplibs_sections():
    day = read(TIMED_POINTS)
    assert day.windows == (((5, 9), (20, 30)), ((0, 50),))
    first, second = day.fleet
    assert (first.shift_start, first.leave_by, first.shift_end, first.rest) == (1, 2, 90, (3, 4, 5))
    assert (second.rest, second.max_length, second.start_hours) == (None, 70, ((0, 99),))


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (edit(SOLOMON, "20        80", "90        80"), "line 11: a time window ends before it"),
        (edit(SOLOMON, "80         30", "80"), "line 11"),
        (edit(TSPTW, "30 40", "30"), "3 nodes need 15 numbers"),
        (edit(TSPTW, "10 20", "10.5 20"), "line 6: the time '10.5' is not a whole number"),
        (edit(TIMED_POINTS, "20 30", "20"), "each of two times"),
        (edit(TIMED_POINTS, "VEHICLES_MAX_DURATION", "DISTANCE"), "DISTANCE with time windows"),
    ],
    ids=lambda value: value[:12],
)
def test_a_fault_is_named(content, error):
    assert error in refusal(content)


@pytest.mark.parametrize("seed", range(3))
def test_a_generated_day_reads_back(tmp_path, seed):
    features, path = "all,clock,reload_times", tmp_path / "day.vrp"
    options = f"--couriers 4 --items 20 --seed {seed} --features {features}"
    assert main(["generate", *options.split(), "-o", str(path)]) == 0
    day = generate(4, 20, seed, features=features)
    assert day.has_times_of_day and read_instance(path).fingerprint == day.fingerprint
