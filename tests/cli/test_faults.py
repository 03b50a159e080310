"""The files of tests/faults, each of a kind that is easy to read wrongly, from end to end."""

import json

import pytest

from portfolio.cli import main
from tests.support import ROOT

FAULTS = ROOT / "tests" / "faults"


@pytest.fixture
def solve(capsys):
    def run(command):
        name, *options = command.split()
        status = main(
            ["solve", str(FAULTS / name), *options, "--json", "-q", "--time-limit", "100"]
        )
        output, errors = capsys.readouterr()
        return json.loads(output) if status != 2 else errors

    return run


@pytest.mark.parametrize(
    ("command", "optimum"),
    [
        ("small-coordinates.tsp --couriers 2 --scale 100", 80),
        ("depot-first.dzn", 20),
        ("depot-first.dat --depot 1", 20),
        ("depot-size-zero.dzn", 141),
        ("closed-roads-inf.dat", 2298),
        ("exact-2d.tsp --couriers 2 --scale 100", 18363),
        ("constant-added.dat", 260445),
    ],
)
def test_the_right_optimum(solve, command, optimum):
    result = solve(command)
    assert (result["status"], result["objective"]) == ("optimal", optimum)


@pytest.mark.parametrize(
    ("command", "warning"),
    [
        ("decimal-degrees.tsp --couriers 1", "99 minutes: decimal degrees belong in a table"),
        ("small-coordinates.tsp --couriers 2", "--scale 100 keeps them"),
        ("exact-2d.tsp --couriers 2", "--scale 100 keeps two decimals"),
        ("service-scalar.dzn", "ignoring service_time"),
        ("limit-scalar.dzn", "ignoring max_distance"),
    ],
)
def test_a_doubtful_answer_carries_a_warning(solve, command, warning):
    assert warning in "".join(solve(command)["warnings"])


def test_sizes_that_include_the_depot_are_not_said_to_lack_it(solve):
    error = solve("depot-first.dat")
    assert "seem to include the depot" in error and "--depot 1" in error and "lacks" not in error
