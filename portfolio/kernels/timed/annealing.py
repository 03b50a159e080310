"""Simulated annealing over the timed search's steps."""

import math

from portfolio.kernels.native import Record, entry, kernel, layout, signed
from portfolio.kernels.search.distances import EITHER_WAY, INWARD, OUTWARD, WAYS, distance
from portfolio.kernels.search.state import float_target
from portfolio.kernels.timed.insertion import insert
from portfolio.kernels.timed.steps import STEPS, take_step
from portfolio.kernels.timed.tours import LINKS, OUT, TOURS, begin_step, price, remeasure
from portfolio.problem.instance import Ints

_STEPS = 100  # in a batch, after which the target and the prices are set anew
_PRICE_FACTOR = 1.1  # the most by which a price changes in a batch
_PENALTIES = 0.01, 1000.0
_WAIT_WEIGHT, _LATE_WEIGHT = 0.2, 1.0  # in how near two items are, against their travel

LIST, MEASURE, ANNEAL = 0, 1, 2

SEARCH = layout(
    tours=TOURS,
    steps=STEPS,
    task="i8",
    batches="i8",
    pace="f8",  # the fleet's mean time for a unit of travel
    faults="f8",  # how many tours are late on average, and how many are overloaded
    prices=("f8", (2, 2)),  # the least and the most: of lateness, and of overload
    aim="i8",
    too_long="f8",
    penalty_rate="f8",
    records="i8",
    score="f8",  # the best plan's: see `_score`
    travel="f8",
    best_next=("i4", LINKS),
)


@kernel
def _remoteness(search: Record, d: Ints, tail: int, head: int) -> float:
    """Vidal's proximity: the travel, with the least wait and the least lateness."""
    table = search.tours.table
    first, second = table.hours[tail], table.hours[head]
    travel = distance(search.tours, d, tail, head) * search.pace
    way = table.service[tail] + travel
    wait = max(second.window[0, 0] - way - first.window[first.count - 1, 1], 0.0)
    late = max(first.window[0, 0] + way - second.window[second.count - 1, 1], 0.0)
    return float(travel + _WAIT_WEIGHT * wait + _LATE_WEIGHT * late)


@kernel
def _note_neighbour(tours: Record, way: int, item: int, other: int, gap: float) -> None:
    near, gaps, rank = tours.near[way, item], tours.near_gap[way, item], tours.near_count - 1
    if gap < gaps[rank]:
        while rank and gaps[rank - 1] > gap:
            near[rank], gaps[rank] = near[rank - 1], gaps[rank - 1]
            rank -= 1
        near[rank], gaps[rank] = other, gap


@kernel
def _list_neighbours(search: Record, d: Ints) -> None:
    tours = search.tours
    for way in range(WAYS):
        for item in range(tours.items):
            for rank in range(tours.near_count):
                tours.near_gap[way, item, rank] = math.inf
    for item in range(tours.items):
        for other in range(item):
            onward, back = _remoteness(search, d, item, other), _remoteness(search, d, other, item)
            for way, there, here in (
                (OUTWARD, onward, back),
                (INWARD, back, onward),
                (EITHER_WAY, min(onward, back), min(onward, back)),
            ):
                _note_neighbour(tours, signed(way), item, other, there)
                _note_neighbour(tours, signed(way), other, item, here)


@kernel
def _score(tours: Record) -> tuple[float, float]:
    """The longest tour without a cap or, if all have one, the total. Then the travel.

    Where the travel is the goal, the first is 0.
    """
    longest = total = travel = 0.0
    for courier in range(tours.couriers):
        total += tours.length[courier]
        travel += tours.tour[courier].driving / tours.table.courier[courier].below
        if tours.cap[courier] < 0:
            longest = max(longest, tours.length[courier])
    is_total = tours.capped == tours.couriers and not tours.travel_weight
    return total if is_total else longest, travel


@kernel
def _keep_if_record(search: Record, tours: Record) -> None:
    if tours.late or tours.overloaded:
        return
    is_level = tours.capped < tours.couriers and tours.cap[tours.longest] < 0
    if search.records and is_level and tours.length[tours.longest] > search.score:
        return
    score, travel = _score(tours)
    if not search.records or (score, travel) < (search.score, search.travel):
        search.records, search.score, search.travel = search.records + 1, score, travel
        for node in range(2 * tours.items + 3 * tours.couriers):
            search.best_next[node] = tours.node[node].next


@kernel
def _set_costs(search: Record, tours: Record) -> None:
    if search.penalty_rate:
        aim = min(search.aim, search.score - 1) if search.records else search.aim
        tours.target = aim - 1 / (2 * tours.stiffness)
        for courier in range(tours.couriers):
            surplus = (tours.length[courier] > aim) - search.too_long
            penalty = tours.penalty[courier] * math.exp(search.penalty_rate * surplus)
            tours.penalty[courier] = min(max(penalty, _PENALTIES[0]), _PENALTIES[1])
    elif tours.capped < tours.couriers:
        float_target(tours)
    for courier in range(tours.couriers):
        price(tours, courier)


@kernel
def _adapted(search: Record, which: int, value: float, faults: int) -> float:
    value *= _PRICE_FACTOR ** min(faults / _STEPS / search.faults - 1, 1.0)
    return float(min(max(value, search.prices[which, 0]), search.prices[which, 1]))


@kernel
def _measure_all(search: Record, tours: Record, d: Ints) -> None:
    """Take in new links, and insert the items that they lack."""
    for courier in range(tours.couriers):
        remeasure(tours, d, courier)
    everywhere, search.steps.place.everywhere = search.steps.place.everywhere, 1.0
    for index in range(tours.items):
        if index % _STEPS == 0:
            _set_costs(search, tours)
        item = signed(tours.key[index])
        if tours.node[item].courier == OUT:
            begin_step(tours)
            insert(tours, search.steps.place, d, item)
    search.steps.place.everywhere = everywhere
    _keep_if_record(search, tours)


@entry(SEARCH)
def advance(search: Record, d: Ints) -> int:
    """Do the `task`. For MEASURE, `key` has all items in the order of their insertion."""
    tours = search.tours
    if search.task == LIST:
        _list_neighbours(search, d)
    elif search.task == MEASURE:
        _measure_all(search, tours, d)
    for _ in range(search.batches if search.task == ANNEAL else 0):
        _set_costs(search, tours)
        late = overloaded = 0
        for _ in range(_STEPS):
            if take_step(tours, search.steps, d):
                _keep_if_record(search, tours)
            late, overloaded = late + tours.late, overloaded + tours.overloaded
        tours.lateness_price = _adapted(search, signed(0), tours.lateness_price, late)
        tours.overload_price = _adapted(search, signed(1), tours.overload_price, overloaded)
    return 0
