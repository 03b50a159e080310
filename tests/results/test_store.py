import errno
import json
import os
import subprocess
import sys

import pytest

from portfolio import InputError
from portfolio.formats.options import ReadOptions
from portfolio.race.result import Event, EventKind, Status
from portfolio.race.settings import Settings
from portfolio.results.layout import result_key, result_path
from portfolio.results.record import EVENTS_PER_KIND, record_of, thin
from portfolio.results.store import prepare, save
from tests.results.samples import BEST, everything_under, result, write_result
from tests.support import ROOT

WRITER = """
import sys
from portfolio.results.store import save_record
out, name, rounds = sys.argv[1:]
print(flush=True)
sys.stdin.readline()
for round in range(int(rounds)):
    save_record(out, "inst07", (f"cp:{name}{round % 40}",), {"sol": [list(range(200))]})
    print(flush=True)
"""


def writer(out, name, rounds):
    command = [sys.executable, "-c", WRITER, out, name, str(rounds)]
    return subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


@pytest.mark.parametrize(
    ("name", "approaches", "file", "key"),
    [
        ("inst07", (), "PORTFOLIO/7.json", "portfolio"),
        ("inst00", ("cp", "sat"), "PORTFOLIO/0.json", "cp,sat"),
        ("inst100", ("mip:engine=scip",), "MIP/100.json", "mip:engine=scip"),
        ("inst07b", ("lns",), "LNS/inst07b.json", "lns"),
        ("town.v2", (), "PORTFOLIO/town.v2.json", "portfolio"),
    ],
)
def test_layout(tmp_path, name, approaches, file, key):
    assert result_path(tmp_path, name, approaches) == tmp_path / file
    assert result_key(approaches) == key


@pytest.mark.parametrize(("name", "approaches"), [("../up", ()), ("fine", ("../cp",))])
def test_no_name_leads_out_of_the_folder(tmp_path, name, approaches):
    with pytest.raises(InputError):
        prepare(tmp_path, name, approaches)


@pytest.mark.parametrize(
    ("status", "seconds", "limit", "time"),
    [
        (Status.OPTIMAL, 1.9, 300, 1),
        (Status.OPTIMAL, 3.1, 2, 2),
        (Status.OPTIMAL, 3.1, 2.5, 2),
        (Status.FEASIBLE, 0.2, 60.0, 60),
        (Status.FEASIBLE, 2.7, 2.5, 2.5),
        (Status.INFEASIBLE, 0.2, 300, 300),
    ],
)
def test_time_rule(status, seconds, limit, time):
    record = record_of(result(status=status, seconds=seconds), Settings(limit), ReadOptions())
    assert (record["time"], type(record["time"])) == (time, type(time))
    assert record["optimal"] is (status is Status.OPTIMAL)


def test_without_a_plan():
    record = record_of(result(status=Status.UNKNOWN, plan=None), Settings(), ReadOptions())
    assert (record["obj"], record["sol"], record["optimal"]) == (None, [], False)


def test_thinning_keeps_the_ends_and_a_late_lone_step():
    plans = [Event(step / 1000, "lns", EventKind.PLAN, 9000 - step) for step in range(2000)]
    late = [Event(30, "cp", EventKind.PLAN, 6990), Event(59, "lns", EventKind.PLAN, 6989)]
    bound = Event(2.5, "bnb", EventKind.BOUND, 6000)
    kept = thin([*plans, bound, *late])
    assert 10 < len(kept) <= EVENTS_PER_KIND + 1
    assert (kept[0], kept[-3:]) == (plans[0], [bound, *late])


def test_a_run_replaces_its_key_and_keeps_the_others(tmp_path):
    theirs = {"obj": float("inf"), "sol": "N/A", "by": "Zoë", "more": {"a": [[1], [2]]}}
    path = write_result(tmp_path / "PORTFOLIO/7.json", portfolio={"obj": 99}, theirs=theirs)
    prepare(tmp_path, "inst07", ())
    assert save(tmp_path, result(), Settings()) == path
    saved = json.loads(path.read_text())
    assert saved["theirs"] == theirs
    assert saved["portfolio"].items() >= (BEST | {"winner": "sat"}).items()
    assert everything_under(tmp_path) == ["PORTFOLIO", "PORTFOLIO/7.json"]


def test_unreadable_older_files_are_kept_aside(tmp_path):
    path, warnings = write_result(tmp_path / "PORTFOLIO/7.json"), []
    for damage in (b'{"cp": {"ti', b"[1]", b"\xff\x00\x81"):
        path.write_bytes(damage)
        save(tmp_path, result(), Settings(), warn=warnings.append)
        copy = tmp_path / f".damaged/PORTFOLIO/7.json.{len(warnings)}"
        assert copy.read_bytes() == damage
        assert str(copy) in warnings[-1]
        assert list(json.loads(path.read_text())) == ["portfolio"]


@pytest.mark.parametrize("obstacle", ["res", "res/PORTFOLIO", "res/.writing"])
def test_a_file_in_place_of_a_folder_is_found_early(tmp_path, obstacle):
    write_result(tmp_path / obstacle)
    with pytest.raises(InputError, match="cannot write"):
        prepare(tmp_path / "res", "inst07", ())


def test_an_impossible_result_file_is_found_early(tmp_path):
    (tmp_path / "PORTFOLIO/7.json").mkdir(parents=True)
    for name in ("inst07", "x" * 254):
        with pytest.raises(InputError, match="cannot write"):
            prepare(tmp_path, name, ())


def test_a_full_disk_leaves_the_older_result_whole(tmp_path, monkeypatch):
    path = write_result(tmp_path / "PORTFOLIO/7.json", portfolio=BEST)

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        save(tmp_path, result(), Settings())
    with pytest.raises(InputError, match="No space"):
        prepare(tmp_path, "inst07", ())
    assert json.loads(path.read_text()) == {"portfolio": BEST}
    assert everything_under(tmp_path) == ["PORTFOLIO", "PORTFOLIO/7.json"]


def test_writers_in_several_processes_keep_every_key(tmp_path):
    writers = [writer(tmp_path, name, 40) for name in "abc"]
    for process in writers:
        process.stdout.readline()
    for process in writers:
        os.write(process.stdin.fileno(), b"\n")
    for process in writers:
        process.communicate(timeout=120)
        assert process.returncode == 0
    assert len(json.loads((tmp_path / "CP/7.json").read_text())) == 120
    assert everything_under(tmp_path) == ["CP", "CP/7.json"]


def test_a_killed_writer_leaves_whole_files_and_no_obstacle(tmp_path):
    with writer(tmp_path, "a", 10**9) as process:
        process.stdin.close()
        for _ in range(20):
            process.stdout.readline()
        process.kill()
    assert len(json.loads((tmp_path / "CP/7.json").read_text())) >= 19
    save(tmp_path, result(), Settings(approaches=("cp",)))
    assert everything_under(tmp_path) == ["CP", "CP/7.json"]
