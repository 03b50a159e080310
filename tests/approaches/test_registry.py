import subprocess
import sys

import pytest

from portfolio import InputError
from portfolio.approaches import engines, registry
from portfolio.approaches.registry import parse, resolve
from tests.approaches.harness import need_engine

SIX = ["cp", "sat", "smt", "mip", "lns", "bnb"]


@pytest.mark.parametrize(("minizinc", "more"), [(False, []), (True, ["cp:engine=gecode"])])
def test_gecode_joins_the_default_race_where_minizinc_is(monkeypatch, minizinc, more):
    monkeypatch.setattr(registry, "has_minizinc", lambda: minizinc)
    assert [spec.name for spec in resolve([])] == SIX + more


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
        (["sat:engine=cvc5"], "unknown engine 'cvc5'"),
        (["mip:engine=ampl-x;shell"], "unknown engine"),
        (["cp:engine=--help"], "unknown engine"),
        (["sat:engine=cadical:search=optimize"], "needs engine z3"),
        (["cp:search=dom-wdeg"], "needs engine gecode"),
        (["cp:restart=geometric"], "needs engine gecode"),
        (["cp:engine=gecode:search=relax:restart=none"], "restart cannot be none"),
        (["cp", "sat", "cp"], "listed twice"),
    ],
)
def test_a_bad_spec_is_refused_with_its_cause(texts, cause):
    with pytest.raises(InputError, match=cause):
        resolve(texts)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("sat:engine=cadical", 'pip install ".[engines]"'),
        ("cp:engine=gecode", "apt-get install minizinc"),
        ("mip:engine=ampl-gurobi", "amplpy.modules install gurobi"),
        ("mip:engine=ampl-highs", 'pip install ".[glpk]"'),
    ],
)
def test_a_missing_engine_says_how_to_get_it(monkeypatch, text, remedy):
    monkeypatch.setattr(engines, "has_module", lambda name: False)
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
