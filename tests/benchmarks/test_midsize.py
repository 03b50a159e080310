import pytest

from benchmarks import midsize
from benchmarks.cases import find_cases
from tests.support import public_data


def contents(folder):
    cases = find_cases([folder], [], [], None)
    return {case.name: (case.known, case.file.read_bytes()) for case in cases}


def test_the_recipe_gives_the_measured_files_and_their_values(tmp_path):
    expected = contents(public_data("midsize"))
    midsize.main([str(tmp_path)])
    assert contents(tmp_path) == expected


def test_the_folder_is_a_benchmark(tmp_path):
    midsize.main([str(tmp_path / "new")])
    cases = find_cases([tmp_path / "new"], [], [], None)
    assert len(cases) == 24
    for case in cases:
        instance = case.read()
        assert case.known and case.name.endswith(f"-m{instance.couriers}-n{instance.items}")


def test_a_file_in_the_way_is_bad_usage(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit, match="2"):
        midsize.main([str(tmp_path / "file")])
