"""The kernels behind a certificate's tours, against brute force and the checker."""

import pytest

from portfolio.approaches.certifying.lemmas import Claim, Judge
from portfolio.approaches.certifying.writer import Unproved
from portfolio.problem.bounds import closure
from tests.certificates.proofs import follow
from tests.kernels.checked import repeats
from tests.support import random_instance, shortest_tours


@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "nonmetric", "zeros"])
def test_the_shortest_tour_is_proved_to_the_last_unit(kind):
    for seed in range(repeats(30)):
        instance = random_instance(seed, kind, items=9)
        judge = Judge(instance, instance.matrix)
        claim = Claim(0, True, int(shortest_tours(instance.distances)[-1]), tuple(range(9)))
        with pytest.raises(Unproved):
            list(judge.steps(claim._replace(travel=claim.travel + 1), lambda: None))
        steps = list(judge.steps(claim, lambda: None))
        assert "a case is still open" in follow(instance, 0, steps)


def test_what_is_shut_out_has_a_core_that_is_too_long():
    smaller = 0
    for seed in range(repeats(40)):
        instance = random_instance(seed, "symmetric", items=8)
        paths = closure(instance.matrix, 8)
        judge, lengths = Judge(instance, paths), shortest_tours(paths)
        judge.limit = lengths[0b11111]
        for item in range(5, 8):
            is_too_long = lengths[0b11111 | 1 << item] > judge.limit
            assert judge.is_too_long(0, [*range(5), item]) == is_too_long
            if is_too_long:
                travel, core = judge.core(0, 0, range(5), item)
                assert lengths[sum(1 << each for each in core)] >= travel > judge.limit
                smaller += len(core) < 6
    assert smaller
