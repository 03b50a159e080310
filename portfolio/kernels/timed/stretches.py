"""A part of a tour in four numbers, so that two join in constant time (Vidal et al., 2013).

They are its duration, its lateness, and the earliest and the latest start at which those are least.
A courier that is late is taken back in time, and pays for it. All are ticks, held in floats.
"""

from portfolio.kernels.native import Record, kernel, layout

Stretch = tuple[float, float, float, float]

STRETCH = layout(duration="f8", lateness="f8", earliest="f8", latest="f8")
ENDLESS = 2.0**62


@kernel
def read(kept: Record) -> Stretch:
    return kept.duration, kept.lateness, kept.earliest, kept.latest


@kernel
def write(kept: Record, stretch: Stretch) -> None:
    kept.duration, kept.lateness, kept.earliest, kept.latest = stretch


@kernel
def joined(first: Stretch, travel: float, second: Stretch) -> Stretch:
    lead = first[0] - first[1] + travel
    wait, late = max(second[2] - lead - first[3], 0.0), max(first[2] + lead - second[3], 0.0)
    return (
        first[0] + second[0] + travel + wait,
        first[1] + second[1] + late,
        max(second[2] - lead, first[2]) - wait,
        min(second[3] - lead, first[3]) + late,
    )


@kernel
def with_break(driver: Record, first: Stretch, travel: float, second: Stretch) -> Stretch:
    """The courier sets off before the break's window closes, and arrives after it has opened."""
    above = float(driver.above)
    set_off = joined(first, 0.0, (0.0, 0.0, 0.0, driver.rest_until * above))
    rested = joined(set_off, travel, (driver.rest * above, 0.0, driver.rest_from * above, ENDLESS))
    return joined(rested, 0.0, second)


@kernel
def break_outside(driver: Record, tour: Stretch) -> Stretch:
    """The better of before and after."""
    above = float(driver.above)
    before = joined((0.0, 0.0, (driver.rest_from + driver.rest) * above, ENDLESS), 0.0, tour)
    return better(before, joined(tour, 0.0, (0.0, 0.0, 0.0, driver.rest_until * above)))


@kernel
def is_better(one: Stretch, other: Stretch) -> bool:
    return one[1] < other[1] or (one[1] == other[1] and one[0] < other[0])


@kernel
def better(one: Stretch, other: Stretch) -> Stretch:
    return other if is_better(other, one) else one
