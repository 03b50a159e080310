"""Checks a certificate for Multiple Couriers Planning: python checker.py INSTANCE CERTIFICATE

A certificate claims that no plan keeps every tour within a limit, and may hold a plan. Its proof
divides all such plans into cases, and shows each case to be empty. This file makes no choice of its
own, computes in whole numbers, and needs only Python's standard library. The format, and why each
of its rules holds, are in docs/reference/certificate-format.md.
"""

import hashlib
import io
import json
import math
import re
import struct
import sys
import time
import zlib
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from pathlib import Path
from typing import IO, Any, NamedTuple

FORMAT, VERSION = "portfolio certificate", 1
CLOSED = 2**48  # the distance that marks a closed road
DEPOT = -1  # in arcs
MOST_BYTES, MOST_LINE, MOST_MEMBERS, MOST_NUMBER = 2**27, 2**22, 64, 10**40
MOST_WORDS = 2**26  # of memory, roughly counted
SECONDS = 600
NEVER = 10**100  # the cost of an arc that no plan takes

Matrix = Sequence[Sequence[int]]


class Invalid(Exception):
    """The certificate does not hold, or cannot be read. The text says where and why."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Invalid(otherwise)


def whole(value: Any, least: int = 0, most: int = MOST_NUMBER) -> int:
    if type(value) is not int or not least <= value <= most:
        raise Invalid(f"{value!a:.40} is not a whole number from {least} to {most:g}")
    return value


def listed(values: Any, count: int | None = None) -> list[Any]:
    require(type(values) is list and count in (None, len(values)), "a list is missing or misshapen")
    return list(values)


def prices(values: Any, count: int, least: int = -MOST_NUMBER) -> list[int]:
    return [whole(value, least) for value in listed(values, count)]


def pick(values: Sequence[Any], index: Any) -> Any:
    return values[whole(index, 0, len(values) - 1)]


def among(values: Sequence[int], items: Iterable[int]) -> Iterator[int]:
    return map(values.__getitem__, items)


def distinct(values: Any, beyond: int) -> list[int]:
    numbers = [whole(value, 0, beyond - 1) for value in listed(values)]
    require(len(set(numbers)) == len(numbers) > 0, "a set is empty or repeats a member")
    return numbers


# The problem.


class Courier(NamedTuple):
    start: int
    end: int
    speed: tuple[int, int]  # a numerator and a denominator
    capacity: tuple[int, ...]  # in each resource
    barred: frozenset[int]  # the items for which it lacks a skill

    @property
    def ends(self) -> tuple[int, int]:
        return self.start, self.end


class Problem:
    """The nodes are the items and then the bases. `sizes` has a row for each resource."""

    version = VERSION

    def __init__(
        self, couriers: list[Courier], sizes: Matrix, service: Sequence[int], distances: Matrix
    ) -> None:
        self.couriers, self.sizes, self.service = couriers, sizes, service
        self.distances, self.items = distances, len(service)

    def digest(self) -> str:
        rows: list[Sequence[int]] = [[self.items, len(self.couriers), len(self.sizes)]]
        for each in self.couriers:
            rows += [[each.start, each.end, *each.speed], each.capacity, sorted(each.barred)]
        digest = hashlib.sha256()
        for row in (*rows, *self.sizes, self.service, *self.distances):
            digest.update(struct.pack(f"<{1 + len(row)}q", len(row), *row))
        return digest.hexdigest()

    def length(self, courier: Courier, travel: int, items: Iterable[int]) -> int:
        driving = -(-travel * courier.speed[1] // courier.speed[0])
        return driving + sum(among(self.service, items))

    def room(self, courier: Courier, items: Collection[int]) -> list[int]:
        pairs = zip(courier.capacity, self.sizes, strict=True)
        return [most - sum(among(sizes, items)) for most, sizes in pairs]

    def can_carry(self, courier: Courier, items: Collection[int]) -> bool:
        return min(self.room(courier, items)) >= 0 and courier.barred.isdisjoint(items)

    @cached_property
    def kinds(self) -> list[Courier]:
        """The couriers, without the room that the items could never fill."""
        totals = list(map(sum, self.sizes))
        return [c._replace(capacity=tuple(map(min, c.capacity, totals))) for c in self.couriers]

    @cached_property
    def takers(self) -> list[int]:
        """For each item, a bit for each courier that can carry it alone."""
        able = {k: [self.can_carry(k, [i]) for i in range(self.items)] for k in set(self.kinds)}
        columns = zip(*(able[kind] for kind in self.kinds), strict=True)
        return [sum(can << k for k, can in enumerate(column)) for column in columns]

    def enough_to_carry(self, items: list[int], most: int) -> list[int]:
        """The numbers of tours, from 1 to `most`, whose capacities could hold the items."""
        counts = list(range(1, min(most, len(items)) + 1))
        for resource, sizes in enumerate(self.sizes):
            largest = sorted((c.capacity[resource] for c in self.couriers), reverse=True)
            load = sum(among(sizes, items))
            counts = [count for count in counts if sum(largest[:count]) >= load]
        return counts

    def ceiling(self) -> int:
        """No tour on open roads is longer: it leaves each node once at most."""
        travel = sum(max(set(row) - {CLOSED}, default=0) for row in self.distances)
        return max(self.length(courier, travel, range(self.items)) for courier in self.couriers)

    def longest_tour(self, plan: Any) -> int:
        tours, lengths = [listed(tour) for tour in listed(plan, len(self.couriers))], [0]
        stops = sorted(whole(item) for tour in tours for item in tour)
        require(stops == list(range(self.items)), "the plan does not deliver each item once")
        for courier, tour in zip(self.couriers, tours, strict=True):
            if tour:
                nodes = [courier.start, *tour, courier.end]
                legs = [self.distances[tail][head] for tail, head in pairwise(nodes)]
                require(self.can_carry(courier, tour), "a courier cannot carry its items")
                require(CLOSED not in legs, "a tour takes a closed road")
                lengths.append(self.length(courier, sum(legs), tour))
        return max(lengths)

    def refute(self, limit: int, unit: int, steps: "Steps") -> None:
        """Check the steps that show that no plan keeps within the limit."""
        proof = Proof(self, limit, unit, steps)
        while proof.cases:
            proof.step()


def shortest_ways(matrix: Matrix, source: int, items: int, halts: Sequence[int] = ()) -> list[int]:
    """From the source to each node, by way of items with their halts: Dijkstra's algorithm."""
    ways, unsettled = list(matrix[source]), set(range(items))
    while unsettled:
        unsettled.remove(via := min(unsettled, key=ways.__getitem__))
        first, pairs = ways[via] + (halts[via] if halts else 0), zip(ways, matrix[via], strict=True)
        ways = [way if way <= first + leg else first + leg for way, leg in pairs]
    return ways


class Pool:
    """A relaxation with one depot, which is the last node, and one measure of work.

    A tour's work is twice its travel, plus twice what the slowest courier would travel during its
    service times. All work is divided by `unit` and rounded down.
    """

    def __init__(self, problem: Problem, limit: int, unit: int) -> None:
        d, items, takers = problem.distances, range(problem.items), problem.takers
        useful = [c for k, c in enumerate(problem.couriers) if any(t >> k & 1 for t in takers)]
        require(useful, "no courier can carry any item")
        halts = [min(s * c.speed[0] // c.speed[1] for c in useful) for s in problem.service] + [0]
        starts, ends = {c.start for c in problem.couriers}, {c.end for c in problem.couriers}
        travel = [[*d[i][: len(items)], min(d[i][end] for end in ends)] for i in items]
        travel.append([*(min(d[start][i] for start in starts) for i in items), 0])
        work = [
            [2 * leg + halts[i] + halts[j] for j, leg in enumerate(row)]
            for i, row in enumerate(travel)
        ]
        self.outward, self.homeward = (
            [way // unit for way in shortest_ways(matrix, DEPOT, len(items))[:-1]] + [0]
            for matrix in (work, list(zip(*work, strict=True)))
        )
        each = sorted((2 * limit * c.speed[0] // c.speed[1] for c in useful), reverse=True)
        self.budgets = [total // unit for total in accumulate(each, initial=0)]
        """The most work of so many tours together."""
        for i, row in enumerate(work):
            for j, arc in enumerate(row):
                fits = self.outward[i] + arc // unit + self.homeward[j] <= self.budgets[1]
                together = len(items) in (i, j) or takers[i] & takers[j]
                row[j] = arc // unit if fits and together else NEVER
        self.work = work


# Proofs on arcs.


class Cut(NamedTuple):
    """`crossing` times the arcs across the border of `items`, plus `arcs`, is at least `least`."""

    rule: str
    items: frozenset[int]
    crossing: int
    arcs: list[tuple[int, int, int]]  # a tail, a head, and what each use of that arc adds
    least: int


def shared(nodes: list[int], sets: list[tuple[frozenset[int], int]]) -> Iterator[list[int]]:
    """For each two nodes, the sum of the prices of the sets that hold both."""
    rows = [[price if node in items else 0 for node in nodes] for items, price in sets]
    for place in range(len(nodes)):
        mine = (row for row in rows if row[place])
        yield list(map(sum, zip([0] * len(nodes), *mine, strict=True)))


def cheapest_forests(weights: list[list[int]]) -> list[int]:
    """For each r from 1, no more than the weight of r paths from the last node, through all the
    others and back: the cheapest forest of r trees, r arcs out and r arcs home. Prim's algorithm.
    """
    count, back = len(weights) - 1, list(zip(*weights, strict=True))
    edges, reach = [], {node: min(weights[0][node], back[0][node]) for node in range(1, count)}
    while reach:
        edges.append(reach.pop(node := min(reach, key=reach.__getitem__)))
        onward, turned = weights[node], back[node]
        reach = {other: min(edge, onward[other], turned[other]) for other, edge in reach.items()}
    out, home = (sorted(zip(arcs[-1], range(count), strict=False)) for arcs in (weights, back))
    ends = list(accumulate(first + last for (first, _), (last, _) in zip(out, home, strict=True)))
    if count > 1 and out[0][1] == home[0][1]:  # a single path ends elsewhere than it begins
        ends[0] = min(out[0][0] + home[1][0], out[1][0] + home[0][0])
    forests = list(accumulate(sorted(edges), initial=0))[::-1]
    return [forest + arcs for forest, arcs in zip(forests, ends, strict=True)]


# The proof.


class Lemma(NamedTuple):
    """Each tour between these ends has at least this travel, if it has these items and, where the
    lemma is `exact`, no other.
    """

    ends: tuple[int, int]
    items: tuple[int, ...]
    exact: bool
    travel: int


class Case(NamedTuple):
    """The plans within the limit that keep to these two lists."""

    takers: list[int]  # for each item, a bit for each courier that may take it
    dues: list[int]  # for each courier, the least that its items' tolls add up to

    def given(self, k: int) -> list[int]:
        alone = 1 << k
        return [item for item, takers in enumerate(self.takers) if takers == alone]

    def offered(self, k: int) -> list[int]:
        return [item for item, takers in enumerate(self.takers) if takers >> k & 1]


class Proof:
    """What is known so far. A method that is named after a rule checks one step of that rule."""

    def __init__(self, problem: Problem, limit: int, unit: int, steps: "Steps") -> None:
        self.problem, self.limit, self.unit, self.steps = problem, limit, unit, steps
        self.cases = [Case(list(problem.takers), [0] * len(problem.couriers))] if limit >= 0 else []
        self.lemmas: list[Lemma] = []
        self.cuts: list[Cut] = []
        self.tours: dict[Courier, list[frozenset[int]]] = {}
        self._ways: dict[int, list[int]] = {}

    def step(self) -> None:
        """Check the next step, which acts on the last open case."""
        match self.steps.next():
            case ["tour", courier, bool(exact), travel, items]:
                self.tour(pick(self.problem.couriers, courier), exact, whole(travel), items)
            case ["split", item, couriers]:
                self.split(self.item(item), distinct(couriers, len(self.problem.couriers)))
            case ["shut", item, couriers, lemma]:
                for k in distinct(couriers, len(self.problem.couriers)):
                    self.shut(self.item(item), k, lemma)
            case ["stranded", item]:
                require(not self.cases.pop().takers[self.item(item)], "the item has a courier")
            case ["room", resource, items]:
                resource = whole(resource, 0, len(self.problem.sizes) - 1)
                too_many = self.overfull(self.cases.pop(), resource, self.members(items))
                require(too_many, "the items may fit")
            case ["tolls", lemmas]:
                lemmas = listed(lemmas, len(self.problem.couriers))
                known = [None if each is None else pick(self.lemmas, each) for each in lemmas]
                if dues := self.dues(case := self.cases.pop(), known):
                    self.cases.append(Case(case.takers, dues))
            case ["paths", courier, count]:
                self.paths(pick(self.problem.kinds, courier), whole(count))
            case ["prizes", values]:
                self.prizes(prices(values, self.problem.items))
            case ["passages", count, items]:
                self.passages(whole(count, 1), self.members(items))
            case ["length", items]:
                self.cut("length", self.members(items), self.pool.budgets[1], [], 0)
            case ["blossom", items, teeth]:
                self.blossom(self.members(items), teeth)
            case ["no tour", items, lemmas]:
                self.no_tour(self.members(items), [pick(self.lemmas, x) for x in listed(lemmas)])
            case ["total"]:
                self.total()
            case _:
                raise Invalid("a case is still open, and this is no step on cases")

    def item(self, value: Any) -> int:
        return whole(value, 0, self.problem.items - 1)

    def members(self, values: Any) -> list[int]:
        return distinct(values, self.problem.items)

    def ways(self, source: int) -> list[int]:
        if source not in self._ways:
            self.steps.keep(5 * len(self.problem.distances))
            self._ways[source] = shortest_ways(self.problem.distances, source, self.problem.items)
        return self._ways[source]

    # Who carries what.

    def tour(self, courier: Courier, exact: bool, travel: int, values: Any) -> None:
        items = self.members(values)
        self.steps.afford(8 * len(items) ** 2)
        row_of = self.problem.distances.__getitem__ if exact else self.ways
        heads = [*items, courier.end]
        costs = [[row[head] for head in heads] for row in map(row_of, [*items, courier.start])]
        self.refute_paths(items, costs, {1: travel - 1}, usable=None)
        self.steps.keep(30 + len(items))
        self.lemmas.append(Lemma(courier.ends, tuple(items), exact, travel))

    def length_by(self, lemma: Lemma, k: int, has: Iterable[int], may: Iterable[int]) -> int:
        """The least length of the lemma's items for a courier that `has` some and `may` more."""
        courier, items = self.problem.couriers[k], set(lemma.items)
        require(lemma.ends == courier.ends, "the lemma is for other bases")
        require(items.issubset(has), "the courier is not known to have the lemma's items")
        require(not lemma.exact or items.issuperset(may), "the courier may have other items")
        return self.problem.length(courier, lemma.travel, items)

    def split(self, item: int, twins: list[int]) -> None:
        case, first, kinds = self.cases[-1], twins[0], self.problem.kinds
        for k in twins[1:]:
            alike = kinds[k] == kinds[first] and case.dues[k] == case.dues[first]
            require(alike and case.offered(k) == case.offered(first), "the couriers are no twins")
        self.steps.afford(len(self.cases) * (len(case.takers) + len(kinds) + 30))
        self.cases.append(Case(list(case.takers), case.dues))
        self.cases[-1].takers[item] &= ~sum(1 << k for k in twins)
        case.takers[item] &= 1 << first

    def shut(self, item: int, k: int, index: Any) -> None:
        case = self.cases[-1]
        self.steps.afford(0)
        items = {*case.given(k), item}
        if index is None:
            require(not self.problem.can_carry(self.problem.couriers[k], items), "the load fits")
        else:
            lemma = pick(self.lemmas, index)
            length = self.length_by(lemma, k, items, case.offered(k) if lemma.exact else ())
            if case.dues[k]:
                length += max(case.dues[k] - sum(among(self.tolls, lemma.items)), 0)
            require(length > self.limit, "the tour may keep within the limit")
        case.takers[item] &= ~(1 << k)

    def most_of(
        self, case: Case, k: int, items: list[int], amounts: Sequence[int], room: int
    ) -> tuple[int, int]:
        """How many of the open items the courier can take, and how much of their amounts."""
        self.steps.afford(0)
        problem, mine = self.problem, [item for item in items if case.takers[item] >> k & 1]
        rooms = problem.room(problem.couriers[k], case.given(k))
        limits = zip([amounts, *problem.sizes], [room, *rooms], strict=True)
        count = min(
            bisect_right(list(accumulate(sorted(among(sizes, mine)))), most)
            for sizes, most in limits
        )
        largest = sorted(among(amounts, mine), reverse=True)
        return count, min(sum(largest[:count]), room - room % (math.gcd(*largest) or 1))

    def overfull(self, case: Case, resource: int, items: list[int]) -> bool:
        sizes = self.problem.sizes[resource]
        require(all(case.takers[item].bit_count() > 1 for item in items), "an item is not open")
        count, amount = len(items), sum(among(sizes, items))
        for k, courier in enumerate(self.problem.couriers):
            room = self.problem.room(courier, case.given(k))[resource]
            held = self.most_of(case, k, items, sizes, room)
            count, amount = count - held[0], amount - held[1]
        return count > 0 or amount > 0

    @cached_property
    def tolls(self) -> list[int]:
        """What each item adds at least to any tour: its service, and its least detour."""
        problem, tolls = self.problem, []
        tails = {*range(problem.items), *(courier.start for courier in problem.couriers)}
        heads = {*range(problem.items), *(courier.end for courier in problem.couriers)}
        for item, service in enumerate(problem.service):
            self.steps.afford(0)
            onward, others = self.ways(item), heads - {item}
            rows = map(self.ways, tails - {item})
            detour = min(row[item] + onward[head] - row[head] for row in rows for head in others)
            tolls.append(service + min(detour * c.speed[1] // c.speed[0] for c in problem.couriers))
        return tolls

    def dues(self, case: Case, lemmas: Sequence[Lemma | None]) -> list[int] | None:
        """The tolls that the others leave to each courier. None if they cannot all be paid."""
        left = [item for item, takers in enumerate(case.takers) if takers.bit_count() > 1]
        paid, most = [], []
        for k, lemma in enumerate(lemmas):
            given = case.given(k)
            paid.append(length := sum(among(self.tolls, given)))
            if lemma is not None:
                length += self.length_by(lemma, k, given, case.offered(k))
                length -= sum(among(self.tolls, lemma.items))
            most.append(self.most_of(case, k, left, self.tolls, self.limit - length)[1])
        spare = sum(most) - sum(among(self.tolls, left))
        dues = [given + max(share - spare, 0) for given, share in zip(paid, most, strict=True)]
        return dues if spare >= 0 else None

    # Listed tours.

    def paths(self, kind: Courier, count: int) -> None:
        """The list must hold each extension of its own paths that could still get home in time."""
        problem, d = self.problem, self.problem.distances
        table: dict[frozenset[int], dict[int, int]] = {frozenset(): {kind.start: 0}}
        for _ in range(count):
            values, lasts, travels = listed(self.steps.next(), 3)
            items, lasts = frozenset(self.members(values)), self.members(lasts)
            table[items] = dict(zip(lasts, prices(travels, len(lasts), 0), strict=True))
            self.steps.keep(60 + 8 * len(items) + 10 * len(lasts))
        tours = self.tours[kind] = [frozenset()]
        for items, ends in table.items():
            self.steps.afford(0)
            most = (self.limit - problem.length(kind, 0, items)) * kind.speed[0]
            if items and min(t + d[at][kind.end] for at, t in ends.items()) * kind.speed[1] <= most:
                tours.append(items)
            for item in set(range(problem.items)) - items:
                travel = min(so_far + d[at][item] for at, so_far in ends.items())
                least = (travel + self.ways(item)[kind.end]) * kind.speed[1]
                in_time = least + problem.service[item] * kind.speed[0] <= most
                if in_time and problem.can_carry(kind, more := items | {item}):
                    require(table.get(more, {}).get(item, NEVER) <= travel, "a path is not listed")

    def prizes(self, prizes: list[int]) -> None:
        case, collected = self.cases.pop(), 0
        for k, kind in enumerate(self.problem.kinds):
            self.steps.afford(0)
            require(kind in self.tours, "a courier's paths are not listed")
            given, offered = frozenset(case.given(k)), frozenset(case.offered(k))
            tours = (tour for tour in self.tours[kind] if given <= tour <= offered)
            collected += max((sum(among(prizes, tour)) for tour in tours), default=-NEVER)
        require(collected < sum(prizes), "the couriers can collect the prizes")

    # The sum of the tours.

    @cached_property
    def pool(self) -> Pool:
        self.steps.keep(5 * self.problem.items**2)
        return Pool(self.problem, self.limit, self.unit)

    def cut(self, rule: str, items: list[int], crossing: int, arcs: list[Any], least: int) -> None:
        self.steps.keep(60 + 8 * len(items) + 10 * len(arcs))
        self.cuts.append(Cut(rule, frozenset(items), crossing, arcs, least))

    def passages(self, count: int, items: list[int]) -> None:
        pool, fewer = self.pool, self.problem.enough_to_carry(items, count - 1)
        if budgets := {r: r * pool.budgets[1] for r in fewer}:
            costs = [[*(pool.work[i][j] for j in items), pool.homeward[i]] for i in items]
            costs.append([*(pool.outward[item] for item in items), 0])
            self.refute_paths(items, costs, budgets, usable="passages")
        self.cut("passages", items, 1, [], 2 * count)

    def blossom(self, items: list[int], values: Any) -> None:
        teeth = {tuple(map(self.item, listed(tooth, 2))) for tooth in listed(values)}
        inside = set(items)
        require(all(a in inside and b not in inside for a, b in teeth), "a tooth does not cross")
        arcs = [(*arc, -2) for a, b in teeth for arc in ((a, b), (b, a))]
        self.cut("blossom", items, 1, arcs, len(teeth) % 2 - len(teeth))

    def no_tour(self, items: list[int], lemmas: list[Lemma]) -> None:
        for k, courier in enumerate(self.problem.couriers):
            self.steps.afford(0)
            if self.problem.can_carry(courier, items):
                mine = [lemma for lemma in lemmas if lemma.ends == courier.ends]
                too_long = any(self.length_by(x, k, items, items) > self.limit for x in mine[:1])
                require(too_long, "a courier may take these items")
        arcs = [(*arc, -3) for item in items for arc in ((DEPOT, item), (item, DEPOT))]
        self.cut("no tour", items, 4, arcs, 4)

    def total(self) -> None:
        pool, items = self.pool, list(range(self.problem.items))
        counts = self.problem.enough_to_carry(items, len(pool.budgets) - 1)
        self.refute_paths(items, pool.work, {r: pool.budgets[r] for r in counts}, usable="all")
        self.cases.clear()

    def refute_paths(
        self, items: list[int], costs: Matrix, budgets: dict[int, int], usable: str | None
    ) -> None:
        """For each r in `budgets`: no r paths from the depot and back cover the items within it.

        `costs` has the depot last. `usable` says which cuts hold for such paths.
        """
        nodes, inside = [*items, DEPOT], set(items)
        branches: list[tuple[list[Cut], set[int]]] = [([], set(budgets))] if budgets else []
        while branches:
            rows, counts = branches.pop()
            match self.steps.next():
                case ["branch", values, most]:
                    pairs = [[whole(n, DEPOT) for n in listed(arc, 2)] for arc in listed(values)]
                    require(len(pairs) <= 2 and all({*arc} <= {*nodes} for arc in pairs), "no arc")
                    self.steps.afford(len(branches) * (len(rows) + 8 * len(counts) + 100))
                    for sign, least in ((1, whole(most) + 1), (-1, -most)):
                        row = Cut("branch", frozenset(), 0, [(a, b, sign) for a, b in pairs], least)
                        branches.append(([*rows, row], counts))
                case ["forest", most, scale, leave, enter, on_rows, on_cuts]:
                    priced = list(zip(rows, prices(on_rows, len(rows), 0), strict=True))
                    for index, price in (listed(pair, 2) for pair in listed(on_cuts)):
                        self.steps.afford(0)
                        cut = pick(self.cuts, index)
                        holds = usable == "all" or (usable == cut.rule and cut.items <= inside)
                        require(holds, "that cut does not hold here")
                        priced.append((cut, whole(price)))
                    sides = (leave, leave if enter is None else enter)
                    leave, enter = ([*prices(side, len(items)), 0] for side in sides)
                    least = self.forests(nodes, costs, whole(scale, 1), leave, enter, priced)
                    left = {r for r in counts if r > whole(most)}
                    too_long = all(least[r - 1] > scale * budgets[r] for r in counts - left)
                    require(too_long, "the forest is within its budget")
                    branches += [(rows, left)] if left else []
                case _:
                    raise Invalid("a branch is still open, and this is no step on arcs")

    def forests(
        self,
        nodes: list[int],
        costs: Matrix,
        scale: int,
        leave: list[int],
        enter: list[int],
        priced: list[tuple[Cut, int]],
    ) -> list[int]:
        """Held and Karp's bound on `scale` times the cost of 1, 2, ... paths, under the prices."""
        self.steps.afford(len(nodes) * (8 * len(nodes) + len(priced)))
        weights = [
            [scale * cost + out + into for cost, into in zip(row, enter, strict=True)]
            for row, out in zip(costs, leave, strict=True)
        ]
        if priced:
            self.charge(nodes, weights, priced)
        fixed = sum(price * cut.least for cut, price in priced) - sum(leave) - sum(enter)
        return [fixed + forest for forest in cheapest_forests(weights)]

    def charge(
        self, nodes: list[int], weights: list[list[int]], priced: list[tuple[Cut, int]]
    ) -> None:
        """From each arc's weight, take what it adds to each cut times that cut's price."""
        place = {node: index for index, node in enumerate(nodes)}
        for cut, price in priced:
            self.steps.afford(0)
            for tail, head, times in cut.arcs:
                weights[place[tail]][place[head]] -= price * times
        if sets := [(cut.items, price * cut.crossing) for cut, price in priced if cut.items]:
            own = [sum(price for items, price in sets if node in items) for node in nodes]
            for i, both in enumerate(shared(nodes, sets)):
                self.steps.afford(0)
                for j, common in enumerate(both):
                    weights[i][j] -= own[i] + own[j] - 2 * common
        if sets := [(cut.items, 2 * price) for cut, price in priced if cut.rule == "length"]:
            own = [sum(price for items, price in sets if node in items) for node in nodes]
            for i, both in enumerate(shared(nodes, sets)):
                self.steps.afford(0)
                row, work, outward = weights[i], self.pool.work[i], self.pool.outward[i]
                for j, (common, homeward) in enumerate(zip(both, self.pool.homeward, strict=True)):
                    row[j] += (own[i] + own[j] - common) * work[j]
                    row[j] += (own[j] - common) * outward + (own[i] - common) * homeward


# The file.


class Steps:
    """The lines of a certificate, and the time and the memory that checking them may take."""

    def __init__(self, text: IO[bytes], seconds: float = SECONDS) -> None:
        self.text, self.line, self.rule = text, 0, ""
        self._deadline, self._kept = time.monotonic() + seconds, 0

    def next(self) -> Any:
        self.afford(0)
        self.line, self.rule = self.line + 1, ""
        line = self.text.readline(MOST_LINE)
        require(line, "the certificate ends too early")
        require(line.endswith(b"\n"), f"the line is cut off, or passes {MOST_LINE:,} bytes")
        try:
            step = listed(json.loads(line))
        except (ValueError, RecursionError):
            raise Invalid("the line is not JSON") from None
        self.rule = f" ({step[0]!a:.30})" if step and type(step[0]) is str else ""
        return step

    def named(self, name: str, count: int) -> list[Any]:
        step = self.next()
        require(step[:1] == [name] and len(step) == 1 + count, f"a line '{name}' must stand here")
        return list(step[1:])

    def afford(self, words: int) -> None:
        require(self._kept + words <= MOST_WORDS, "checking it would take too much memory")
        require(time.monotonic() < self._deadline, "the time for checking it has run out")

    def keep(self, words: int) -> None:
        self.afford(words)
        self._kept += words


class Verdict(NamedTuple):
    bound: int | None  # no plan is shorter. None if there is no plan at all
    plan: int | None  # the longest tour of the certificate's plan, if it has one

    def __str__(self) -> str:
        if self.bound is None:
            return "verified: the instance has no plan"
        plan = "it has no plan" if self.plan is None else f"its plan's longest tour is {self.plan}"
        optimal = ", which is not shown to be optimal" * (self.plan is not None)
        optimal = ", which is optimal" if self.plan == self.bound else optimal
        return f"verified: the lower bound is {self.bound}, and {plan}{optimal}"


def unpacked(file: IO[bytes]) -> io.BytesIO:
    """All of it at once, since damage shows only at the end of a gzip member."""
    rest, text = file.read(MOST_BYTES + 1), io.BytesIO()
    require(len(rest) <= MOST_BYTES, f"it is larger than {MOST_BYTES:,} bytes")
    for _ in range(MOST_MEMBERS):
        member = zlib.decompressobj(wbits=31)
        try:
            text.write(member.decompress(rest, MOST_BYTES + 1 - text.tell()))
        except zlib.error as error:
            raise Invalid(f"it is damaged, or no certificate: {error}") from None
        require(text.tell() <= MOST_BYTES, f"it unpacks to more than {MOST_BYTES:,} bytes")
        require(member.eof, "it is cut off")
        if not (rest := member.unused_data):
            text.seek(0)
            return text
    raise Invalid(f"it has more than {MOST_MEMBERS} gzip members")


def verify(problem: Problem, file: IO[bytes], seconds: float = SECONDS) -> Verdict:
    """What the certificate establishes. Raises `Invalid` if any of it does not hold."""
    steps = Steps(text := unpacked(file), seconds)
    try:
        version = whole(steps.named(FORMAT, 1)[0])
        wanted = problem.version
        require(version == wanted, f"it has version {version}, and this instance's have {wanted}")
        why = "it is for other numbers: another instance, or one that is read with other options"
        require(steps.named("instance", 1)[0] == problem.digest(), why)
        limit, unit = steps.named("limit", 2)
        problem.refute(whole(limit, -1), whole(unit, 1), steps)
        (plan,) = steps.named("plan", 1)
        longest = None if plan is None else problem.longest_tour(plan)
        require(longest is None or longest > limit, "the plan contradicts the proof")
        require(not text.read(1), "something follows the plan")
    except (Invalid, RecursionError) as error:
        raise Invalid(f"line {steps.line}{steps.rule}: {error}") from None
    return Verdict(None if plan is None and limit >= problem.ceiling() else limit + 1, longest)


def read_course_file(path: str) -> Problem:
    """Couriers, items, capacities, sizes, and then the distances with the depot last."""
    data = Path(path).read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    words = data.decode(encoding, errors="replace").split()
    why = f"{path} must hold the course's format: whole numbers below 2^48, and nothing else"
    require(all(re.fullmatch("[0-9]{1,15}", word) and int(word) < CLOSED for word in words), why)
    require(len(words) > 1, f"{path} has too few numbers")
    m, n, *numbers = map(int, words)
    require(m and len(numbers) == m + n + (n + 1) ** 2, f"{path} has too few or too many numbers")
    couriers = [Courier(n, n, (1, 1), (capacity,), frozenset()) for capacity in numbers[:m]]
    rows = [numbers[at : at + n + 1] for at in range(m + n, len(numbers), n + 1)]
    distances = [[leg * (i != j) for j, leg in enumerate(row)] for i, row in enumerate(rows)]
    return Problem(couriers, [numbers[m : m + n]], [0] * n, distances)


def main(arguments: Sequence[str]) -> int:
    try:
        require(len(arguments) == 2, "usage: python checker.py INSTANCE CERTIFICATE")
        with open(arguments[1], "rb") as file:
            print(verify(read_course_file(arguments[0]), file))
    except (Invalid, OSError) as error:
        print(f"refused: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
