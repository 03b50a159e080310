"""The worker that lists every tour within the limit, and puts prizes on the items."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.search import Refuter
from portfolio.approaches.certifying.writer import ProofWriter, Unproved
from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.modes.tours.catalogue import Catalogue
from portfolio.certificates.certificate import Step
from portfolio.certificates.checker import Case, Courier

Paths = dict[frozenset[int], dict[int, int]]
"""For each set of items and each last one, the least travel from the start."""


def run(link: Link, spec: Spec) -> None:
    """Where the tours are too many at the race's bound, a lower one is not worth listing."""
    if link.instance.items <= PARAMS.listed_items:
        writer = ProofWriter(link, spec)
        limit = min(writer.known - 1, writer.top())
        writer.try_to(1, lambda: writer.hand_in(limit, Listing(writer, limit).steps()))


class Listing:
    def __init__(self, writer: ProofWriter, limit: int) -> None:
        self._writer, self._refuter, self._limit = writer, Refuter(writer), limit
        self._paths_left, self._sets_left = PARAMS.most_paths, PARAMS.most_sets
        self._members: dict[Courier, NDArray[np.bool_]] = {}
        """For each kind, a row for each tour and a column for each item."""

    def steps(self) -> Iterator[Step]:
        kinds = self._writer.problem.kinds
        tables = {kind: self._paths(kind) for kind in dict.fromkeys(kinds)}
        for kind, table in tables.items():
            yield "paths", kinds.index(kind), len(table)
            yield from ((sorted(s), [*ends], [*ends.values()]) for s, ends in table.items())
        yield from self._refuter.steps(self._limit, self._prizes)

    def _paths(self, kind: Courier) -> Paths:
        """All that could still get home in time, a layer of sets after another. Notes the tours."""
        problem, (above, below) = self._writer.problem, kind.speed
        d, service = [list(row) for row in problem.distances], problem.service
        home = [self._refuter.rules.ways(item)[kind.end] for item in range(problem.items)]
        table: Paths = {}
        layer: Paths = {frozenset(): {kind.start: 0}}
        tours: list[list[int]] = []
        while layer:
            following: Paths = {}
            for items, ends in layer.items():
                self._writer.tick()
                left = self._limit - problem.length(kind, 0, items)
                back = min(travel + d[at][kind.end] for at, travel in ends.items())
                if items and back * below <= left * above:
                    tours.append(sorted(items))
                rows = ([travel + leg for leg in d[at][: len(home)]] for at, travel in ends.items())
                for item, travel in enumerate(map(min, zip(*rows, strict=True))):
                    in_time = (travel + home[item]) * below <= (left - service[item]) * above
                    if in_time and item not in items and problem.can_carry(kind, [*items, item]):
                        following.setdefault(items | {item}, {})[item] = travel
                        self._paths_left -= 1
                if self._paths_left < 0 or len(following) > self._sets_left:
                    raise Unproved
            table |= (layer := following)
            self._sets_left -= len(layer)
        self._members[kind] = np.zeros((len(tours), problem.items), bool)
        for row, tour in zip(self._members[kind], tours, strict=True):
            row[tour] = True
        return table

    def _prizes(self, case: Case) -> Step | None:
        """Couriers that may choose among the same tours form a group."""
        groups: dict[tuple[Courier, tuple[int, ...], tuple[int, ...]], int] = {}
        group_of = [
            groups.setdefault((kind, tuple(case.given(k)), tuple(case.offered(k))), len(groups))
            for k, kind in enumerate(self._writer.problem.kinds)
        ]
        parts = []
        for kind, given, offered in groups:
            rows = self._members[kind]
            is_open = rows[:, offered].sum(axis=1) == rows.sum(axis=1)
            parts.append(rows[is_open & rows[:, given].all(axis=1)])
        rows = np.vstack(parts)
        if not (covered := rows.any(axis=0)).all():
            return "prizes", (~covered).astype(int).tolist()
        kinds = np.arange(len(parts)).repeat([len(part) for part in parts])
        stops = rows.nonzero()[1]
        catalogue = Catalogue(
            self._writer.instance, kinds, rows.sum(axis=1), stops, kind_of=group_of
        )
        prizes = self._writer.finish(catalogue.prizes(overlap=False))
        return ("prizes", prizes.tolist()) if catalogue.weigh(prizes)[0] < 0 else None
