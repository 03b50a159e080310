import pytest

from portfolio.problem.start.greedy import greedy_plan
from portfolio.views.routes.itinerary import itineraries
from tests.fleets import NO_CLOCK, random_fleet
from tests.views.routes.days import busy_day, large_day


def test_a_day_with_a_speed_a_reload_an_open_tour_and_an_idle_courier():
    result = busy_day()
    van, bike, spare = (
        [(v.call, v.node, v.number, v.arrival, v.departure, v.load) for v in tour.visits]
        for tour in itineraries(result.instance, result.plan)
    )
    assert van == [
        ("start", 4, None, 0, 0, [1.5, 1]),
        ("stop", 0, 1, 334, 934, [0, 0]),
        ("reload", 4, None, 1267, 1267, [2, 2]),
        ("stop", 1, 2, 1600, 1600, [0, 0]),
        ("end", 5, None, 1934, 1934, [0, 0]),
    ]
    assert bike == [
        ("start", 4, None, 0, 0, [1.5, 1]),
        ("stop", 2, 1, 1000, 1300, [1, 0]),
        ("stop", 3, 2, 2300, 3500, [0, 0]),
    ]
    assert spare == [("idle", 5, None, 0, 0, [0, 0])]


@pytest.mark.parametrize("features", [*([each] for each in NO_CLOCK), list(NO_CLOCK)], ids=str)
def test_each_day_ends_empty_at_the_plans_length(features):
    instances = [random_fleet(seed, features) for seed in range(12)]
    solved = [(instance, plan) for instance in instances if (plan := greedy_plan(instance))]
    assert solved
    for instance, plan in solved:
        tours = itineraries(instance, plan)
        assert tuple(tour.length for tour in tours) == plan.lengths
        assert not any(any(tour.visits[-1].load) for tour in tours)


def test_each_of_many_couriers_has_its_own_colour():
    result = large_day(200, 200)
    assert len({tour.colour for tour in itineraries(result.instance, result.plan)}) == 200
