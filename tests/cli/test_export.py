"""Each export is solved by a solver's own reader, and must give the optimum of brute force."""

import re
import shutil
import subprocess

import cvc5
import highspy
import pyscipopt
import pytest
import z3
from pysat.formula import CNF
from pysat.solvers import Solver

from portfolio.approaches.engines import model_file
from portfolio.approaches.mip.glpk import translate
from portfolio.cli import main
from portfolio.formats import read_instance
from tests.approaches.harness import cases, need_engine
from tests.support import CASES

OPTIMA = {name: optimum for name, (_, optimum) in cases().items()}
SAMPLE = ["shortcut", "useless-courier", "weightless-cluster", "all-at-the-depot", "no-packing"]
SAMPLE += ["one-way-roads", "dead-ends"]


@pytest.fixture
def export(tmp_path):
    def write(name, kind, limit=None):
        path = tmp_path / f"{name}.{kind}"
        limited = [] if limit is None else ["--limit", str(limit)]
        source = str(CASES / f"{name}.dat")
        assert main(["export", source, "--format", kind, "-o", str(path), *limited]) == 0
        return path

    return write


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(highs.getObjectiveValue())


def by_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return None if model.getStatus() == "infeasible" else round(model.getObjVal())


def by_glpk_and_highs(path):
    return by_highs(translate(model_file("couriers.mod"), path))


def by_gecode(path):
    need_engine("gecode")
    command = ["minizinc", "--solver", "gecode", model_file("couriers.mzn"), path]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return None if "UNSATISFIABLE" in output else int(re.search(r"longest = (\d+)", output)[1])


def by_cadical(path):
    with Solver(name="cadical195", bootstrap_with=CNF(from_file=str(path)).clauses) as solver:
        return solver.solve()


def by_z3(path):
    solver = z3.Solver()
    solver.from_file(str(path))
    return {"sat": True, "unsat": False}[str(solver.check())]


def by_cvc5(path):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("strict-parsing", "true")
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
    answer = ""
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, parser.getSymbolManager())
    return {"sat": True, "unsat": False}[answer.strip()]


@pytest.mark.parametrize("name", SAMPLE)
@pytest.mark.parametrize(
    ("kind", "optimise"),
    [("mps", by_highs), ("mps", by_scip), ("ampl", by_glpk_and_highs), ("dzn", by_gecode)],
)
def test_an_optimiser_finds_the_optimum(export, name, kind, optimise):
    optimum = OPTIMA[name]
    assert optimise(export(name, kind)) == optimum
    if optimum:
        assert optimise(export(name, kind, optimum - 1)) is None


@pytest.mark.parametrize("name", [*SAMPLE, "closed-roads", "item-too-big"])
@pytest.mark.parametrize(
    ("kind", "decide"),
    [("dimacs", by_cadical), ("dimacs", by_z3), ("smtlib", by_z3), ("smtlib", by_cvc5)],
)
def test_a_formula_holds_from_the_optimum_up(export, name, kind, decide):
    optimum = OPTIMA[name]
    assert decide(export(name, kind)) == (optimum is not None)
    if optimum:
        answers = [decide(export(name, kind, limit)) for limit in (0, optimum - 1, optimum)]
        assert answers == [False, False, True]


@pytest.mark.parametrize("limit", [None, 30])
@pytest.mark.parametrize("kind", ["dzn", "ampl"])
def test_data_reads_back(export, kind, limit):
    for name, (instance, _) in cases().items():
        notices = []
        read_back = read_instance(export(name, kind, limit), warn=notices.append)
        assert read_back.fingerprint == instance.fingerprint
        assert [notice.split(": ")[-1] for notice in notices] == ["ignoring limit"] * bool(limit)


def test_writes_to_standard_output_by_default(export, capsys):
    assert main(["export", str(CASES / "shortcut.dat"), "--format", "dzn"]) == 0
    assert capsys.readouterr().out == export("shortcut", "dzn").read_text()


def test_warns_of_numbers_beyond_a_mip_solver(export, capsys):
    export("large-distances", "mps")
    assert "tolerances" in capsys.readouterr().err


@pytest.mark.parametrize("limit", ["-1", "1.5", "many"])
def test_refuses_a_bad_limit(capsys, limit):
    assert main(["export", str(CASES / "shortcut.dat"), "--format", "mps", "--limit", limit]) == 2
    assert "not a whole number" in capsys.readouterr().err


def test_never_overwrites_the_instance(tmp_path):
    path = shutil.copy(CASES / "shortcut.dat", tmp_path)
    assert main(["export", path, "--format", "dzn", "-o", path]) == 2
    assert read_instance(path).fingerprint == cases()["shortcut"][0].fingerprint


@pytest.mark.parametrize("kind", ["dimacs", "smtlib", "mps"])
def test_refuses_a_model_that_would_not_fit(tmp_path, capsys, kind):
    path = str(tmp_path / "large.dat")
    assert main(["generate", "--couriers", "50", "--items", "500", "-o", path]) == 0
    assert main(["export", path, "--format", kind]) == 2
    assert "too large to write" in capsys.readouterr().err
