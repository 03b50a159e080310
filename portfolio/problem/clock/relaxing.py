"""An instance with less of a clock."""

from dataclasses import replace

from portfolio.problem.clock.windows import NEVER
from portfolio.problem.features import CLOCK, Feature, without_rules
from portfolio.problem.fleet import Kind
from portfolio.problem.instance import Instance


def without_clock(instance: Instance) -> Instance:
    """A relaxation: every plan stays a plan, and no tour gets longer."""
    if not instance.has_clock:
        return instance
    fleet = [without_rules(kind, CLOCK) for kind in instance.fleet]
    return instance.derive(fleet=fleet, cargo=without_rules(instance.cargo, CLOCK))


def simplest(instance: Instance) -> tuple[Instance, int]:
    """An instance and a length, such that its plans within that are just the given one's plans.

    Their lengths are the same. A limit that all couriers share is only a question about the longest
    tour, and where nobody ever waits, a shift is no more than such a limit.
    """
    if not instance.has_clock:
        return instance, NEVER
    fleet = instance.fleet
    never_waits = instance.features & CLOCK <= {Feature.SHIFTS, Feature.MAX_LENGTH}
    if never_waits and all(k.shift_start <= min(k.leave_by, k.shift_end) for k in fleet):
        fleet = tuple(replace(without_rules(k, CLOCK), max_length=_longest(k)) for k in fleet)
    limit = NEVER
    if len({kind.max_length for kind in fleet}) == 1:
        limit, fleet = fleet[0].max_length, tuple(replace(k, max_length=NEVER) for k in fleet)
    return instance if fleet == instance.fleet else instance.derive(fleet=fleet), limit


def _longest(kind: Kind) -> int:
    shift = NEVER if kind.shift_end == NEVER else kind.shift_end - kind.shift_start
    return min(kind.max_length, shift)
