import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from portfolio.errors import InputError
from portfolio.roads import RoadMap, progress
from portfolio.roads.tiles import tiles_of
from tests.roads.village import at, needs_valhalla, write_map

pytestmark = needs_valhalla


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a cache, é"))
    return tmp_path / "a cache, é" / "portfolio" / "roads"


def builds(path):
    said = []
    tiles_of(path, said.append)
    return sum("once for each map" in line for line in said)


def test_tiles_are_kept_by_content_whatever_the_name(village_file, tmp_path, capfd):
    odd = shutil.copy(village_file, tmp_path / "-j my, 'map' $(x) é")
    assert (builds(odd), builds(village_file)) == (1, 0)
    assert RoadMap(odd, "car").shape(at(1, 1), at(2, 2)) is not None
    odd.unlink()
    write_map(odd, [([(0, 0), (1, 0)], {"highway": "residential"})])
    assert builds(odd) == 1
    assert capfd.readouterr() == ("", "")


def test_two_runs_at_once_build_once_and_a_lost_tile_is_built_again(village_file, cache):
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(builds, [village_file] * 2)) == [0, 1]
    next(cache.rglob("*.gph")).unlink()
    assert builds(village_file) == 1


def test_an_interrupted_build_leaves_nothing(village_file, cache, monkeypatch):
    def interrupt(line):
        if any(cache.glob("*.draft*")):
            raise KeyboardInterrupt

    monkeypatch.setattr(progress, "_FIRST_AFTER", 0)
    with pytest.raises(KeyboardInterrupt):
        tiles_of(village_file, interrupt)
    assert not any(path.is_dir() for path in cache.iterdir())
    assert builds(village_file) == 1


def test_what_is_no_map_is_refused(village_file, tmp_path):
    (tmp_path / "text.osm.pbf").write_text("<osm></osm>")
    (tmp_path / "cut.osm.pbf").write_bytes(village_file.read_bytes()[:-40])
    write_map(tmp_path / "lake.osm.pbf", [([(0, 0), (1, 0)], {"natural": "water"})])
    for name, why in {
        "text.osm.pbf": "is not a map in OpenStreetMap's PBF format",
        "cut.osm.pbf": "cut.osm.pbf is damaged .* PBF error",
        "lake.osm.pbf": "lake.osm.pbf .*has no roads",
        "absent.osm.pbf": "cannot read the map .* No such file",
        "": "is not a file",
    }.items():
        with pytest.raises(InputError, match=why):
            RoadMap(tmp_path / name, "car")


def test_a_cache_that_cannot_be_made_is_named(village_file, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(village_file))
    with pytest.raises(InputError, match=r"cannot store .* set XDG_CACHE_HOME"):
        RoadMap(village_file, "car")
