"""How AMPL's answers are read. AMPL cannot be installed here, so a stand-in gives them."""

import amplpy
import pytest

from portfolio import Instance
from portfolio.approaches import engines
from portfolio.approaches.contract import Declined
from portfolio.approaches.mip import ampl
from tests.approaches.harness import solve

ONE_ITEM = Instance([5], [1], [[0, 3], [4, 0]])
SPEC = "mip:engine=ampl-highs:mode=whole"


def stand_in(monkeypatch, *statuses):
    answers = iter(statuses)

    class StandIn:
        def solve(self, solver, verbose, highs_options):
            self.solve_result_num = next(answers)

        def to_dict(self):
            return {(1.0, 1.0, 2.0): 1.0, (1.0, 2.0, 1.0): 0.9999999}

        def __getattr__(self, name):
            assert hasattr(real, name) or hasattr(amplpy.Variable, name)
            return lambda *arguments: self

    real = amplpy.AMPL
    monkeypatch.setattr(amplpy, "AMPL", StandIn)
    monkeypatch.setattr(ampl, "has_ampl", lambda: True)


def test_only_an_infeasible_model_is_a_proof(monkeypatch):
    stand_in(monkeypatch, 0, 200)
    solve(SPEC, ONE_ITEM, 7).assert_proved()


def test_a_time_out_keeps_its_plan_and_proves_nothing(monkeypatch):
    stand_in(monkeypatch, 402, 470)
    link = solve(SPEC, ONE_ITEM, 7)
    assert (link.objective, link.refuted) == (7, [])


def test_a_failure_is_reported(monkeypatch):
    stand_in(monkeypatch, 500)
    with pytest.raises(Declined, match="500"):
        solve(SPEC, ONE_ITEM, 7)


def test_without_ampl_the_result_says_that_glpk_translated(monkeypatch):
    for module in (ampl, engines):
        monkeypatch.setattr(module, "has_ampl", lambda: False)
    link = solve(SPEC, ONE_ITEM, 7)
    link.assert_proved()
    assert "GLPK" in link.notes[0]
