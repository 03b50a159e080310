"""The race's search over assignments, stopped at each dead end for the reasons to be taken down."""

from collections.abc import Callable, Iterator, Sequence

from portfolio.approaches.certifying.direct import rules_for
from portfolio.approaches.certifying.lemmas import Judge, Lemmas
from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.trail import Trail, binding
from portfolio.approaches.certifying.writer import ProofWriter, Unproved
from portfolio.approaches.contract import offer_if_plan
from portfolio.certificates.certificate import Step
from portfolio.certificates.checker import Case
from portfolio.kernels.prover.assignment import PLAN
from portfolio.kernels.prover.paths import closure_in_slices
from portfolio.kernels.prover.searches import Prover

Closer = Callable[[Case], Step | None]
"""A further way to show a case empty, tried before each split."""


def _closing_step(closers: Sequence[Closer], case: Case) -> Step | None:
    return next(filter(None, (closer(case) for closer in closers)), None)


class Refuter:
    """Refutes one limit after another, with the same caches."""

    def __init__(self, writer: ProofWriter) -> None:
        self._writer, instance = writer, writer.instance
        paths = instance.matrix.copy()
        for _ in closure_in_slices(paths, instance.items):
            pass
        self._prover = Prover(instance, paths, PARAMS.cache_bytes)
        self._judges = Judge(instance, paths), Judge(instance, instance.matrix)
        self.rules, self._binding = rules_for(writer.problem), binding(instance)

    def steps(self, limit: int, *closers: Closer) -> Iterator[Step]:
        """The search runs when the first step is asked for."""
        writer, search, relaxed = self._writer, self._prover.searches[0], self._judges[0]
        relaxed.limit = self.rules.limit = limit
        search.restart(limit)
        state, relaxed.tolls[:] = search.state, self._prover.tolls
        state.watched = True
        state.tolled = state.tolled and self.rules.tolls == self._prover.tolls.tolist()
        if writer.link.bounds().plan is None and not writer.instance.has_closed_roads:
            state.by_size, closers = True, (self._overfull, *closers)
        trail, is_refuted = Trail(writer, search, relaxed), False
        while not is_refuted:
            writer.tick()
            step = _closing_step(closers, trail.case()) if closers and search.is_at_split else None
            is_refuted = bool(step or search.fields["failed"]) and trail.explain(step)
            if not is_refuted and search.advance(1 if closers else PARAMS.slice) == PLAN:
                offer_if_plan(writer.link, search.plan())
                raise Unproved
        yield from trail.forwards(Lemmas(self._judges.__getitem__, writer.tick))

    def _overfull(self, case: Case) -> Step | None:
        """The checker's rule, which counts the items too."""
        items = [item for item, takers in enumerate(case.takers) if takers.bit_count() > 1]
        for resource in self._binding:
            if self.rules.overfull(case, resource, items):
                return "room", resource, items
        return None
