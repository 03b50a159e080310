import signal
import subprocess
import sys
from importlib.metadata import version

import pytest

from portfolio.cli import COMMANDS, main, report
from tests.support import CASES


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"portfolio {version('portfolio')}\n"


def test_help_lists_every_command_and_each_has_its_own(capsys):
    assert main(["--help"]) == 0
    overview = capsys.readouterr().out
    for command in COMMANDS:
        assert f"    {command} " in overview and main([command, "--help"]) == 0
        assert capsys.readouterr().out.startswith(f"usage: portfolio {command} ")


def test_no_command_is_a_usage_error_with_the_help(capsys):
    assert main([]) == 2
    assert "solve" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--time-limit", "0"], "--time-limit: '0' is not a number above 0"),
        (["--time-limit", "nan"], "--time-limit: 'nan'"),
        (["--cores", "1.5"], "--cores: '1.5' is not a whole number"),
        (["--memory-limit", "0"], "--memory-limit: '0'"),
        (["--scale", "much"], "--scale: 'much'"),
        (["--seed", "-1"], "seed"),
        (["--approaches", ","], "name at least one"),
        (["--approaches", "cp,magic"], "magic"),
        (["--plot", "race.gif"], ".png or .svg"),
        (["--plot", "nowhere/race.png"], "there is no folder nowhere"),
        (["--initial", "no\x1bwhere.json"], "cannot read no\\x1bwhere.json"),
        (["--blue"], "--blue (for usage: portfolio solve --help)"),
        (["--timeout", "5"], "did you mean --time-limit?"),
        (["--time_limit=5"], "did you mean --time-limit?"),
        (["--threads", "2"], "did you mean --cores?"),
        (["--vehicles", "2"], "did you mean --couriers?"),
        (["--sead", "2"], "did you mean --seed?"),
        (["--out", "result.json"], "use --json > result.json"),
    ],
)
def test_bad_usage_is_one_line_and_status_2(capsys, options, cause):
    assert main(["solve", str(CASES / "shortcut.dat"), "--json", *options]) == 2
    output, errors = capsys.readouterr()
    (line,) = errors.splitlines()
    assert output == "" and line.startswith("portfolio: error: ") and cause in line


def test_solving_a_folder_points_to_batch(capsys):
    assert main(["solve", str(CASES)]) == 2
    assert f"portfolio batch {CASES}" in capsys.readouterr().err


@pytest.mark.parametrize(("debug", "traced"), [("", False), ("1", True)])
def test_an_internal_failure_is_status_1(monkeypatch, capsys, debug, traced):
    monkeypatch.setenv("PORTFOLIO_DEBUG", debug)
    monkeypatch.setattr(report, "run", lambda _: 1 / 0)
    assert main(["report", "res"]) == 1
    errors = capsys.readouterr().err
    assert "internal error: ZeroDivisionError" in errors and ("Traceback" in errors) is traced


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_ends_any_command_and_the_handlers_are_put_back(monkeypatch, number, status):
    before = signal.getsignal(number)
    monkeypatch.setattr(report, "run", lambda _: signal.raise_signal(number))
    assert main(["report", "res"]) == status
    assert signal.getsignal(number) is before


def test_a_signal_that_a_library_turns_into_an_error_is_still_a_signal(monkeypatch, capsys):
    def importing(_):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ImportError from None

    monkeypatch.setattr(report, "run", importing)
    assert main(["report", "res"]) == 130 and capsys.readouterr().err == ""


def test_solve_loads_no_heavy_library_into_the_coordinator():
    code = "import sys, portfolio.cli.solve, portfolio.cli.solving; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "numba", "scipy", "z3", "ortools", "jinja2"} & set(modules)
