"""Nothing that could change the answer is passed over in silence."""

import pytest

from portfolio.formats import instance_files, read_instance
from tests.formats.samples import AMPL, COURSE, DZN, FORMATS, POINTS, edit, read
from tests.formats.tsplib.test_reading import two_nodes
from tests.support import public_data


def notices_on(content, **options):
    notices = []
    read(content, notices, **options)
    return " | ".join(notice.partition("sample: ")[2] for notice in notices)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_plain_file_gets_none(kind):
    assert notices_on(FORMATS[kind]) == ""


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (DZN + "service_time = 30;", "ignoring service_time"),
        (DZN + "open = true; depots = {1, 2};", "ignoring depots, open"),
        (DZN + "time = array3d(1..1, 1..1, 1..1, [4]);", "ignoring time"),
        (AMPL + "param limit := 9; set DEPOTS := 1 2;", "ignoring DEPOTS, limit"),
        (AMPL + "end;\nparam limit := 9;", "ignoring what follows end, from line 11 on"),
        (POINTS + "DEPOT_SECTION\n2", "ignoring what follows EOF, from line 16 on"),
        ("service time 30\n" + COURSE, "ignoring the title 'service time 30'"),
    ],
)
def test_what_is_passed_over_is_named(content, notice):
    assert notices_on(content) == notice


@pytest.mark.parametrize(
    ("point", "doubt"),
    [
        ("44.99 7.5", "44.99 as degrees and 99 minutes"),
        ("44.5 -7.6", "-7.6 as degrees and 60 minutes"),
        ("120.3 45.1", "no latitude is 120.3"),
    ],
)
def test_geo_coordinates_that_are_not_degrees_and_minutes(point, doubt):
    notices = notices_on(two_nodes("GEO", point, "45.0 7.0"), couriers=1)
    assert doubt in notices and "lat and lon" in notices
    assert notices_on(two_nodes("GEO", "44.59 7.3", "45.0 7.0"), couriers=1) == ""


@pytest.mark.parametrize("metric", ["EUC_2D", "CEIL_2D", "MAN_2D", "ATT", "GEO"])
def test_the_scale_that_a_warning_on_rounding_names_ends_the_warning(metric):
    content = two_nodes(metric, "0 0", "0.003 0")
    scale = float(notices_on(content, couriers=1).split("--scale ")[1].split()[0])
    assert notices_on(content, couriers=1, scale=scale) == ""
    assert 10 <= read(content, couriers=1, scale=scale).distances.max() <= 100


def test_a_scale_that_is_too_small_for_a_matrix():
    assert "--scale 1 keeps them" in notices_on(COURSE, scale=0.01)
    assert notices_on(edit(COURSE, "38", "38.4"), scale=1) == ""


@pytest.mark.parametrize("folder", ["vrplib", "mtsp"])
def test_the_benchmarks_own_rounding_is_not_doubted(folder):
    notices = []
    for file in instance_files(public_data(folder)):
        read_instance(
            file, couriers=1 if file.suffix.endswith("tsp") else None, warn=notices.append
        )
    assert not [notice for notice in notices if "rounding" in notice or "GEO" in notice]
