"""The result folders that the repository holds."""

from portfolio.cli import main
from portfolio.formats import instance_files
from tests.results.samples import everything_under
from tests.support import ROOT, public_data

INSTANCES, RES = ROOT / "instances", ROOT / "res"
RESULTS = INSTANCES / "results"


def test_every_bundled_instance_has_a_result_that_passes(capsys):
    assert main(["check", str(INSTANCES), str(RESULTS)]) == 0
    assert capsys.readouterr().out == "Checked 12 results with 12 plans in 12 files: passed.\n"
    assert len(instance_files(INSTANCES)) == 12


def test_the_docs_show_the_report_of_the_bundled_results(capsys):
    assert main(["report", str(RESULTS), "--instances", str(INSTANCES)]) == 0
    table = "".join(f"{line.rstrip()}\n" for line in capsys.readouterr().out.splitlines())
    assert f"```\n{table}```" in (ROOT / "docs/guide/report.md").read_text()


def test_res_holds_the_course_s_instances_and_nothing_else():
    """The course's checker opens instNN.dat for whatever it finds there."""
    folders = ["CP", "MIP", "PORTFOLIO", "SAT", "SMT"]
    files = [f"{folder}/{number}.json" for folder in folders for number in range(1, 22)]
    visible = [name for name in everything_under(RES) if "/." not in f"/{name}"]
    assert visible == sorted(folders + files)


def test_res_passes_on_the_course_s_instances(capsys):
    assert main(["check", str(public_data("course")), str(RES)]) == 0
    assert capsys.readouterr().out == "Checked 126 results with 126 plans in 105 files: passed.\n"
