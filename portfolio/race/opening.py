"""Why an instance has no plan, where a look at single items shows it."""

from portfolio.problem.bounds import Reach, cut_off_item
from portfolio.problem.bounds.timed import unreachable_item
from portfolio.problem.clock.windows import NEVER, hull
from portfolio.problem.clock.wording import time_text, windows_text
from portfolio.problem.features import TIMED, may_refute
from portfolio.problem.instance import Instance
from portfolio.problem.naming import item_in_words


def why_out_of_reach(instance: Instance) -> str | None:
    """An item that closed roads cut off, or that no courier can serve in time."""
    if not may_refute(instance.features, TIMED):
        return None
    if instance.has_closed_roads and (item := cut_off_item(instance)) is not None:
        return f"closed roads cut {item_in_words(instance, item)} off"
    if not instance.has_clock or not instance.items:
        return None
    if () in instance.windows:
        return f"{_placed(instance, instance.windows.index(()))} has times that leave it no window"
    if not any(kind.leaving and kind.ending for kind in instance.fleet):
        return "no courier's shift meets the opening hours of its bases"
    found = unreachable_item(instance)
    return found and _why_late(instance, *found)


def _why_late(instance: Instance, item: int, courier: int) -> str:
    kind, windows, name = instance.fleet[courier], instance.windows[item], _placed(instance, item)
    reach, able = Reach(instance), instance.able[:, item].nonzero()[0].tolist()
    arrival = min(
        instance.fleet[k].length(int(reach.outward(k)[item]), instance.fleet[k].leaving[0][0])
        for k in able
    )
    within = f" in its window, {text}" if (text := windows_text(instance, windows)) else ""
    if arrival > hull(windows)[1]:
        return (
            f"nobody can reach {name}{within}: the first is there at {time_text(instance, arrival)}"
        )
    rules = {
        "shift": kind.shift_end < NEVER or kind.leave_by < NEVER,
        "base's opening hours": hull(kind.start_hours)[1] < NEVER
        or hull(kind.end_hours)[1] < NEVER,
        "break": kind.rest is not None,
        "longest length": kind.max_length < NEVER,
    }
    kept = " and ".join(rule for rule, is_set in rules.items() if is_set) or "times"
    return f"no courier can serve {name}{within and within + ','} and keep to its {kept}"


def _placed(instance: Instance, item: int) -> str:
    places = instance.provenance.places
    return item_in_words(instance, item) + (f" of {places[item]}" if places else "")
