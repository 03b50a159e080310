"""No time-out may pass for a proof of CBC's. A script in front of the program fakes time-outs."""

import pulp
import pytest

from portfolio.approaches.goal import Goal
from portfolio.approaches.local import LocalLink
from portfolio.approaches.mip.encoding import Mip
from portfolio.approaches.registry import parse
from portfolio.problem.routing import Routing
from tests.support import brute_force, random_instance

INSTANCE = random_instance(1, "symmetric")
OPTIMUM = brute_force(INSTANCE)
ROUTING = Routing(INSTANCE, OPTIMUM + 20)
REAL = f'exec "{pulp.PULP_CBC_CMD.pulp_cbc_path}" "$@"'


@pytest.fixture
def search(tmp_path, monkeypatch):
    """Runs a CBC that says `verdict` at once if it has a time limit, and else does `otherwise`."""

    def run(verdict, otherwise, kind=Goal):
        program = tmp_path / "cbc"
        program.write_text(
            "#!/bin/sh\nfor answer; do :; done\n"
            f'case "$*" in *" -seconds "*) echo "{verdict}" > "$answer"; exit; esac\n{otherwise}\n'
        )
        program.chmod(0o755)
        monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", str(program))
        link = LocalLink(INSTANCE, 600)
        goal = kind(link, 300, ROUTING.limit, ROUTING.measure)
        Mip(link, parse("mip:engine=cbc")).route(ROUTING)(goal)
        return goal

    return run


@pytest.mark.parametrize("verdict", ["Integer infeasible", "Infeasible", "Optimal"])
def test_the_false_verdict_of_a_timed_run_is_overruled(search, verdict):
    goal = search(f"{verdict} - objective value {OPTIMUM + 10}", REAL)
    assert (ROUTING.measure(goal.best), goal.refuted) == (OPTIMUM, OPTIMUM - 1)


def test_a_run_without_a_limit_is_killed_when_the_goal_is_over(search, tmp_path):
    started = tmp_path / "started"

    class UntilStarted(Goal):
        @property
        def seconds(self):
            return 0.0 if started.exists() else 300.0

    stuck = f'echo Infeasible > "$answer"; touch "{started}"; exec sleep 600'
    assert search("Infeasible", stuck, UntilStarted).refuted == -1
    assert started.exists()


def test_a_time_out_ends_the_turn_and_is_not_taken_for_giving_up(search):
    goal = search("Stopped on time (no integer solution - continuous used)", REAL)
    assert (goal.over, goal.refuted) == (True, -1)
