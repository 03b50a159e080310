import re

import pytest

from portfolio.cli import main
from portfolio.formats import read_instance
from portfolio.problem.generator import generate
from tests.support import ROOT

INSTANCES = ROOT / "instances"
SHIPPED = dict(re.findall(r"\| `(\S+)` \| `(.+?)` \|", (INSTANCES / "README.md").read_text()))


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_instance_is_what_its_command_writes(name, capsys):
    assert main(["generate", *SHIPPED[name].split()]) == 0
    assert capsys.readouterr().out == (INSTANCES / name).read_text()


def test_the_table_lists_every_shipped_instance():
    assert sorted(SHIPPED) == sorted(path.name for path in INSTANCES.glob("inst1??.dat"))


def test_the_file_holds_the_instance_of_the_same_arguments(tmp_path):
    path = tmp_path / "town.dat"
    assert main(["generate", "--couriers", "3", "--items", "9", "-o", str(path)]) == 0
    assert read_instance(path).fingerprint == generate(3, 9).fingerprint


@pytest.mark.parametrize("options", ["--items 6001", "--items 5 --fill 2", "--items 0"])
def test_bad_options_leave_an_older_file_alone(options, tmp_path, capsys):
    path = tmp_path / "town.dat"
    path.write_text("older")
    assert main(["generate", "--couriers", "3", *options.split(), "-o", str(path)]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert path.read_text() == "older"


def test_a_missing_folder_is_a_usage_error(tmp_path, capsys):
    assert main(["generate", "--couriers=1", "--items=1", "-o", str(tmp_path / "no/a.dat")]) == 2
    assert "cannot write" in capsys.readouterr().err
