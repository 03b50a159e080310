"""Travel on the roads of an OpenStreetMap file, by a Valhalla that runs inside this process."""

from typing import TYPE_CHECKING

from portfolio.roads.engine import PROFILES, SIDES

if TYPE_CHECKING:
    from portfolio.roads.road_map import RoadMap

__all__ = ["CREDIT", "PROFILES", "SIDES", "RoadMap"]

CREDIT = "© OpenStreetMap contributors"


def __getattr__(name: str) -> object:
    """Loaded on first use, so that the command line can list the profiles before NumPy loads."""
    if name != "RoadMap":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from portfolio.roads.road_map import RoadMap

    return RoadMap
