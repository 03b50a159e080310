"""Coordinates past the limit of a matrix, which most of these tests lower."""

import numpy as np
import pandas as pd
import pytest

from portfolio import InputError, read_instance
from portfolio.formats.tsplib.distances import METRICS

COORDINATES = (np.random.default_rng(0).random((30, 3)) * 60).round(2)[[*range(30), 0, 0, 5]]


@pytest.fixture
def both(monkeypatch):
    """Reads with a matrix and without, and checks that nothing else differs."""

    def read(source, **options):
        notices = [], []
        dense = read_instance(source, **options, warn=notices[0].append)
        monkeypatch.setattr("portfolio.problem.travel.points.MAX_ITEMS", dense.items - 1)
        free = read_instance(source, **options, warn=notices[1].append)
        assert dense.points is None and free.points is not None
        assert (free.matrix[:, :] == dense.matrix).all()
        assert (free.fleet, free.scale, notices[1]) == (dense.fleet, dense.scale, notices[0])
        assert (free.coordinates == dense.coordinates).all()
        return notices[1]

    return read


def rows(coordinates):
    return "".join(f"{n} {' '.join(map(str, row))}\n" for n, row in enumerate(coordinates, 1))


def tsplib(folder, coordinates, metric="EUC_2D"):
    head = f"DIMENSION: {len(coordinates)}\nVEHICLES: 2\nEDGE_WEIGHT_TYPE: {metric}\n"
    (path := folder / "a.tsp").write_text(f"{head}NODE_COORD_SECTION\n{rows(coordinates)}EOF\n")
    return path


@pytest.mark.parametrize("scale", [None, 100])
@pytest.mark.parametrize("metric", METRICS)
def test_each_metric_of_tsplib(both, tmp_path, metric, scale):
    both(tsplib(tmp_path, COORDINATES[:, : METRICS[metric].dimensions], metric), scale=scale)


def test_coarse_rounding_draws_the_same_warning(both, tmp_path):
    assert "wipes out" in both(tsplib(tmp_path, COORDINATES[:, :2] / 20))[0]


def test_he_and_hao(both, tmp_path):
    (path := tmp_path / "a.txt").write_text(f"a EUC_2D 33 3\n{rows(COORDINATES[:, :2])}")
    both(path, scale=100, open=True)


@pytest.mark.parametrize("axes", [["x", "y"], ["lat", "lon"]])
def test_tables_with_features(both, axes):
    stops = pd.DataFrame(COORDINATES[:, :2] / 100 + 40, columns=axes).assign(service=1.5)
    fleet = pd.DataFrame({"start": ["1", "2"], "end": ["none", "1"], "speed": [30, 45]})
    both(stops, fleet=fleet.assign(reload="yes"))


def test_the_limits(tmp_path):
    line = np.indices((20_002, 1)).reshape(2, -1).T
    assert read_instance(tsplib(tmp_path, line[:-1])).matrix[-1, -2] == 20_000
    with pytest.raises(InputError, match="over the limit of 20001"):
        read_instance(tsplib(tmp_path, line))
    with pytest.raises(InputError, match="across the map is over the limit"):
        read_instance(tsplib(tmp_path, line[:6002] * 10**9))
    stops = pd.DataFrame(line, columns=["x", "y"])
    with pytest.raises(InputError, match="at most 20,000 stops"):
        read_instance(stops, couriers=2)
    with pytest.raises(InputError, match=r"at most 6,000 stops.*no matrix or --roads"):
        read_instance(stops[:6002], couriers=2, roads="town.osm.pbf")
    (path := tmp_path / "b.tsp").write_text("DIMENSION: 6002\nEDGE_WEIGHT_SECTION\n0\nEOF\n")
    with pytest.raises(InputError, match="over the limit of 6001"):
        read_instance(path, couriers=2)
