import json
import signal

import pytest

from portfolio.cli import main
from tests.batch.folders import add_easy, add_endless, all_gone, racing_family, saved, wait_until
from tests.cli.running import OnTerminal, finish, start
from tests.results.samples import everything_under
from tests.support import CASES


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        return main(list(map(str, arguments))), *capsys.readouterr()

    return command


def test_a_bad_file_is_reported_and_the_rest_are_proved(run, tmp_path):
    optima = add_easy(tmp_path / "in", 1, 3)
    (tmp_path / "in/inst02.dat").write_text("2\n3\nfive\n")
    (tmp_path / "in/full.dat").write_text((CASES / "item-too-big.dat").read_text())
    status, table, errors = run("batch", "in", "absent.dat")
    assert status == 2
    assert "inst02.dat" in errors and "absent.dat" in errors
    assert saved(tmp_path / "res/PORTFOLIO", "obj") == optima | {"full.json": None}
    rows = {line.split()[0]: line.split()[1:] for line in table.splitlines() if line}
    assert rows["inst03"][:3] == ["optimal", str(optima["3.json"]), str(optima["3.json"])]
    assert (rows["inst02"][:2], rows["full"][0]) == (["bad", "input"], "infeasible")
    assert "Wins:" in rows
    assert run("check", "in", "res")[0] == 0


def test_solo_jobs_json_and_resume(run, tmp_path):
    optima = add_easy(tmp_path / "in", 1, 2)
    options = ["in", "--solo", "--approaches", "sat,bnb", "--json"]
    status, output, _ = run("batch", *options, "--jobs", 2, "--cores", 2)
    assert status == 0
    assert [race["key"] for race in json.loads(output)["races"]] == ["sat", "bnb"] * 2
    assert saved(tmp_path / "res/SAT", "obj") == saved(tmp_path / "res/BNB", "obj") == optima
    assert len(everything_under(tmp_path / "res")) == 6
    _, output, _ = run("batch", *options, "--cores", 2, "--resume")
    assert {race["ending"] for race in json.loads(output)["races"]} == {"resumed"}


def test_initial_plans_and_plots(run, tmp_path):
    optima = add_easy(tmp_path / "in", 1)
    options = ["batch", "in", "--approaches", "bnb"]
    run(*options)
    add_easy(tmp_path / "in", 2)
    status, _, errors = run(*options, "--out", "new", "--initial", "res", "--plot", "plots")
    assert status == 0 and "inst02 starts afresh" in errors
    assert saved(tmp_path / "new/BNB", "found_by")["1.json"] == "initial"
    assert saved(tmp_path / "new/BNB", "obj")["1.json"] == optima["1.json"]
    assert (tmp_path / "plots/BNB/2.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["other/inst1.dzn"], "would share the result file"),
        (["--out", "in/inst01.dat"], "cannot write"),
        (["--approaches", "magic"], "magic"),
        (["--jobs", "0"], "--jobs"),
        (["--plot", "race.png"], "takes a folder"),
        (["--plot", "res/plots"], "outside --out"),
        (["--initial", "nowhere"], "nowhere"),
    ],
)
def test_refused_before_any_race(run, tmp_path, options, cause):
    add_easy(tmp_path / "in", 1)
    status, output, errors = run("batch", "in", *options)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors
    assert not (tmp_path / "res").exists()


def test_sigterm_saves_every_running_race(tmp_path):
    add_endless(tmp_path / "in", 1, 2, 3)
    options = ["--approaches", "lns", "--time-limit", 3000, "--jobs", 2, "--cores", 2]
    batch = start("batch", "in", *options, cwd=tmp_path)
    family = racing_family(batch.pid, races=2)
    batch.terminate()
    status, table, _ = finish(batch)
    assert status == 143 and "2 interrupted, 1 not run" in table
    assert saved(tmp_path / "res/LNS", "interrupted") == {"1.json": True, "2.json": True}
    assert all(saved(tmp_path / "res/LNS", "obj").values())
    wait_until(lambda: all_gone(family))


def test_sigkill_leaves_whole_files_and_resume_finishes(run, tmp_path):
    add_endless(tmp_path / "in", 2)
    (tmp_path / "in/inst01.dat").write_text((CASES / "one-item-each.dat").read_text())
    options = ["batch", "in", "--approaches", "lns", "--time-limit", 3000]
    batch = start(*options, cwd=tmp_path)
    assert "inst01" in batch.stderr.readline()
    family = racing_family(batch.pid)
    batch.kill()
    finish(batch)
    wait_until(lambda: all_gone(family))
    assert saved(tmp_path / "res/LNS", "optimal") == {"1.json": True}
    (tmp_path / "in/inst02.dat").write_text((CASES / "all-at-the-depot.dat").read_text())
    status, table, _ = run(*options, "--resume")
    assert status == 0 and "Skipped 1" in table
    assert saved(tmp_path / "res/LNS", "obj") == {"1.json": 12, "2.json": 0}


def test_on_a_terminal_a_name_with_markup_shows_as_typed(tmp_path):
    add_endless(tmp_path, 1)
    file = (tmp_path / "inst01.dat").rename(tmp_path / "[red]<b>x.dat")
    with OnTerminal("batch", file, "--approaches", "lns", "--out", tmp_path / "res") as terminal:
        terminal.wait_for(b"gap ")
        terminal.process.send_signal(signal.SIGINT)
        assert terminal.finish() == 130
    live, _, table = terminal.seen.rpartition(b"\x1b[?25h")  # the cursor is shown again
    assert b"[red]<b>x" in live and b"all races" in live
    assert b"[red]<b>x" in table
