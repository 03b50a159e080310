import io
import re

from portfolio import Instance
from portfolio.race.result import Status, WorkerState
from portfolio.views.summary import print_summary
from tests.views.races import MARKUP, Terminal, race, town, without_plan, worker


def summary(result):
    stream = io.StringIO()
    print_summary(result, stream)
    return stream.getvalue()


def test_a_pipe_gets_each_tour_whole_on_one_line(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    result = race(town(2, 400, name=MARKUP))
    text, plan = summary(result), result.plan
    rows = [line.split() for line in text.splitlines()]
    assert text.startswith(f"{MARKUP}: 2 couriers, 400 items") and "\x1b" not in text
    for courier, route in enumerate(result.routes):
        measures = [courier + 1, plan.lengths[courier], f"{plan.loads[courier]}/1005"]
        assert [*map(str, measures + route)] in rows


def test_a_terminal_gets_each_tour_wrapped_with_no_item_lost(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    result, terminal = race(town(1, 400)), Terminal()
    print_summary(result, terminal)
    assert max(map(len, terminal.plain().splitlines())) <= 80
    assert " ".join(map(str, result.routes[0])) in " ".join(terminal.plain().split())


def test_tours_are_also_given_in_the_files_own_node_numbers():
    text = summary(race(town(3, 2, node_ids=[20, 30, 10])))
    assert re.findall("file's nodes: (.*)", text) == ["10 20 10", "10 30 10"]
    assert re.search(r"3 +0 +0/5 +idle", text)


def test_the_verdict_comes_last_and_names_finder_prover_and_winner():
    best = race().objective
    text = summary(race(status=Status.OPTIMAL, lower_bound=best, proved_by="sat", winner="sat"))
    assert text.splitlines()[-4:] == [
        "status        optimal in 12.0 s",
        f"longest tour  {best}, found by lns",
        f"lower bound   {best}, proved by sat",
        "winner        sat",
    ]


def test_without_a_proof_it_gives_the_gap_and_says_how_the_race_ended():
    text = summary(race(interrupted=True))
    assert "feasible: no proof when interrupted after 12.0 s" in text and "gap 10.2%" in text
    assert "unknown: no plan in 12.0 s" in summary(without_plan())


def test_an_infeasible_instance_gets_its_reason():
    reason = "item 2 fits no courier"
    text = summary(without_plan(status=Status.INFEASIBLE, lower_bound=None, reason=reason))
    assert f"reason        {reason}" in text and "lower bound" not in text


def test_notes_and_warnings_are_each_shown_once_as_text():
    workers = (
        worker("mip", state=WorkerState.SKIPPED, note="the model is too large"),
        worker("cp", state=WorkerState.FAILED, note="crashed: \x1b[2J"),
    )
    text = summary(race(workers=workers, warnings=("cp: crashed: \x1b[2J",)))
    assert "mip: the model is too large" in text and re.search("cp +cpsat +failed", text)
    assert text.count("crashed") == 1 and "warning: cp: crashed: \\x1b[2J" in text


def test_under_a_scale_lengths_are_also_in_the_files_unit_and_no_loads_take_no_column():
    result = race(Instance([0], [0], [[0, 1.25], [1.5, 0]], scale=100), proved_by="bound")
    text = summary(result)
    assert re.search(r"courier +length +unscaled +tour.*\n +1 +275 +2.75 +1\n", text)
    assert "longest tour  275 (2.75 unscaled)" in text and "proved by simple bound" in text
