import itertools
import math
import os
import threading
import tracemalloc

import numpy as np
import pytest

from portfolio import InputError, Instance
from portfolio.formats import instance_files, read_instance
from portfolio.formats.export.ampl import ampl_lines
from portfolio.formats.export.dzn import dzn_lines
from portfolio.formats.source import MAX_FILE_MB, Source
from tests.formats.samples import (
    COURSE,
    FORMATS,
    INSTANCE,
    POINTS,
    VRPLIB,
    edit,
    is_sample,
    numbers,
    read,
    refusal,
)


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "town.dat"
    path.write_text(COURSE)
    return path


@pytest.mark.parametrize("name", ["town", "town.dat", "town.dzn", "town.tsp"])
@pytest.mark.parametrize("kind", FORMATS)
def test_the_content_tells_the_format(tmp_path, kind, name):
    (tmp_path / name).write_text(FORMATS[kind])
    instance = read_instance(str(tmp_path / name))
    assert (instance.name, instance.fingerprint) == ("town", INSTANCE.fingerprint)
    assert not instance.distances.flags.writeable


@pytest.mark.parametrize("kind", FORMATS)
def test_an_unequal_fleet_cannot_be_resized(kind):
    assert is_sample(FORMATS[kind], couriers=2)
    assert "2 couriers of unequal capacity" in refusal(FORMATS[kind], couriers=3)


@pytest.mark.parametrize("lines", [dzn_lines, ampl_lines])
def test_what_is_exported_reads_back(lines):
    for couriers, items in itertools.product(range(1, 6), range(6)):
        matrix = np.arange((items + 1) ** 2).reshape(items + 1, -1)
        instance = Instance(range(couriers, 0, -1), range(items), matrix)
        assert numbers(read("\n".join(lines(instance, limit=9)))) == numbers(instance)


def test_an_equal_fleet_is_resized():
    notices = []
    assert read(edit(COURSE, "15", "26"), notices, couriers=3).capacities.tolist() == [26] * 3
    assert notices[0].endswith("using 3 couriers instead of the file's 2")
    assert read(POINTS, couriers=1).capacities.tolist() == [9]


@pytest.mark.parametrize(
    ("option", "value"),
    [("couriers", 0), ("couriers", 1001), ("couriers", 2.5), ("scale", 0), ("scale", math.nan)],
)
def test_bad_options(file, option, value):
    with pytest.raises(InputError, match=f"--{option} must be"):
        read_instance(file, **{option: value})


def test_notices_are_warnings_by_default_and_only_for_a_good_file(file):
    file.write_text(edit(VRPLIB, "EOF", "FIXED_COST: 3"))
    with pytest.warns(UserWarning, match="FIXED_COST"):
        read_instance(file)
    notices = []
    assert "negative" in refusal(edit(file.read_text(), "38", "-1"), notices=notices)
    assert notices == []


@pytest.mark.parametrize(
    ("name", "cause"),
    [(".", "a directory"), ("absent", "No such file"), ("a\nb", r"a\\nb"), ("a\0", "this name")],
)
def test_what_is_no_file_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(tmp_path / name)


def test_a_file_over_the_size_limit(file):
    os.truncate(file, (MAX_FILE_MB << 20) + 1)
    with pytest.raises(InputError, match="larger than the limit of 512 MB"):
        read_instance(file)


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_pipe_is_read_and_one_without_a_writer_does_not_hang(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with pytest.raises(InputError, match="empty"):
        read_instance(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    writer = pipe.open("w")
    writer.write(COURSE)
    threading.Timer(0.05, writer.close).start()
    assert read_instance(pipe).fingerprint == INSTANCE.fingerprint
    os.close(reader)


@pytest.mark.parametrize("signal_error", [TimeoutError, KeyboardInterrupt])
def test_an_exception_from_a_signal_handler_passes_through(file, monkeypatch, signal_error):
    def interrupted(*_):
        raise signal_error

    monkeypatch.setattr(Source, "read", interrupted)
    with pytest.raises(signal_error):
        read_instance(file)


def test_a_false_header_allocates_no_matrix():
    content = "1\n5000\n" + ("7 " * 5001 + "\n") * 300
    tracemalloc.start()
    try:
        assert "too " in refusal(content)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 5001**2


def test_instance_files(tmp_path):
    instances = ["a.csv", "a.dzn", "inst02.dat", "town"]
    others = ["values.csv", "README.md", "README", ".hidden", "7.json", "map.PNG", "a.dat~"]
    for name in instances + others:
        (tmp_path / name).touch()
    (tmp_path / "res").mkdir()
    assert [path.name for path in instance_files(tmp_path)] == instances
    with pytest.raises(InputError, match="cannot be listed"):
        instance_files(tmp_path / "absent")
