"""How AMPL's answers are read. AMPL cannot be installed here, so a stand-in gives them."""

import amplpy
import pytest

from portfolio import Instance
from portfolio.approaches import engines, registry
from portfolio.approaches.contract import Declined
from portfolio.approaches.mip import ampl
from tests.approaches.harness import solve

ONE_ITEM = Instance([5], [1], [[0, 3], [4, 0]])
SPEC = "mip:engine=ampl-highs:mode=whole"
ON_CBC = "mip:engine=ampl-cbc:mode=whole"
THE_TOUR = {(1.0, 1.0, 2.0): 1.0, (1.0, 2.0, 1.0): 0.9999999}


def stand_in(monkeypatch, *statuses, values=THE_TOUR):
    """Answers each run with the next status, or raises it. Returns the runs' options."""
    answers, runs = iter(statuses), []

    class StandIn:
        def set_option(self, name, value):
            runs.append(value)

        def solve(self, solver, verbose, return_output=False):
            self.solve_result_num = next(answers)
            if isinstance(self.solve_result_num, Exception):
                raise self.solve_result_num
            return "Sorry, a demo license\nis limited" if return_output else None

        def to_dict(self):
            return values

        def __getattr__(self, name):
            assert hasattr(real, name) or hasattr(amplpy.Variable, name)
            return lambda *arguments: self

    real = amplpy.AMPL
    monkeypatch.setattr(amplpy, "AMPL", StandIn)
    monkeypatch.setattr(ampl, "has_ampl", lambda: True)
    monkeypatch.setattr(registry, "find_engine", lambda _, name: engines.Engine(name, True, ""))
    return runs


@pytest.mark.parametrize("infeasible", [200, 299, 450, 469])
def test_only_an_infeasible_model_is_a_proof(monkeypatch, infeasible):
    stand_in(monkeypatch, 0, infeasible)
    solve(SPEC, ONE_ITEM, 7).assert_proved()


@pytest.mark.parametrize(("with_plan", "without"), [(402, 470), (449, 499), (100, 472), (199, 472)])
def test_a_time_out_or_a_doubt_keeps_its_plan_and_proves_nothing(monkeypatch, with_plan, without):
    stand_in(monkeypatch, with_plan, without)
    link = solve(SPEC, ONE_ITEM, 7)
    assert (link.objective, link.refuted) == (7, [])


@pytest.mark.parametrize("mode", ["whole", "lazy"])
def test_values_that_are_no_solution_are_dropped(monkeypatch, mode):
    """Older drivers stop with 411 to 415 when they have none."""
    stand_in(monkeypatch, 413, values=dict.fromkeys(THE_TOUR if mode == "whole" else [1], 0.0))
    link = solve(f"mip:engine=ampl-highs:mode={mode}", ONE_ITEM, 7)
    assert (link.objective, link.refuted) == (None, [])
    assert "gave up" in link.notes[-1]


def test_cbc_proves_only_in_a_run_without_a_time_limit(monkeypatch):
    runs = stand_in(monkeypatch, 200, 0, 200, 200)
    solve(ON_CBC, ONE_ITEM, 7).assert_proved()
    assert ["timelim" in options for options in runs] == [True, False, True, False]


@pytest.mark.parametrize("status", [-1, 300, 399, 500, 999])
def test_a_failure_is_reported_in_ampls_words(monkeypatch, status):
    stand_in(monkeypatch, status)
    with pytest.raises(Declined, match=f"{status}.*a demo license is limited"):
        solve(SPEC, ONE_ITEM, 7)


def test_an_exception_is_reported_in_ampls_words(monkeypatch):
    stand_in(monkeypatch, RuntimeError("AMPL could not\nbe started"))
    with pytest.raises(Declined, match="could not be started"):
        solve(SPEC, ONE_ITEM, 7)


def test_without_ampl_the_result_says_that_glpk_translated(monkeypatch):
    for module in (ampl, engines):
        monkeypatch.setattr(module, "has_ampl", lambda: False)
    link = solve(SPEC, ONE_ITEM, 7)
    link.assert_proved()
    assert "GLPK" in link.notes[0]
