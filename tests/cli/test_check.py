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


def test_bad_usage(check, tmp_path):
    assert check()[0] == 2
    (tmp_path / "res").mkdir()
    assert check(instances=tmp_path / "nowhere")[0] == 2
    assert check("--time-limit", "nan")[0] == 2
    assert "holds no result files" in check()[1]
