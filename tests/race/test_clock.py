"""Whole races with a clock, against brute force."""

import pytest

import portfolio
from portfolio.problem.plan import check_plan
from portfolio.problem.start.greedy import greedy_plan
from portfolio.problem.start.repair import repair_plan
from tests.days import all_plans, solved_day

GOALS = {
    "balance": lambda lengths, travel: (lengths, travel),
    "total": lambda lengths, travel: (lengths[0], sum(lengths)),
    "travel": lambda lengths, travel: (lengths[0], travel),
}


@pytest.mark.parametrize("then", GOALS)
def test_the_second_stage_is_exact(then):
    days = [day for day, optimum in map(solved_day, range(24)) if optimum is not None]
    for day in [day for day in days if not any(kind.reload for kind in day.fleet)][:6]:
        plan = portfolio.solve(day, 30, "lns,bnb", then=then).plan
        found = GOALS[then](tuple(sorted(plan.lengths, reverse=True)), plan.travel)
        assert found == min(GOALS[then](*each) for each in all_plans(day))


def test_starting_plans_keep_the_times():
    found = 0
    for day, optimum in map(solved_day, range(24)):
        for plan in greedy_plan(day), repair_plan(day, [list(range(day.items))]).plan:
            if plan is not None:
                found += 1
                assert check_plan(day, plan.tours).objective == plan.objective >= optimum
    assert found > 10
