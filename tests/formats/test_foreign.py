import bz2
import gzip
import lzma

import pytest

from portfolio import InputError, read_instance
from portfolio.formats import instance_files, source
from tests.formats.samples import COURSE, FORMATS, edit, is_sample, refusal
from tests.support import ROOT


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (
            "2 50 1\n0 4 5 0 0 900 0 0 0\n1 7 9 10 20 80 30 0 2\n2 1 1 -10 0 99 30 1 0\n",
            "Li and Lim",
        ),
        ("2 3 1 2\n0 80\n0 80\n1 3 5 0 7 1 2 1 2\n2 0 0 0 0 0 0\n3 9 9 0 0 0 0\n", "Cordeau"),
        ('{"routes": [[1]]}', "JSON"),
        ('<?xml version="1.0"?>\n<instance/>', "XML"),
        ("Route #1: 1 2\nRoute #2: 3\nCost 9\n", "a CVRPLIB solution"),
        ("c a formula\np cnf 2 1\n1 -2 0\n", "DIMACS"),
        ("(set-logic QF_LIA)\n(check-sat)\n", "SMT-LIB"),
        ("NAME couriers FREE\nROWS\n N objective\n", "MPS"),
        ((ROOT / "encodings" / "couriers.mzn").read_text(), "a MiniZinc model"),
        ((ROOT / "encodings" / "couriers.mod").read_text(), "a model"),
        (bz2.compress(COURSE.encode()), "bzip2"),
        (lzma.compress(COURSE.encode()), "xz"),
        (b"PK\x03\x04" + bytes(40), "a zip archive"),
        (b"%PDF-1.7\n", "a PDF"),
    ],
    ids=lambda value: value if len(value) < 20 and isinstance(value, str) else "",
)
def test_a_format_that_we_do_not_read_is_refused_by_name(content, name):
    assert name in refusal(content).partition("cannot read this format: the file is ")[2]


def test_a_title_does_not_hide_the_real_fault():
    assert refusal("Route 5\n" + edit(COURSE, "38", "-38")).startswith("line 7: the distance")


@pytest.mark.parametrize("kind", FORMATS)
def test_a_gzipped_file_is_read(kind):
    assert is_sample(gzip.compress(FORMATS[kind].encode()))


def test_damaged_gzip_data():
    packed = gzip.compress(COURSE.encode())
    assert "damaged or cut short" in refusal(packed[:-9])
    assert "damaged or cut short" in refusal(packed[:-6] + b"\0" + packed[-5:])


def test_the_size_limit_holds_for_what_is_unpacked(tmp_path):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b" " * (3 << 20)))
    with (
        pytest.raises(InputError, match="larger than the limit of 1 MB"),
        source.open_source(tmp_path / "bomb.gz", max_mb=1),
    ):
        pass


def test_a_folders_gzipped_instances_are_found_once_and_named_without_the_suffixes(tmp_path):
    for name in ("a.dat.gz", "b.dat", "b.dat.gz", "all.tar.gz", "a.opt.tour.gz"):
        (tmp_path / name).write_bytes(gzip.compress(COURSE.encode()))
    assert [read_instance(path).name for path in instance_files(tmp_path)] == ["a", "b"]
