"""The kernels behind a certificate's tours, against brute force and the checker."""

import pytest

from portfolio.approaches.certifying.lemmas import Judge
from portfolio.kernels.prover.search_state import SHUT
from portfolio.problem.bounds import closure
from tests.certificates.proofs import follow
from tests.kernels.checked import repeats
from tests.support import random_instance, shortest_tours


@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "nonmetric", "zeros"])
def test_the_shortest_tour_is_proved_to_the_last_unit(kind):
    for seed in range(repeats(30)):
        instance = random_instance(seed, kind, items=9)
        judge = Judge(instance, instance.matrix)
        claim = judge.shortest(0, range(9), effort=10**6)._replace(exact=True)
        assert claim.travel == shortest_tours(instance.distances)[-1]
        steps = list(judge.steps(claim, lambda: None))
        assert "a case is still open" in follow(instance, 0, steps)


def test_what_is_shut_out_has_a_core_that_is_too_long():
    smaller = 0
    for seed in range(repeats(40)):
        instance = random_instance(seed, "symmetric", items=8)
        paths = closure(instance.matrix, 8)
        judge, lengths = Judge(instance, paths), shortest_tours(paths)
        judge.limit = lengths[0b11111]
        _, tour = judge.extend(0, 0, range(4), 4, effort=50)
        for item, detour in enumerate(judge.screen(0, 0, tour, [SHUT] * 5 + [0] * 3)[5:], 5):
            if detour == SHUT:
                core = judge.core(0, 0, tour, item)
                assert lengths[sum(1 << each for each in core.items)] >= core.travel > judge.limit
                smaller += len(core.items) < 6
    assert smaller
