"""Proofs that need no search: an item's round trip, and counting what the couriers can hold."""

from collections.abc import Iterator, Sequence
from io import BytesIO

from portfolio.approaches.certifying.lemmas import lone_lemma
from portfolio.approaches.certifying.writer import ProofWriter
from portfolio.certificates.certificate import Step
from portfolio.certificates.checker import Problem, Proof, Steps
from portfolio.problem.bounds import lone_tours
from portfolio.problem.packing.counting import NoPacking, check_counts


def certify_directly(writer: ProofWriter) -> None:
    lone = lone_tours(writer.instance)
    if len(lone) and (limit := min(int(lone.max()) - 1, writer.top())) >= 0:
        writer.hand_in(limit, _round_trip(writer, int(lone.argmax()), limit))
    try:
        check_counts(writer.instance)
    except NoPacking:
        if steps := next(_counts(writer), None):
            writer.hand_in(writer.ceiling, steps)


def rules_for(problem: Problem) -> Proof:
    """The checker's own rules, to ask whether a step would hold. The caller sets its `limit`."""
    return Proof(problem, 0, 1, Steps(BytesIO(), seconds=float("inf")))


def _round_trip(writer: ProofWriter, item: int, limit: int) -> Iterator[Step]:
    instance, by_ends = writer.instance, dict[tuple[int, int], list[int]]()
    for k in instance.able[:, item].nonzero()[0].tolist():
        by_ends.setdefault(writer.problem.couriers[k].ends, []).append(k)
    for lemma, couriers in enumerate(by_ends.values()):
        fastest = max(couriers, key=lambda k: instance.fleet[k].speed)
        travel = instance.fleet[fastest].travel_within(limit, int(instance.service[item]))
        yield from lone_lemma(fastest, False, max(travel + 1, 0), [item])
        yield ["shut", item, couriers, lemma]
    yield ["stranded", item]


def _counts(writer: ProofWriter) -> Iterator[Sequence[Step]]:
    """Each way in which counting shows that the items do not fit."""
    problem, rules = writer.problem, rules_for(writer.problem)
    takers, case = problem.takers, rules.cases[0]
    yield from ([["stranded", item]] for item, mask in enumerate(takers) if not mask)
    for k, courier in enumerate(problem.couriers):
        if not problem.can_carry(courier, given := case.given(k)):
            yield [["shut", given[0], [k], None], ["stranded", given[0]]]
    shared = [item for item, mask in enumerate(takers) if mask.bit_count() > 1]
    skills = frozenset().union(*writer.instance.needs)
    groups = [
        shared,
        *([i for i in shared if s in writer.instance.needs[i]] for s in sorted(skills)),
    ]
    trials = [
        (rank, least, resource, group)
        for resource, sizes in enumerate(problem.sizes)
        for group in groups
        for rank, least in enumerate(sorted({sizes[item] for item in group}))
    ]
    for _, least, resource, group in sorted(trials, key=lambda trial: trial[0]):
        writer.tick()
        items = [item for item in group if problem.sizes[resource][item] >= least]
        if rules.overfull(case, resource, items):
            yield [["room", resource, items]]
