import json
import re
from html.parser import HTMLParser

import pytest

from portfolio.cli import main
from portfolio.race.result import Status
from portfolio.race.settings import Settings
from portfolio.results.store import save
from portfolio.views.placement import ESTIMATED
from portfolio.views.report.arranging import read_standings
from portfolio.views.report.table import print_standings
from tests.cli.running import write_instance
from tests.views.races import Terminal, race, town, without_plan

NAME = "[red]<b>x"
# Items 1 and 2 lie 3 and 4 from the depot and 5 apart: one each gives 8, and together 12.
TRIANGLE = "2\n2\n9 9\n1 1\n0 5 3\n5 0 4\n3 4 0\n"
APART, TOGETHER = [[1], [2]], [[1, 2], []]


class Document(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def having(self, style):
        return [found for _, found in self.elements if found.get("class") == style]


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "instances").mkdir()
    (tmp_path / "instances/inst07.dat").write_text(TRIANGLE)


def put(tmp_path, name, **entries):
    path = tmp_path / "res" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(entries))


def entry(obj, sol, optimal=False, **more):
    return {"time": 1 if optimal else 300, "optimal": optimal, "obj": obj, "sol": sol, **more}


def report(capsys, *options):
    assert main(["report", "res", "--html", "page.html", *options]) == 0
    text = capsys.readouterr().out
    return text, [line.split() for line in text.splitlines()]


def test_the_table_has_instances_by_configurations_with_proofs_marked(tmp_path, capsys):
    put(tmp_path, "PORTFOLIO/7.json", portfolio=entry(8, APART, True, winner="sat"))
    put(tmp_path, "PORTFOLIO/10.json", portfolio=entry(12, TOGETHER, winner="lns"))
    put(tmp_path, "CP/07.json", cp=entry("12", TOGETHER, winner="cp"), plain=entry("N/A", []))
    put(tmp_path, "MIP/inst07.json", highs=entry(8.0, APART))
    text, rows = report(capsys)
    assert rows[:8] == [
        ["instance", "PORTFOLIO", "CP", "CP/plain", "MIP/highs"],
        ["7", "8*", "12", "-", "8"],
        ["10", "12"],
        [],
        ["runs", "2", "1", "1", "1"],
        ["plans", "2", "1", "0", "1"],
        ["unbeaten", "2", "0", "0", "1"],
        ["proved", "1", "0", "0", "0"],
    ]
    assert "Wins in 2 races of PORTFOLIO: lns 1, sat 1\n" in text and "as the files claim" in text
    assert len(Document(tmp_path / "page.html").having("proved")) == 1


def test_with_instances_false_values_and_false_proofs_are_marked_faulty(tmp_path, capsys):
    put(
        tmp_path,
        "CP/7.json",
        a=entry(8, APART),
        b=entry(12, TOGETHER, optimal=True),
        c=entry(6, APART),
        d=entry(6, [[1], []]),
    )
    text, rows = report(capsys, "--instances", "instances")
    assert ["7", "8", "12!", "6!", "6!"] in rows and ["unbeaten", "1", "0", "0", "0"] in rows
    assert "item 2 is not delivered" in text
    page = Document(tmp_path / "page.html")
    assert len(page.having("faulty")) == 3 and len(page.having("map")) == 1


def test_wins_are_counted_for_each_configuration_out_of_its_races(tmp_path, capsys):
    four = {"cp,sat,smt,mip": entry(8, APART, winner="smt")}
    put(tmp_path, "PORTFOLIO/1.json", portfolio=entry(8, APART, winner="bound"), **four)
    put(tmp_path, "PORTFOLIO/2.json", portfolio=entry(8, APART, winner="bnb"), **four)
    put(tmp_path, "PORTFOLIO/3.json", portfolio=entry(None, []))
    text, _ = report(capsys)
    assert text.splitlines()[-2:] == [
        "Wins in 3 races of PORTFOLIO: bnb 1, no worker (simple bound) 1",
        "Wins in 2 races of PORTFOLIO/cp,sat,smt,mip: smt 2",
    ]
    page = " ".join(Document(tmp_path / "page.html").text.split())
    assert (
        "PORTFOLIO bnb 1 of 3 no worker (simple bound) 1 of 3 PORTFOLIO/cp,sat,smt,mip smt 2 of 2"
        in page
    )
    assert "(winner: no worker (simple bound))" in page


def test_a_broken_file_is_not_shown_as_not_run(tmp_path, capsys):
    put(tmp_path, "CP/7.json", a=entry(8, APART), b=entry(12, TOGETHER))
    for name in ("CP/8.json", "SAT/7.json"):
        put(tmp_path, name)
        (tmp_path / "res" / name).write_text("{")
    _, rows = report(capsys, "--instances", "instances")
    assert rows[:6] == [
        ["instance", "CP/a", "CP/b", "SAT"],
        ["7", "8", "12", "broken!"],
        ["8", "broken!", "broken!"],
        [],
        ["runs", "2", "2", "1"],
        ["plans", "1", "1", "0"],
    ]
    faulty = Document(tmp_path / "page.html").having("faulty")
    assert [cell["title"][:11] for cell in faulty] == ["broken JSON"] * 3


def test_a_lone_false_proof_is_faulty(tmp_path, capsys):
    put(tmp_path, "CP/7.json", cp=entry(12, TOGETHER, optimal=True))
    text, rows = report(capsys, "--instances", "instances")
    assert ["7", "12!"] in rows and "the greedy start has a valid plan of 8" in text


def test_a_plan_without_its_idle_couriers_is_drawn(tmp_path, capsys):
    put(tmp_path, "CP/7.json", cp=entry(12, [[1, 2]]))
    text, rows = report(capsys, "--instances", "instances")
    assert ["7", "12"] in rows and "warning: sol lists 1 of 2 couriers" in text
    assert "courier 1: 2 items, length 12," in Document(tmp_path / "page.html").text


def test_scaled_lengths_show_in_the_file_s_own_unit_too(tmp_path, capsys):
    scaled = entry(1200, TOGETHER, lower_bound=750, settings={"scale": 100})
    put(tmp_path, "CP/7.json", cp=scaled)
    put(tmp_path, "CP/8.json", cp=entry(8, APART, settings={"scale": -1}))
    _, rows = report(capsys, "--instances", "instances")
    assert ["7", "1200", "(12.00)"] in rows and ["8", "8"] in rows
    page = Document(tmp_path / "page.html").text
    assert "Longest tour 1200 (12.00), lower bound 750 (7.50)" in page
    assert "length 1200 (12.00)" in page and page.count("(12.00)") == 3


def test_without_instances_a_contradicted_proof_gets_a_warning(tmp_path, capsys):
    put(tmp_path, "CP/7.json", a=entry(8, APART), b=entry(12, TOGETHER, optimal=True))
    assert "claims that 12 is optimal, but another reports 8" in report(capsys)[0]


def test_the_page_is_self_contained_and_shows_names_as_typed(tmp_path, capsys):
    instance = town(name=NAME)
    write_instance(tmp_path / f"instances/{NAME}.dat", instance)
    save("res", race(instance, winner="<script>", lower_bound=100), Settings(60))
    text, _ = report(capsys, "--instances", "instances")
    page = Document(tmp_path / "page.html")
    assert NAME in text and page.text.count(NAME) == 2 and "<script>" in page.text
    assert not {"script", "link", "img"} & {tag for tag, _ in page.elements}
    assert not re.search(r"https?:|url\(|@import", (tmp_path / "page.html").read_text("utf-8"))
    assert ESTIMATED in page.text and "courier 3: 4 items" in page.text
    (plan,), (bound,) = page.having("plan"), page.having("bound")
    falling, rising = ([*map(float, re.findall(r"V([\d.]+)", c["d"]))] for c in (plan, bound))
    assert len(falling) == 10 and sorted(falling + rising) == falling + rising[::-1]


def test_an_infeasible_instance_counts_as_proved(capsys):
    save("res", without_plan(status=Status.INFEASIBLE, lower_bound=None), Settings(60))
    _, rows = report(capsys)
    assert ["town", "infeasible"] in rows and ["proved", "1"] in rows


def test_bad_entries_are_findings_and_the_rest_is_reported(tmp_path, capsys):
    odd_events = [[-1, "a", "plan", -5], [1e29, "b", "bound", 10**29], [0, "c", "plan", 3]]
    put(tmp_path, "CP/7.json", good=entry(8, APART, True, events=odd_events, seconds=-3))
    put(tmp_path, "SAT/7.json", **{"\x1b[2J\udce9": entry([], "?"), "b": 7, "c": entry(3, None)})
    put(tmp_path, "SAT/99.json", lost=entry(5, [[9]], lower_bound="many", winner=3))
    (tmp_path / "res/SAT/8.json").write_text("{")
    text, _ = report(capsys, "--instances", "instances")
    page = Document(tmp_path / "page.html")
    for shown in (text, page.text):
        assert "8*" in shown and "broken JSON" in shown and "no instance file for 99" in shown
        assert "\\x1b[2J\\xe9" in shown and "\x1b" not in shown


def test_a_wide_table_goes_on_below_in_a_terminal(tmp_path, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    put(tmp_path, "CP/7.json", **{f"search{n}": entry(100 + n, APART) for n in range(20)})
    terminal = Terminal()
    print_standings(read_standings(tmp_path / "res"), terminal)
    assert max(map(len, terminal.plain().splitlines())) <= 80
    assert re.findall(r"\b1\d\d\b", terminal.plain()) == [str(100 + n) for n in range(20)]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "cannot read the folder nowhere"),
        (["empty"], "empty holds no result files"),
        (["instances"], "instances holds no result files"),
        (["res", "--instances", "empty"], "empty holds no instance files"),
        (["instances", "--instances", "res"], "try `portfolio report res --instances instances`"),
        (["res", "--instances", "nowhere"], "nowhere is not a folder"),
        (["res", "--html", "nowhere/page.html"], "there is no folder nowhere"),
        (["res", "--html", "empty"], "it is a folder"),
    ],
)
def test_bad_usage_is_one_line(tmp_path, capsys, arguments, cause):
    put(tmp_path, "CP/7.json", cp=entry(8, APART))
    (tmp_path / "empty").mkdir()
    assert main(["report", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
