"""What release 60950ba stored for sheets that it read wrongly. `released/` holds its own files."""

import json
import shutil
from pathlib import Path

import pytest

from portfolio.cli import main
from tests.support import SHEETS

RELEASED = Path(__file__).parent / "released"


def check(capsys, instances, results):
    return main(["check", str(instances), str(results)]), capsys.readouterr().out


def test_they_pass_and_check_says_why_they_differ(capsys):
    status, said = check(capsys, SHEETS, RELEASED)
    assert status == 0 and "and 1 certificate: passed, 6 warnings" in said
    for why in (
        "'max_capacity' is now read as capacity",
        "'start_lat' is now read as start_lat",
        "'demand_pickup' is now not kept: pickups",
        "'is_depot' is now read as is_depot",
        "it is now refused",
        "'window' is now read as window",
    ):
        assert why in said
    assert main(["report", str(RELEASED), "--instances", str(SHEETS)]) == 0
    assert "! faulty" in (report := capsys.readouterr().out) and report.count("!") == 1


def test_their_certificate_is_verified_for_the_earlier_reading(capsys):
    proof = RELEASED / "max-capacity.cert"
    assert main(["verify", str(SHEETS / "max-capacity.csv"), str(proof)]) == 0
    said, warned = capsys.readouterr()
    assert "optimal: yes" in said and "as an earlier release read it" in warned


@pytest.mark.parametrize("changed", ["result", "instance"])
def test_they_are_still_checked(capsys, tmp_path, changed):
    instances, results = (
        shutil.copytree(each, tmp_path / each.name) for each in (SHEETS, RELEASED)
    )
    if changed == "result":
        entries = json.loads((path := results / "BNB/own-starts.json").read_text())
        entries["bnb"]["obj"] -= 1
        path.write_text(json.dumps(entries))
    else:
        (path := instances / "own-starts.csv").write_text(
            path.read_text().replace("48.08", "48.07")
        )
    assert check(capsys, instances, results)[0] == 1


def test_a_new_result_beside_an_old_one_is_no_rival(capsys, tmp_path):
    results = shutil.copytree(RELEASED, tmp_path / "res")
    main(["solve", str(SHEETS / "own-starts.csv"), "--out", str(results), "-q"])
    assert check(capsys, SHEETS, results)[0] == 0
    main(["report", str(results), "--instances", str(SHEETS)])
    report = capsys.readouterr().out
    assert "own-starts (earlier reading)" in report and report.count("!") == 1
