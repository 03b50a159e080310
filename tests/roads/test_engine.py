import subprocess
import sys

import pytest

from portfolio.errors import InputError
from portfolio.roads import RoadMap, engine


@pytest.mark.parametrize(
    "oldest_python, valhalla, needed",
    [
        ((99, 0), "3.9.1", "Python 3.12 or later"),
        ((3, 0), None, "pyvalhalla 3.9 or later"),
        ((3, 0), "3.2.0", "pyvalhalla 3.9 or later"),
    ],
)
def test_says_what_is_needed(monkeypatch, oldest_python, valhalla, needed):
    monkeypatch.setattr(engine, "_OLDEST_PYTHON", oldest_python)
    monkeypatch.setattr(engine, "version", lambda: valhalla)
    with pytest.raises(InputError, match=rf'needs {needed}.*pip install "\.\[roads\]"'):
        RoadMap("town.osm.pbf", "car")


def test_an_unknown_profile_is_refused():
    with pytest.raises(InputError, match="'boat' is none of car, bicycle, foot"):
        RoadMap("town.osm.pbf", "boat")


def test_the_profiles_load_no_library():
    code = "from portfolio.roads import PROFILES; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "portfolio.roads" in loaded
    assert not {"numpy", "valhalla"} & set(loaded)
