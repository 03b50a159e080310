from portfolio.approaches import engines
from portfolio.cli import main


def rows(capsys):
    return {line.split()[0]: line for line in capsys.readouterr().out.splitlines() if line}


def test_lists_each_engine_with_its_version(capsys):
    assert main(["doctor"]) == 0
    found = rows(capsys)
    assert found["cp:engine=cpsat"].split()[1:3] == ["ok", "ortools"]
    assert found["smt:engine=cvc5"].split()[1] == "ok"
    assert "kernels are compiled" in found["The"]


def test_says_how_to_get_what_is_missing(capsys, monkeypatch):
    monkeypatch.setattr(engines, "has_module", lambda name: name not in ("pysat", "minizinc"))
    assert main(["doctor"]) == 0
    found = rows(capsys)
    assert found["sat:engine=cadical"].endswith('missing  pip install ".[engines]"')
    assert "apt-get install minizinc" in found["cp:engine=gecode"]


def test_fails_when_the_default_race_lacks_an_engine(capsys, monkeypatch):
    monkeypatch.setattr(engines, "has_module", lambda name: name != "z3")
    assert main(["doctor"]) == 1
    assert "missing" in rows(capsys)["sat:engine=z3"]
