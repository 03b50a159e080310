import io
import itertools
import re
from dataclasses import replace

import pytest
from rich.cells import cell_len

from portfolio import Instance
from portfolio.approaches.contract import NO_LIMIT
from portfolio.race.result import Event, EventKind, WorkerState
from portfolio.views.dashboard import live
from portfolio.views.dashboard.frame import draw_frame
from portfolio.views.dashboard.workers import CpuMeter
from portfolio.views.terminal import Pen
from tests.views.races import ENGINES, MARKUP, Terminal, race, town, without_plan, worker

ASCII = Pen("ascii", fancy=False)
RACES = {
    "usual": race,
    "no plan": without_plan,
    "nothing yet": lambda: without_plan(events=(), workers=(), seconds=0),
    "infeasible": lambda: without_plan(lower_bound=None),
    "1,000 couriers": lambda: race(town(1000, 300)),
    "huge numbers": lambda: race(town(2, 900, unit=7 * 10**9)),
    "no items": lambda: race(Instance([0, 0], [], [[0]])),
    "thousands of events": lambda: race(moves=1500),
    "wide names": lambda: race(
        town(name="東京\x1b[2J" * 30),
        workers=tuple(worker(f"sat:search={'二' * n}", activity="é\n" * 50) for n in range(30)),
        warnings=("東" * 99,) * 9,
    ),
}


def screen(result, width=80, height=24, pen=None, shares=None):
    lines = draw_frame(result, shares or {}, pen or Pen(), width, height)
    return ["".join(segment.text for segment in line) for line in lines]


def row_of(lines, name):
    return next(line for line in lines if line.lstrip().startswith(f"{name} "))


@pytest.mark.parametrize("name", RACES)
def test_every_race_fills_every_window_exactly(name):
    result = RACES[name]()
    for width, height in itertools.product((1, 9, 25, 68, 80, 200), (1, 4, 14, 15, 24, 60)):
        fancy, plain = (screen(result, width, height, pen) for pen in (Pen(), ASCII))
        assert [cell_len(line) for line in fancy] == [width] * height
        assert [len(line) for line in plain] == [width] * height
        assert "".join(plain).isascii() and "".join(plain + fancy).isprintable()


def test_it_says_that_ctrl_c_keeps_the_best_plan():
    assert screen(race())[-1].strip() == "Ctrl-C stops, and keeps the best plan"


def test_80_by_24_shows_everything():
    result = race(town(name=MARKUP))
    lines = screen(result, shares={"lns": 0.87})
    text, plan = "\n".join(lines), result.plan
    assert MARKUP in lines[0] and "3 couriers, 12 items" in lines[0]
    assert "12.0 s used" in lines[0] and "48.0 s left" in lines[0]
    assert f"longest tour {plan.objective} by lns" in lines[1]
    assert f"lower bound {result.lower_bound} by bnb" in lines[1] and "gap 10.2%" in lines[1]
    for name, engine in ENGINES.items():
        assert row_of(lines, name).split()[1] == engine
    lns = rf"lns +numba +lns at work +≤{plan.objective - 1} +10 +- \S+ +87% 123 MB"
    assert re.fullmatch(lns, row_of(lines, "lns"))
    assert f"9.00 s plan  {plan.objective} lns" in text
    for courier, (length, load) in enumerate(zip(plan.lengths, plan.loads, strict=True), 1):
        assert re.fullmatch(rf"{courier} \S+ {length}  \S+ {load}/25", row_of(lines, courier))


def test_the_chart_has_the_plan_falling_towards_the_rising_bound():
    chart = [line[:88].partition("|")[2] for line in screen(race(), 130, 50, ASCII)]

    def rows(mark, column):
        return [row for row, line in enumerate(chart) if line[column : column + 1] == mark]

    assert rows("*", 2) < rows("*", 80) < rows("=", 80) < rows("=", 2)


def test_bars_are_in_proportion():
    result = race()
    lines = screen(result, pen=ASCII)
    bars = [row_of(lines, courier).split()[1] for courier in (1, 2, 3)]
    for bar, length in zip(bars, result.plan.lengths, strict=True):
        assert bar.count("#") == pytest.approx(len(bar) * length / result.objective, abs=1)


def test_a_larger_window_lists_more_couriers_and_events():
    result = race(town(20, 100), moves=50)
    small, large = ("\n".join(screen(result, *size)) for size in ((80, 24), (160, 50)))
    assert small.count("/30") == 0 and large.count("/30") == 20
    assert large.count(" s plan ") > 2 * small.count(" s plan ")


def test_a_run_of_bounds_takes_one_row_of_the_events():
    plans = [Event(1, "lns", EventKind.PLAN, value) for value in (900, 800)]
    bounds = [Event(2, "bnb", EventKind.BOUND, value) for value in range(100, 150)]
    text = "\n".join(screen(race(events=(Event(0, "bound", EventKind.BOUND, 9), *plans, *bounds))))
    rows = re.findall(r" s (plan|bound) +(\d+) (\w+ ?\w*\b)", text)
    assert rows[:3] == [("bound", "149", "bnb x50"), ("plan", "800", "lns"), ("plan", "900", "lns")]
    assert rows[3][2] == "simple bound"


@pytest.mark.parametrize("couriers", [3, 60])
def test_no_load_is_shown_where_there_is_none(couriers):
    text = "\n".join(screen(race(Instance([0] * couriers, [0] * 12, town().distances))))
    assert "length" in text and "load" not in text and "0/0" not in text


def test_under_a_scale_the_files_own_unit_shows_too():
    result = race(town(scale=100))
    assert f"{result.objective} ({result.objective / 100:.2f})" in screen(result)[1]


def test_a_thousand_couriers_are_grouped_and_the_heading_says_so():
    assert "a bar is the largest of 14" in row_of(screen(race(town(1000, 300))), "Couriers")


def test_workers_who_do_not_fit_give_way_to_those_who_contribute():
    crowd = (*(worker(f"sat{number}") for number in range(30)), worker("lns", plans=3))
    lines = screen(race(workers=crowd))
    shown = sum(line.startswith(("sat", "lns")) for line in lines)
    assert row_of(lines, "lns") and row_of(lines, "and").strip() == f"and {31 - shown} more"


def test_a_suspended_worker_looks_like_a_running_one_and_a_failed_one_says_why():
    def row(**fields):
        return row_of(screen(race(workers=(worker("cp", **fields),))), "cp")

    assert row(state=WorkerState.WAITING) == row(state=WorkerState.RUNNING)
    assert "failed: was killed" in row(state=WorkerState.FAILED, note="was killed")
    assert " any " in row(limit=NO_LIMIT)


def test_cpu_share_is_steady_for_a_worker_that_runs_in_bursts():
    meter, start = CpuMeter(), race()
    for tick in range(100):
        bursts = (worker("cp", cpu_seconds=0.1 * (tick // 4)),)
        share = meter.read(replace(start, seconds=tick / 10, workers=bursts))["cp"]
        assert tick < 30 or share == pytest.approx(0.25, abs=0.03)


@pytest.mark.parametrize("cost", [0.001, 0.02])
def test_drawing_pauses_in_proportion_to_its_cost(monkeypatch, cost):
    class Clock:
        wall = cpu = 0.0

    def costly_frame(*_):
        Clock.cpu += cost
        return []

    Clock.monotonic, Clock.thread_time = lambda: Clock.wall, lambda: Clock.cpu
    monkeypatch.setattr(live, "time", Clock)
    monkeypatch.setattr(live, "draw_frame", costly_frame)
    result = race()
    with live.Dashboard(Terminal()) as dashboard:
        for tick in range(600):
            Clock.wall = tick / 10
            dashboard(result)
    assert 25 * cost < Clock.cpu < 0.011 * 60


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_the_screen_is_restored_after_an_error_and_no_color_is_obeyed(
    monkeypatch, no_color, coloured
):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", no_color)
    if not no_color:
        monkeypatch.delenv("NO_COLOR")
    terminal = Terminal()
    with pytest.raises(ZeroDivisionError), live.Dashboard(terminal) as dashboard:
        dashboard(race())
        raise ZeroDivisionError
    assert terminal.getvalue().endswith("\x1b[?1049l\x1b[?25h")
    assert bool(re.search(r"\x1b\[(\d;)?3\dm", terminal.getvalue())) is coloured


def test_pipes_and_dumb_terminals_get_no_dashboard(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert live.Dashboard.suits(Terminal()) and not live.Dashboard.suits(io.StringIO())
    monkeypatch.setenv("TERM", "dumb")
    assert not live.Dashboard.suits(Terminal())
