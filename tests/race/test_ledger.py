import pytest

from portfolio import Instance, Status
from portfolio.approaches.contract import NO_LIMIT
from portfolio.problem.plan import PlanError
from portfolio.race.ledger import Ledger

# Three items on a line, at 1, 2 and 5 from the depot. The optimum is the trip to the last: 10.
PLACES = [1, 2, 5, 0]
LINE = Instance([9, 9, 9], [1, 1, 1], [[abs(a - b) for b in PLACES] for a in PLACES])
OF_12, OF_10, OF_10_TIDIER = [[1, 0, 2], [], []], [[2], [0], [1]], [[0, 1, 2], [], []]


def moves(ledger):
    return [(event.worker, event.kind, event.value) for event in ledger.events]


def test_bounds_move_only_inwards():
    ledger = Ledger(LINE)
    assert ledger.status is Status.UNKNOWN
    assert ledger.offer(1, "a", OF_10)
    assert not ledger.offer(2, "b", OF_12)
    assert ledger.refute(3, "c", 7)
    assert not ledger.refute(4, "d", 7)
    assert moves(ledger) == [("a", "plan", 10), ("c", "bound", 8)]
    assert (ledger.status, ledger.winner, ledger.proved_by) == (Status.FEASIBLE, "a", None)


@pytest.mark.parametrize("last", ["finder", "prover"])
def test_whoever_closes_the_gap_wins(last):
    ledger = Ledger(LINE)
    claims = [lambda: ledger.offer(1, "finder", OF_10), lambda: ledger.refute(1, "prover", 9)]
    for claim in claims if last == "prover" else reversed(claims):
        claim()
    assert ledger.status is Status.OPTIMAL
    assert (ledger.found_by, ledger.proved_by, ledger.winner) == ("finder", "prover", last)


def test_shorter_other_tours_are_kept_without_credit():
    ledger = Ledger(LINE)
    ledger.offer(1, "a", OF_10)
    ledger.offer(2, "b", OF_10_TIDIER)
    assert (ledger.plan.total, ledger.found_by, len(ledger.events)) == (10, "a", 1)


def test_a_bad_plan_changes_nothing():
    ledger = Ledger(LINE)
    with pytest.raises(PlanError):
        ledger.offer(1, "a", [[0], [1], []])
    assert (ledger.plan, ledger.events) == (None, [])


@pytest.mark.parametrize("false_limit", [10, NO_LIMIT])
@pytest.mark.parametrize("plan_first", [True, False])
def test_a_contradicted_worker_loses_all_its_bounds(false_limit, plan_first):
    ledger = Ledger(LINE)
    ledger.refute(1, "liar", 8)
    ledger.refute(2, "honest", 5)
    claims = [lambda: ledger.offer(3, "lns", OF_10), lambda: ledger.refute(3, "liar", false_limit)]
    for claim in claims if plan_first else reversed(claims):
        claim()
    ledger.refute(4, "liar", 9)
    assert moves(ledger) == [("honest", "bound", 6), ("lns", "plan", 10)]
    assert (ledger.status, list(ledger.discredited)) == (Status.FEASIBLE, ["liar"])


def test_infeasible_needs_every_limit_refuted():
    ledger = Ledger(LINE)
    ledger.refute(1, "a", NO_LIMIT - 1)
    assert ledger.status is Status.UNKNOWN
    ledger.refute(2, "b", NO_LIMIT)
    assert (ledger.status, ledger.winner, ledger.proved_by) == (Status.INFEASIBLE, "b", "b")
