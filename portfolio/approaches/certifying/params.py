"""The tuning of the certifying workers. No value here bears on whether a certificate holds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CertifyingParams:
    closing_share: float = 0.9
    """Of the time, for the race's own bound where that ended the race."""
    search_share: float = 0.2
    """Of the time left, for any other limit. A search that is given up leaves nothing."""
    cuts_share: float = 0.5
    """The same for the cutting planes, whose root is a proof by itself."""
    compression: int = 5
    searched_items: int = 1000
    """Beyond so many, the checker takes minutes to find the shortest paths."""
    cache_bytes: int = 128 << 20
    slice: int = 5_000_000
    """Units of the search's work between two looks at the time."""
    kept_cores: int = 6
    """For each kind of courier and each item."""
    most_steps: int = 3_000_000
    forest_items: int = 2000
    """Beyond so many, the checker's matrices pass its memory."""
    forest_share: tuple[float, float] = (0.35, 0.85)
    """Of the time: where cutting planes follow, and where they do not."""
    priced_sets: int = 40
    """Of the forest's nested sets. Each costs the checker a forest of its own."""
    passage_tries: int = 3
    listed_items: int = 300
    most_paths: int = 400_000
    most_sets: int = 150_000


PARAMS = CertifyingParams()
