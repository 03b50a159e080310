import gzip
import json
import signal

import pytest

from portfolio.cli import main
from tests.batch.folders import add_easy, add_endless, all_gone, racing_family, saved, wait_until
from tests.cli.running import OnTerminal, finish, start, write_instance
from tests.results.samples import LINE, WORSE, everything_under, write_result
from tests.support import CASES, ROOT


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
    assert "Wins on 3 instances: " in table and "longest tour" in table.splitlines()[0]
    assert run("check", "in", "res")[0] == 0


def test_scaled_lengths_and_the_simple_bound_are_named_for_readers(run, tmp_path):
    (tmp_path / "one.dat").write_text("1\n1\n5\n1\n0 1.25\n1.5 0\n")
    (tmp_path / "full.dat").write_text((CASES / "item-too-big.dat").read_text())
    options = ["batch", "one.dat", "full.dat", "--scale", 100, "--approaches", "bnb"]
    status, table, progress = run(*options)
    assert status == 0
    assert table.splitlines()[1].split()[:6] == ["one", "optimal", *["275", "(2.75)"] * 2]
    assert "one: optimal, longest tour 275 (2.75), " in progress
    assert table.splitlines()[2].endswith("  no worker (simple bound)")
    assert "won by no worker (simple bound)" in progress and "no worker (simple bound) 1" in table
    assert json.loads(run(*options, "--json")[1])["wins"]["bound"] == 1


def test_resume_repeats_a_race_whose_proof_the_greedy_plan_refutes(run, tmp_path):
    write_instance(tmp_path / "inst07.dat", LINE)
    options = ["batch", "inst07.dat", "--approaches", "bnb", "--resume", "--json"]
    run(*options)
    path = tmp_path / "res/BNB/7.json"
    false = {"obj": WORSE["obj"], "lower_bound": WORSE["obj"], "sol": WORSE["sol"]}
    write_result(path, bnb=json.loads(path.read_text())["bnb"] | false)
    races = [json.loads(run(*options)[1])["races"][0] for _ in range(2)]
    assert [(race["ending"], race["objective"]) for race in races] == [("saved", 6), ("resumed", 6)]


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
    assert b"[red]<b>x" in live and b"all races" in live and b"longest tour" in live
    assert b"[red]<b>x" in table


def test_the_depot_of_a_gzipped_file_is_recorded_and_found_again(run, tmp_path):
    folder = tmp_path / "zipped"
    folder.mkdir()
    first = (ROOT / "tests" / "faults" / "depot-first.dat").read_bytes()
    (folder / "inst07.dat.gz").write_bytes(gzip.compress(first))
    assert run("batch", folder, "--depot", 1, "--approaches", "bnb")[0] == 0
    entry = json.loads((tmp_path / "res" / "BNB" / "7.json").read_text())["bnb"]
    assert (entry["obj"], entry["settings"]["depot"]) == (20, 1)
    assert run("check", folder, "res")[0] == 0
