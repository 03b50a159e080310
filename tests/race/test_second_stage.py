import pytest

from portfolio import InputError, Instance, generate, solve
from portfolio.approaches.contract import Bounds
from portfolio.problem.plan import Plan
from portfolio.race.ledger import Ledger
from portfolio.race.second_stage import RESERVE

STAR = [[0, 100, 100, 100], [100, 0, 1, 10], [100, 1, 0, 10], [100, 10, 10, 0]]


@pytest.mark.parametrize(
    ("lengths", "then", "seconds"),
    [
        ((100, 95), "balance", 0),
        ((100, 50), "balance", 4),
        ((100, 95), "total", 4),
        ((9,), "total", 0),
    ],
)
def test_an_open_race_gives_way_where_the_other_tours_stand_to_gain(lengths, then, seconds):
    plan = Plan(((),) * len(lengths), lengths, lengths)
    assert RESERVE.wanted(50, Bounds(plan, 0, then=then)) == seconds


@pytest.mark.parametrize(("then", "lengths"), [("balance", (200, 20, 20)), ("total", (200, 21, 0))])
def test_the_ledger_keeps_the_better_of_two_ties_and_credits_the_first(then, lengths):
    ledger = Ledger(Instance([3] * 3, [1] * 3, STAR), then)
    for worker, tours in enumerate([[[0], [1, 2], []], [[0], [1], [2]], [[0], [2, 1], []]]):
        ledger.offer(worker, str(worker), tours)
    assert (ledger.plan.lengths, ledger.found_by, len(ledger.events)) == (lengths, "0", 1)


def test_the_objective_of_an_open_race_is_its_last_event_s():
    result = solve(generate(3, 150), 2, ["lns"], then="total")
    plans = [event for event in result.events if event.kind == "plan"]
    assert (result.status, result.objective) == ("feasible", plans[-1].value)
    assert result.found_by == plans[-1].worker


def test_an_unknown_goal_is_refused():
    with pytest.raises(InputError, match="balance, total, travel"):
        solve(generate(2, 3), then="fair")
