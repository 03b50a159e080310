"""Whether Valhalla is installed, and how it is set up."""

import copy
import importlib.util
import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from portfolio.errors import InputError

COSTINGS = {"car": "auto", "bicycle": "bicycle", "foot": "pedestrian"}
"""Valhalla's name for each profile."""
PROFILES = tuple(COSTINGS)
SIDES = ("left", "right")

_OLDEST_PYTHON = (3, 12)
_OLDEST_VALHALLA = (3, 9)
_INSTALL = 'pip install ".[roads]"'
_HELPERS = ("osmium", "tzfpy", "tzdata")
_FARTHEST_METRES = 5_000_000
_OPTIONAL_DATA = (
    "admin",
    "landmarks",
    "timezone",
    "traffic_extract",
    "transit_dir",
    "transit_feeds_dir",
)

_Reader = TypeVar("_Reader")


def version() -> str | None:
    from importlib import metadata  # slow to load

    try:
        return metadata.version("pyvalhalla") if importlib.util.find_spec("valhalla") else None
    except metadata.PackageNotFoundError:
        return None


def remedy() -> str | None:
    """What the user must get before a map can be opened, if anything."""
    if sys.version_info[:2] < _OLDEST_PYTHON:
        return f"Python 3.12 or later, and then {_INSTALL}"
    found = version()
    if found is None or tuple(map(int, found.split(".")[:2])) < _OLDEST_VALHALLA:
        return f"pyvalhalla 3.9 or later: {_INSTALL}"
    if missing := [name for name in _HELPERS if not importlib.util.find_spec(name)]:
        return f"{' and '.join(missing)}: {_INSTALL}"
    return None


def require() -> None:
    if (needed := remedy()) is not None:
        raise InputError(f"routing on a map needs {needed}")


def tile_builder() -> Path:
    import valhalla

    return Path(valhalla.PYVALHALLA_DIR, "bin", "valhalla_build_tiles")


def configuration(tiles: str, traffic: str = "right", cores: int = 1) -> str:
    """As JSON. Valhalla logs nothing under it, and reads nothing but the folder `tiles`.

    `traffic` and `cores` are for building the tiles.
    """
    import valhalla

    config: dict[str, Any] = copy.deepcopy(valhalla.get_config("", "", verbose=False))
    config["mjolnir"] |= dict.fromkeys(_OPTIONAL_DATA, "") | {
        "tile_dir": tiles,
        "concurrency": cores,
    }
    # Told to ask a database of countries, and given none, Valhalla keeps left. Else it keeps right.
    config["mjolnir"]["data_processing"]["use_admin_db"] = traffic == "left"
    # Dijkstra's algorithm from each place: docs/guide/routes.md says why.
    config["thor"]["source_to_target_algorithm"] = "timedistancematrix"
    # This would refuse a whole table for one place on an island, without naming it.
    config["loki"]["use_connectivity"] = False
    for costing in COSTINGS.values():
        config["service_limits"][costing] |= {
            "max_distance": _FARTHEST_METRES,
            "max_matrix_distance": _FARTHEST_METRES,
            "max_matrix_location_pairs": 2**31 - 1,
        }
    return json.dumps(config)


def opened(reader: Callable[[Path], _Reader], tiles: Path) -> _Reader:
    """One of Valhalla's readers of tiles. Given no file, it would leave a temporary one behind."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "valhalla.json")
        file.write_text(configuration(str(tiles)), "ascii")
        with blaming(f"the roads in {tiles} cannot be read, so delete that folder"):
            return reader(file)


@contextmanager
def blaming(cause: str) -> Iterator[None]:
    """Valhalla's errors are all `RuntimeError`, and come from the map or the places."""
    try:
        yield
    except RuntimeError as error:
        raise InputError(f"{cause}; Valhalla says: {' '.join(str(error).split())}") from None
