import pytest

from portfolio.roads import tiles
from tests.roads.village import write_map


@pytest.fixture(scope="session")
def village_file(tmp_path_factory):
    return write_map(tmp_path_factory.mktemp("village") / "village.osm.pbf")


@pytest.fixture
def village(village_file, monkeypatch):
    """The map's path. The tests that take it share a cache, so its tiles are built once."""
    monkeypatch.setattr(tiles, "cache_folder", lambda: village_file.parent)
    return village_file
