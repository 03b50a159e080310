"""Finds cuts that a fractional plan breaks: among those set aside, and along new chains of sets."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from portfolio.approaches.mip.cuts.graph import Cut, Graph
from portfolio.approaches.mip.cuts.params import PARAMS
from portfolio.kernels.bounds import separation
from portfolio.kernels.bounds.separation import BLOSSOM, CROSSING, LENGTH, ROUNDED
from portfolio.kernels.native import new_record
from portfolio.problem.arrays import Floats
from portfolio.problem.bounds.pooled import Pooled
from portfolio.problem.instance import Ints


class Separator:
    """Serves one graph at a time. `stock` has the root cuts of earlier trees, others' too."""

    def __init__(self, pooled: Pooled, seed: int, stock: deque[Cut]) -> None:
        self._random, self._stock = np.random.default_rng(seed), stock
        self._state = state = new_record(separation.SEPARATION)
        self._fields = {name: np.asarray(state[name]) for name in state.dtype.names[1:]}
        items, demands = pooled.items, pooled.instance.demands.T
        state.items, state.trips, state.resources = items, pooled.trips, len(demands)
        state.most_rounded = min(pooled.trips, PARAMS.most_rounded)
        state.demand[: len(demands), :items] = demands
        state.holds[: len(demands), : pooled.trips + 1] = pooled.holds
        state.name[:items] = self._random.integers(2**62, size=items)
        state.passages.tree.symmetric = pooled.symmetric
        self._pool: deque[Cut] = deque(maxlen=PARAMS.pool)
        self._graph: Graph

    def start(self, graph: Graph) -> None:
        self._graph, passages, nodes = graph, self._state.passages, graph.items + 1
        passages.budget = graph.budget
        passages.outward[:nodes], passages.homeward[:nodes] = graph.outward, graph.homeward
        distance = (graph.outward + graph.homeward)[:-1]
        self._farness = distance / max(distance.max(), 1)
        known = {cut.key: cut for cut in (*self._pool, *self._stock) if cut.up_to >= graph.limit}
        self._pool = deque(known.values(), PARAMS.pool)

    def leave_to_others(self, cuts: Iterable[Cut]) -> None:
        self._stock.extend(cuts)

    def set_aside(self, cuts: Iterable[Cut]) -> None:
        self._pool.extend(cuts)

    def find(self, tails: Ints, heads: Ints, values: Floats, chains: int) -> list[Cut]:
        """The most broken cuts, given each arc's value."""
        plan = tails, heads, values
        cuts = self._most_broken(list(self._pool), *plan)
        if len(cuts) < PARAMS.enough_from_pool:
            cuts = self._most_broken(cuts + self._grow_chains(*plan, chains), *plan)
        keys = {cut.key for cut in cuts}
        self._pool = deque((cut for cut in self._pool if cut.key not in keys), PARAMS.pool)
        return cuts

    def _most_broken(self, cuts: list[Cut], tails: Ints, heads: Ints, values: Floats) -> list[Cut]:
        """Of cuts whose rows are nearly parallel, only the first is taken."""
        rows = self._graph.coefficients(cuts, tails, heads)
        lack = np.array([cut.least for cut in cuts]) - rows @ values
        broken = np.flatnonzero(lack > PARAMS.broken)
        norms = np.linalg.norm(rows[broken], axis=1) + PARAMS.broken
        order = np.argsort(-lack[broken] / norms)
        broken, directions = broken[order], (rows[broken] / norms[:, None])[order]
        chosen: list[Cut] = []
        open_ = np.ones(len(broken), bool)
        while open_.any() and len(chosen) < PARAMS.cuts_per_round:
            best = open_.argmax()
            chosen.append(cuts[broken[best]])
            open_ &= directions @ directions[best] < PARAMS.parallel
            open_[best] = False
        return list({cut.key: cut for cut in chosen}.values())

    def _grow_chains(self, tails: Ints, heads: Ints, values: Floats, chains: int) -> list[Cut]:
        graph, fields, random = self._graph, self._fields, self._random
        ends, others, joint = self._load_plan(tails, heads, values)
        items, self._state["found"] = graph.items, 0
        loose = np.unique(ends[(ends < items) & (abs(joint - 0.5) < 0.5 - PARAMS.broken)])
        seeds = [(seed, False) for seed in random.permutation(items)[:chains]]
        seeds += [(items, False)] * (1 + len(seeds) // PARAMS.chains_per_depot_chain)
        seeds += [(seed, True) for seed in random.permutation(loose)[:chains]]
        for seed, odd in seeds:
            bias = self._farness * PARAMS.biases[random.integers(len(PARAMS.biases))]
            bias *= -1 if seed == items else 1
            noise = PARAMS.noises[0 if odd else random.integers(len(PARAMS.noises))]
            fields["tie"][:items] = random.random(items) * noise + (0 if odd else bias)
            self._state["seed"], self._state["odd"] = seed, odd
            separation.separate(self._state, graph.work)
        strong = (joint > 0.5) & (np.maximum(ends, others) < items)
        found = range(self._state["found"])
        return [self._read_cut(index, ends[strong], others[strong]) for index in found]

    def _load_plan(self, tails: Ints, heads: Ints, values: Floats) -> tuple[Ints, Ints, Floats]:
        """Tell the kernel each node's neighbours. Returns them, with both directions' value."""
        graph, fields, nodes = self._graph, self._fields, self._graph.items + 1
        pairs = np.concatenate([tails * nodes + heads, heads * nodes + tails])
        pairs, pair_of = np.unique(pairs, return_inverse=True)
        ends, others = np.divmod(pairs, nodes)
        work, out, home = graph.work[tails, heads], graph.outward[tails], graph.homeward[heads]
        amounts = {"inner": (work, work), "outer": (home, out), "own": (out, home)}
        twice = np.tile(values, 2)
        for name, both in amounts.items():
            fields[name][: len(pairs)] = np.bincount(pair_of, twice * np.concatenate(both))
        fields["value"][: len(pairs)] = joint = np.bincount(pair_of, twice).astype(float)
        fields["other"][: len(pairs)] = others
        fields["first"][: nodes + 1] = ends.searchsorted(np.arange(nodes + 1))
        return ends, others, joint

    def _read_cut(self, index: int, ends: Ints, others: Ints) -> Cut:
        """`ends` and `others` are the pairs of items that could be a blossom's teeth."""
        fields = self._fields
        inside = fields["found_set"][index, : self._graph.items + 1].astype(bool)
        if fields["found_kind"][index] == LENGTH:
            return Cut(LENGTH, inside, 0)
        if fields["found_kind"][index] == CROSSING:
            return Cut(CROSSING, inside, 2 * int(fields["found_passages"][index]))
        if fields["found_kind"][index] == ROUNDED:
            least = 2 * int(fields["found_passages"][index])
            return Cut(ROUNDED, inside, least, up_to=self._graph.limit)
        border = inside[ends] & ~inside[others]
        teeth = tuple(zip(ends[border].tolist(), others[border].tolist(), strict=True))
        return Cut(BLOSSOM, inside, len(teeth) % 2 - len(teeth), teeth)
