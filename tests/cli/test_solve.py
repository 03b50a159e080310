"""`solve` from end to end, on the real workers."""

import errno
import json
import os
import re
import resource
import signal
import sys

import pytest

from portfolio import read_instance
from portfolio.cli import main, solve, solving
from portfolio.problem.plan import check_plan
from tests.cli.running import OnTerminal, finish, start, write_instance
from tests.support import CASES, brute_force
from tests.views.races import town

NAME = "[red]<b>$x"
ENDLESS = ("--approaches", "lns", "--cores", "1")  # it proves nothing, so it runs until stopped
SIGNALS = [(signal.SIGINT, 130), (signal.SIGTERM, 143)]
SHORTCUT = CASES / "shortcut.dat"


@pytest.fixture
def hard(tmp_path):
    return write_instance(tmp_path / f"{NAME}.dat", town(3, 60))


@pytest.fixture
def easy(tmp_path):
    """One item, so that the starting plan meets the simple bound."""
    return write_instance(tmp_path / "easy.dat", town(2, 1))


def longest_tour(path, routes):
    tours = [[item - 1 for item in route] for route in routes]
    return check_plan(read_instance(path), tours).objective


def saved(out):
    (path,) = out.rglob("*.json")
    (entry,) = json.loads(path.read_text()).values()
    return entry


def test_json_is_all_that_is_printed_and_agrees_with_the_files(tmp_path):
    path = write_instance(tmp_path / "inst07.dat", town(2, 7))
    options = ("--json", "--out", tmp_path / "res", "--plot", tmp_path / "race.svg")
    status, output, errors = finish(start("solve", path, "--approaches", "lns,bnb", *options))
    result = json.loads(output)
    assert (status, result["instance"], result["status"]) == (0, "inst07", "optimal")
    assert result["objective"] == result["lower_bound"] == brute_force(town(2, 7))
    assert longest_tour(path, result["routes"]) == result["objective"]
    assert result["time_limit"] == 300 and result["proved_by"] == "bnb"
    assert saved(tmp_path / "res" / "PORTFOLIO")["sol"] == result["routes"]
    assert f"longest tour {result['objective']}" in (tmp_path / "race.svg").read_text("utf-8")
    lines = re.findall(r"^ +[\d.]+ s  (\w+) +(\d+)  by (?:simple )?(\w+)$", errors, re.MULTILINE)
    assert lines == [(e["kind"], str(e["value"]), e["worker"]) for e in result["events"]]


def test_the_time_limit_ends_a_race_with_a_summary_and_status_0(hard, capsys):
    assert main(["solve", str(hard), *ENDLESS, "--time-limit", "0.01", "--quiet"]) == 0
    output, errors = capsys.readouterr()
    assert output.startswith(f"{NAME}: 3 couriers, 60 items") and errors == ""
    assert "feasible: no proof in" in output and "winner        no worker (greedy)" in output


def test_an_infeasible_instance_is_status_3_with_the_reason(capsys):
    assert main(["solve", str(CASES / "item-too-big.dat")]) == 3
    assert re.search(r"status +infeasible.*\nreason +item \d", capsys.readouterr().out)


def test_an_earlier_result_is_the_starting_plan(easy, tmp_path, capsys):
    earlier = tmp_path / "earlier.json"
    quick = ["solve", str(easy), "--json"]
    assert main(quick) == 0
    earlier.write_text(capsys.readouterr().out)
    assert main([*quick, "--initial", str(earlier)]) == 0
    assert json.loads(capsys.readouterr().out)["found_by"] == "initial"


def test_a_malformed_file_is_one_line_and_status_2(tmp_path, capsys):
    path = tmp_path / "bad.dat"
    path.write_text("1\n1\n5\n-1\n0 1\n1 0\n")
    assert main(["solve", str(path), "--json", "--out", str(tmp_path / "res")]) == 2
    output, errors = capsys.readouterr()
    assert output == "" and len(errors.splitlines()) == 1 and "bad.dat" in errors
    assert not (tmp_path / "res").exists()


def test_an_unwritable_out_is_found_before_the_race(hard, capsys):
    assert main(["solve", str(hard), "--out", str(hard / "res")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "cannot write" in line


@pytest.mark.parametrize(("number", "status"), SIGNALS)
def test_a_signal_prints_and_saves_the_best_plan(hard, tmp_path, number, status):
    process = start("solve", hard, *ENDLESS, "--json", "--out", tmp_path / "res")
    assert any("by lns" in line for line in process.stderr)
    process.send_signal(number)
    ended, output, errors = finish(process)
    result = json.loads(output)
    assert ended == status and result["interrupted"] and "Traceback" not in errors
    assert result["objective"] == longest_tour(hard, result["routes"])
    assert saved(tmp_path / "res")["sol"] == result["routes"]


@pytest.mark.parametrize(("number", "status"), [(None, 4), *SIGNALS])
def test_reading_that_never_ends_gives_way_to_the_limit_and_to_signals(
    monkeypatch, capsys, number, status
):
    def read_for_ever(*_, **__):
        if number:
            signal.raise_signal(number)
        signal.pause()

    monkeypatch.setattr(solving, "read_instance", read_for_ever)
    limit = "300" if number else "0.1"
    assert main(["solve", str(SHORTCUT), "--json", "--time-limit", limit]) == status
    result = json.loads(capsys.readouterr().out)
    assert (result["instance"], result["status"], result["routes"]) == ("shortcut", "unknown", None)
    assert "before the input was read" in result["warnings"][0]


def test_a_signal_while_compiling_still_gives_one_json_object(monkeypatch, capsys):
    monkeypatch.setattr(solve, "Launcher", lambda: signal.raise_signal(signal.SIGTERM))
    assert main(["solve", str(SHORTCUT), "--json"]) == 143
    assert json.loads(capsys.readouterr().out)["interrupted"]


@pytest.mark.skipif(sys.platform != "linux", reason="limits the file size of a running process")
def test_a_disk_that_fills_up_during_the_race_loses_neither_plan_nor_older_files(hard, tmp_path):
    older = {tmp_path / f"res/LNS/{NAME}.json": '{"other": {}}', tmp_path / "race.png": "older"}
    for path, text in older.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    options = ("--json", "--out", tmp_path / "res", "--plot", tmp_path / "race.png")
    process = start("solve", hard, *ENDLESS, *options)
    assert any("by lns" in line for line in process.stderr)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (20, 20))
    process.terminate()
    _, output, errors = finish(process)
    assert longest_tour(hard, json.loads(output)["routes"]) == json.loads(output)["objective"]
    assert errors.count("could not be saved") == 2 and "Traceback" not in errors
    assert {path: path.read_text() for path in older} == older


def test_a_result_that_cannot_be_saved_is_status_1(easy, tmp_path, monkeypatch, capsys):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(solving.store, "save", full)
    assert main(["solve", str(easy), "--out", str(tmp_path / "res")]) == 1
    output, errors = capsys.readouterr()
    assert "longest tour" in output and "No space left on device" in errors


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_the_result_is_saved_when_nobody_reads_the_output(easy, tmp_path, options):
    reader, writer = os.pipe()
    os.close(reader)
    options = [*options, "--out", tmp_path / "res"]
    process = start("solve", easy, *options, stdout=writer, stderr=writer)
    os.close(writer)
    assert finish(process)[0] == 0
    assert longest_tour(easy, saved(tmp_path / "res")["sol"]) == saved(tmp_path / "res")["obj"]


def test_the_dashboard_follows_a_resize_and_gives_way_to_the_summary_on_a_signal(hard):
    with OnTerminal("solve", hard, *ENDLESS, LC_ALL="C.UTF-8") as terminal:
        terminal.wait_for(b"by lns")
        assert NAME.encode() in terminal.seen and "─".encode() in terminal.seen
        assert b"\x1b[25;1H" not in terminal.seen
        terminal.resize(120, 40)
        terminal.wait_for(b"\x1b[40;1H")
        terminal.process.send_signal(signal.SIGINT)
        assert terminal.finish() == 130
    _, summary = terminal.seen.split(b"\x1b[?1049l\x1b[?25h")
    assert NAME.encode() in summary and b"winner" in summary


@pytest.mark.parametrize("environment", [{}, {"PYTHONUTF8": "0", "PYTHONIOENCODING": "ascii"}])
def test_the_dashboard_is_ascii_in_the_c_locale(hard, environment):
    with OnTerminal("solve", hard, *ENDLESS, LC_ALL="C", **environment) as terminal:
        terminal.wait_for(b"Couriers")
        terminal.process.terminate()
        assert terminal.finish() == 143
    assert terminal.seen.isascii() and b"\\u" not in terminal.seen
