"""A race on an instance that has only points."""

import numpy as np
import pytest

from portfolio import generate, solve
from portfolio.kernels.search.polisher import Polisher
from portfolio.problem.plan import check_plan, joined, trips_of
from portfolio.problem.start.greedy import greedy_plan
from portfolio.race.board import Board
from portfolio.race.result import WorkerState
from tests.support import without_matrix


def test_the_board_hands_the_points_on():
    dense = generate(4, 30, features="all")
    board = Board.create(without_matrix(dense), 1)
    shared = board.instance()
    board.close()
    assert shared.points is not None and (shared.matrix[:, :] == dense.matrix).all()


def test_workers_that_need_a_matrix_never_start_and_the_second_stage_runs():
    instance = without_matrix(generate(4, 60))
    result, start = solve(instance, 20, "cp,bnb"), greedy_plan(instance)
    for worker in result.workers:
        assert (worker.state, worker.cpu_seconds) == (WorkerState.SKIPPED, 0)
        assert "needs a full matrix" in worker.note
    assert 0 < result.lower_bound < result.objective == start.objective
    assert result.plan.beats(start, "balance") and not result.warnings


@pytest.mark.parametrize(
    ("couriers", "items", "features", "slack"),
    [(6, 40, "all", 1), (4, 200, "all", 1), (1, 700, "open", 1.05)],
)
def test_polishing_does_as_well_as_on_the_matrix(couriers, items, features, slack):
    dense, rng = generate(couriers, items, features=features), np.random.default_rng(0)
    rough = []
    for tour in greedy_plan(dense).tours:
        trips = [np.array(trip, int) for trip in trips_of(tour)]
        shaken = (t[(np.arange(len(t)) + rng.random(len(t)) * 8).argsort()] for t in trips)
        rough.append(joined([trip.tolist() for trip in shaken]))
    exact, ours = (
        check_plan(dense, Polisher(i).plan(rough)) for i in (dense, without_matrix(dense))
    )
    assert ours.total <= slack * exact.total < check_plan(dense, rough).total
