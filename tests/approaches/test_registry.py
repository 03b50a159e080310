import subprocess
import sys

import pytest

from portfolio import InputError
from portfolio.approaches import engines
from portfolio.approaches.registry import parse, resolve
from tests.approaches.harness import need_engine

SIX = ["cp", "sat", "smt", "mip", "lns", "bnb"]


@pytest.mark.parametrize(("solver", "more"), [("chuffed", []), ("gecode", ["cp:engine=gecode"])])
def test_gecode_joins_the_default_race_where_minizinc_has_it(fake_minizinc, solver, more):
    fake_minizinc("2.10.0", solver)
    assert [spec.name for spec in resolve([])] == SIX + more


def test_an_old_minizinc_stays_out_of_the_default_race_and_is_refused_by_name(fake_minizinc):
    fake_minizinc("2.5.5", "gecode")
    assert [spec.name for spec in resolve([])] == SIX
    with pytest.raises(InputError, match=r"MiniZinc 2\.5\.5 is too old: get 2\.6 or later"):
        resolve(["cp:engine=gecode"])


def test_a_spec_keeps_its_text_and_gains_its_defaults():
    spec = parse(" sat:search=binary:engine=cadical ")
    assert (spec.name, spec.engine) == ("sat:search=binary:engine=cadical", "cadical")
    assert spec.options == {"search": "binary", "mode": "auto", "symmetry": "load"}


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["lp"], "unknown approach 'lp'"),
        ([""], "unknown approach ''"),
        (["cp:gecode"], "name=value"),
        (["cp:mode="], "name=value"),
        (["cp:mode=fast"], "unknown mode 'fast'"),
        (["cp:mode=lazy:mode=whole"], "set twice"),
        (["lns:mode=lazy"], "unknown option 'mode'"),
        (["lns:steps=0"], "steps must be a whole number from 1"),
        (["lns:steps=1e3"], "steps must be a whole number from 1"),
        (["bnb:steps=5"], "unknown option 'steps'"),
        (["sat:engine=cvc5"], "unknown engine 'cvc5'"),
        (["mip:engine=ampl-x;shell"], "unknown engine"),
        (["cp:engine=--help"], "unknown engine"),
        (["sat:engine=cadical:search=optimize"], "needs engine z3"),
        (["cp:search=dom-wdeg"], "needs engine gecode"),
        (["cp:restart=geometric"], "needs engine gecode"),
        (["cp:engine=gecode:search=relax:restart=none"], "restart cannot be none"),
        (["cp:engine=chuffed:search=first-fail-random"], "chuffed does not have it"),
        (["cp:engine=chuffed:search=dom-wdeg"], "chuffed does not have it"),
        (["cp:engine=chuffed:search=dom-wdeg-random"], "chuffed does not have it"),
        (["cp:engine=chuffed:search=relax"], "chuffed does not have it"),
        (["cp:engine=chuffed:restart=geometric"], "chuffed does not have it"),
        (["cp", "sat", "cp"], "listed twice"),
    ],
)
def test_a_bad_spec_is_refused_with_its_cause(texts, cause):
    with pytest.raises(InputError, match=cause):
        resolve(texts)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("CP", "cp"),
        ("Lns", "lns"),
        ("milp", "mip"),
        ("gecode", "cp:engine=gecode"),
        ("Gecod", "cp:engine=gecode"),
        ("chuffed", "cp:engine=chuffed"),
        ("CP-SAT", "cp:engine=cpsat"),
        ("ortools", "cp:engine=cpsat"),
        ("HiGHS", "mip:engine=highs"),
        ("z3", "sat:engine=z3 or smt:engine=z3"),
        ("gurobi", "mip:engine=ampl-gurobi"),
        ("mip:engine=gurobi", "mip:engine=ampl-gurobi"),
        ("mip:engine=ampl-gurobbi", "mip:engine=ampl-gurobi"),
        ("smt:engine=Z3", "smt:engine=z3"),
        ("sat:engine=cvc5", "smt:engine=cvc5"),
        ("cp:engine=Gecode", "cp:engine=gecode"),
        ("cp:gecode", "cp:engine=gecode"),
        ("cp:lazy", "mode=lazy"),
        ("cp:Mode=lazy", "mode"),
        ("cp:mode=neighborhood", "neighbourhood"),
    ],
)
def test_a_near_miss_is_told_what_to_write(text, meant):
    with pytest.raises(InputError) as error:
        resolve([text])
    assert str(error.value).endswith(f". Did you mean {meant}?")


@pytest.mark.parametrize("text", ["xyzzy", "cp:mode=fast", "cp:engine=chuffed"])
def test_nothing_is_suggested_for_a_far_miss_or_a_right_name(fake_minizinc, text):
    fake_minizinc("2.10.0", "gecode")
    with pytest.raises(InputError) as error:
        resolve([text])
    assert "Did you mean" not in str(error.value)


@pytest.mark.parametrize(
    ("text", "lacking", "remedy"),
    [
        ("mip:engine=ampl-nonesuch", "", "python -m amplpy.modules install nonesuch"),
        ("smt:engine=pysmt-z3", "z3", "pip install ."),
        ("cp:engine=gecode", "minizinc", "pip install ."),
    ],
)
def test_a_remedy_names_only_what_is_missing(monkeypatch, fake_minizinc, text, lacking, remedy):
    fake_minizinc("2.10.0", "gecode")
    installed = engines.has_module
    monkeypatch.setattr(engines, "has_module", lambda name: name != lacking and installed(name))
    with pytest.raises(InputError) as error:
        resolve([text])
    assert str(error.value).endswith(f"is not installed: {remedy}")


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("mip:engine=scip", 'pip install ".[engines]"'),
        ("cp:engine=gecode", "apt-get install minizinc"),
        ("mip:engine=ampl-gurobi", "amplpy.modules install gurobi"),
        ("mip:engine=ampl-highs", 'pip install ".[glpk]"'),
    ],
)
def test_a_missing_engine_says_how_to_get_it(monkeypatch, text, remedy):
    monkeypatch.setattr(engines, "has_module", lambda name: False)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError) as error:
        resolve([text])
    assert remedy in str(error.value)


def test_a_solver_that_minizinc_lacks_is_refused_with_those_it_has():
    need_engine("gecode")
    with pytest.raises(InputError, match=r"has only .*gecode"):
        resolve(["cp:engine=nonesuch"])


def test_resolving_imports_no_solver():
    code = (
        "import sys; from portfolio.approaches.registry import resolve; "
        "resolve([]); resolve(['smt:engine=cvc5', 'mip:engine=ampl-highs']); "
        "print({'z3', 'ortools', 'highspy', 'numba', 'minizinc', 'cvc5'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
