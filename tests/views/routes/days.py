"""Results to write as routes."""

import numpy as np

from portfolio import Courier, Instance, Result, Status
from portfolio.problem.plan import RELOAD, check_plan

SCRIPT = "</script><script>document.title='run'</script>"
NAMES = ("=1+1", "007", '<b>Café</b> & "Co"', SCRIPT, "Depot", "Garage")
POINTS = [(10.11, 50.1), (10.12, 50.11), (10.1, 50.12), (10.09, 50.09), (10.1, 50.1), (10.13, 50.1)]


def result_of(instance, tours):
    plan = check_plan(instance, tours)
    return Result(instance, Status.FEASIBLE, plan, 0, 1, 1, "lns", "lns", None)


def busy_day(**changes):
    """Every feature. Each leg is 100 s at a speed of 1, in tenths of a second."""
    couriers = [
        Courier([30, 2], speed=3, start=4, end=5, reload=True, skills="cold", name="@Van"),
        Courier([50, 9], start=4, open=True, max_stops=2, name="<i>Bike"),
        Courier([50, 9], start=5, name="Spare"),
    ]
    instance = Instance(
        couriers,
        [[15, 1], [20, 2], [5, 1], [10, 0]],
        np.full((6, 6), 1000),
        name="<u>town",
        coordinates=POINTS,
        service=[600, 0, 300, 1200],
        needs=["cold", "", "", ""],
    )
    extras = (
        ("order", ("00101", "-5", "-A1", "x;=A1", "", "")),
        ("courier", ("two\nlines", "bell\x07", "", "", "", "")),
    )
    display = {"unit": "s", "scale": 10, "geographic": True, "names": NAMES, "extras": extras}
    instance = instance.derive(**display | {"size_units": (("kg", 10), ("boxes", 1))} | changes)
    return result_of(instance, [[0, RELOAD, 1], [2, 3], []])


def large_day(couriers, items):
    points = np.random.default_rng(0).uniform((10, 50), (10.2, 50.1), (items + 1, 2))
    distances = np.full((items + 1, items + 1), 100)
    instance = Instance([items] * couriers, [1] * items, distances, coordinates=points)
    tours = np.array_split(points[:items, 0].argsort(), couriers)
    return result_of(instance.derive(geographic=True, unit="m"), tours)
