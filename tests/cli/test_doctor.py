import pytest

from portfolio.approaches import engines
from portfolio.cli import doctor, main


@pytest.fixture(autouse=True)
def wide_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "500")


def rows(capsys):
    return {line.split()[0]: line for line in capsys.readouterr().out.splitlines() if line}


def test_lists_each_engine_with_its_version(capsys):
    assert main(["doctor"]) == 0
    found = rows(capsys)
    assert found["cp:engine=cpsat"].split()[1:3] == ["ok", "ortools"]
    assert found["smt:engine=cvc5"].split()[1] == "ok"
    assert "kernels are compiled" in found["The"]


def test_says_how_to_get_what_is_missing(capsys, monkeypatch):
    monkeypatch.setattr(engines, "has_module", lambda name: name != "pyscipopt")
    monkeypatch.setenv("PATH", "")
    assert main(["doctor"]) == 0
    found = rows(capsys)
    assert found["mip:engine=scip"].endswith('missing  pip install ".[engines]"')
    assert "apt-get install minizinc" in found["cp:engine=gecode"]


def test_fails_when_the_default_race_lacks_an_engine(capsys, monkeypatch):
    monkeypatch.setattr(engines, "has_module", lambda name: name != "z3")
    assert main(["doctor"]) == 1
    assert "missing" in rows(capsys)["sat:engine=z3"]


def test_says_what_roads_need(capsys, monkeypatch):
    monkeypatch.setattr(doctor.roads, "version", lambda: None)
    assert main(["doctor"]) == 0
    assert rows(capsys)["Valhalla,"].endswith('pip install ".[roads]"')


def test_recommends_no_extra_that_is_installed(capsys, monkeypatch):
    monkeypatch.setattr(doctor.roads, "remedy", lambda: None)  # Python 3.11 cannot have it
    main(["doctor"])
    report = capsys.readouterr().out
    assert "amplpy.modules install SOLVER" in report
    assert "pip install" not in report


def test_says_that_minizinc_is_too_old(capsys, fake_minizinc):
    fake_minizinc("2.4.2", "gecode")
    assert main(["doctor"]) == 0
    assert "MiniZinc 2.4.2 is too old" in rows(capsys)["cp:engine=gecode"]


@pytest.mark.parametrize("columns", [40, 64, 80])
def test_a_narrow_terminal_gets_the_same_words_unbroken(capsys, monkeypatch, columns):
    monkeypatch.setattr(doctor, "default_memory_limit", lambda: 1000)
    main(["doctor"])
    wide = capsys.readouterr().out
    monkeypatch.setenv("COLUMNS", str(columns))
    main(["doctor"])
    narrow = capsys.readouterr().out
    assert narrow.split() == wide.split()
    assert all(len(line) <= columns or len(line.split()) == 1 for line in narrow.splitlines())
