import pytest

from portfolio.cli import main
from tests.cli.running import write_instance
from tests.results.samples import BEST, LINE, WORSE, write_result


@pytest.fixture
def check(tmp_path, capsys):
    write_instance(tmp_path / "inst07.dat", LINE)

    def run(*options, instances=tmp_path):
        status = main(["check", str(instances), str(tmp_path / "res"), *options])
        return status, "".join(capsys.readouterr())

    return run


def test_warnings_alone_pass(check, tmp_path):
    write_result(tmp_path / "res/CP/7.json", gecode=BEST | {"time": 0.5})
    status, output = check()
    assert status == 0
    assert output.endswith("Checked 1 result with 1 plan in 1 file: passed, 1 warning.\n")


def test_an_error_names_its_file_and_key(check, tmp_path):
    path = write_result(tmp_path / "res/CP/7.json", **{"[red]": WORSE})
    status, output = check("--time-limit", "60")
    assert status == 1
    assert output.startswith(f"{path} [[red]]: error: time is 300, above the time limit of 60\n")


def test_false_proofs_come_first_and_repeated_findings_share_a_line(check, tmp_path):
    res = tmp_path / "res"
    for number in (1, 2, 3, 4, 9):
        write_instance(tmp_path / f"inst0{number}.dat", LINE)
        write_result(res / f"CP/{number}.json", a=WORSE | {"time": 290 + number})
    for name in ("CP/20", "CP/21", "SAT/20"):
        write_result(res / f"{name}.json", a=BEST, b=BEST)
    write_result(res / "BNB/7.json", a=BEST | {"time": 0.5})
    write_result(res / "SMT/9.json", z3=WORSE | {"optimal": True})
    status, output = check()
    assert status == 1
    assert output.replace(f"{res}/", "").splitlines() == [
        "SMT/9.json [z3]: error: claims that 8 is optimal, "
        "but the greedy start has a valid plan of 6",
        "CP/1.json [a]: error: time is 291; when not optimal it must be the time limit, 300 "
        "(and 4 more like it: CP [a] 2-4, 9)",
        f"CP/20.json: error: no instance file for 20.json in {tmp_path} "
        "(and 2 more like it: CP 21; SAT 20)",
        "BNB/7.json [a]: warning: time is 0.5, not rounded down to whole seconds",
        "Checked 13 results with 13 plans in 10 files: 9 errors, 1 warning.",
    ]


def test_a_folder_with_only_a_broken_file_fails(check, tmp_path):
    write_result(tmp_path / "res/CP/7.json").write_text("{")
    status, output = check()
    assert status == 1 and "broken JSON" in output


SWAPPED = "the two folders seem swapped; try `portfolio check in "


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["res", "in"], f"res holds no instance files: {SWAPPED}res`"),
        (["res/CP", "in"], f"{SWAPPED}res/CP`"),
        (["noted", "in"], f"{SWAPPED}noted`"),
        (["empty", "res"], "empty holds no instance files"),
        (["in", "empty"], "empty holds no result files"),
        (["in", "hollow"], "hollow holds no result files"),
        (["in", "in"], "in holds no result files"),
        (["empty", "empty"], "empty holds no instance files, and empty holds no result files"),
        (["nowhere", "res"], "nowhere is not a folder"),
        (["in", "nowhere"], "cannot read the folder nowhere"),
        (["in", "res", "--time-limit", "nan"], "the time limit must be above 0"),
    ],
)
def test_bad_usage_names_its_cause(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    for folder in ("in", "empty"):
        (tmp_path / folder).mkdir()
    write_instance(tmp_path / "in/inst07.dat", LINE)
    write_result(tmp_path / "res/CP/7.json", a=BEST)
    write_result(tmp_path / "hollow/CP/7.json")
    write_result(tmp_path / "noted/CP/7.json", a=BEST)
    (tmp_path / "noted/notes.txt").write_text("to do")
    assert main(["check", *arguments]) == 2
    output, errors = capsys.readouterr()
    assert output == "" and errors.count("\n") == 1 and cause in errors
    assert ("swapped" in errors) is ("swapped" in cause)
