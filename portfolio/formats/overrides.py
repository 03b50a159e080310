"""The options that change the fleet of a file that has one."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from portfolio.errors import InputError
from portfolio.formats.options import ReadOptions
from portfolio.formats.source import Source
from portfolio.problem.clock.day import whole_time
from portfolio.problem.clock.texts import moment_in, plain_number, seconds_in
from portfolio.problem.clock.windows import NEVER
from portfolio.problem.fleet import Kind, as_speed
from portfolio.problem.instance import Instance


def with_options(instance: Instance, options: ReadOptions, source: Source) -> Instance:
    """The capacity comes first, so that `--couriers M --capacity C` replaces an unequal fleet."""
    fleet = list(instance.fleet)
    if options.capacity is not None:
        capacity = _capacity(instance, options.capacity, source)
        fleet = [replace(kind, capacity=(capacity,)) for kind in fleet]
    if options.speed is not None:
        if any(kind.speed != 1 for kind in fleet):
            raise source.error("--speed cannot apply: the file gives the couriers' speeds")
        fleet = [replace(kind, speed=as_speed(Fraction(str(options.speed)))) for kind in fleet]
    if options.open:
        fleet = [kind.opened() for kind in fleet]
    if options.couriers is not None and options.couriers != len(fleet):
        return instance.derive(fleet=_resized(fleet, options.couriers, source), courier_names=None)
    return instance.derive(fleet=fleet)


def _capacity(instance: Instance, capacity: float, source: Source) -> int:
    if instance.units > 1:
        raise source.error(f"--capacity cannot apply: the sizes are in {instance.units} units")
    if capacity != int(capacity):
        raise source.error(f"--capacity must be a whole number, as the sizes are, not {capacity}")
    if not instance.sizes.any():
        raise source.error("--capacity cannot apply: the file gives the items no sizes")
    source.notice(f"using the capacity {capacity} instead of the file's")
    return int(capacity)


def _resized(fleet: list[Kind], couriers: int, source: Source) -> list[Kind]:
    if len(set(fleet)) > 1:
        how = "of unequal capacity" if len({k.capacity for k in fleet}) > 1 else "that differ"
        raise source.error(
            f"--couriers {couriers} cannot apply: the file lists {len(fleet)} couriers {how}"
        )
    source.notice(f"using {couriers} couriers instead of the file's {len(fleet)}")
    return fleet[:1] * couriers


def with_times(instance: Instance, options: ReadOptions) -> Instance:
    """With `--max-length` and `--leave-at`, on an instance that is otherwise complete."""
    scale, changes = Fraction(str(instance.scale or 1)), dict[str, Any]()
    if options.max_length is not None:
        length = longest_length(options.max_length, instance.unit)
        changes["max_length"] = min(math.floor(length * scale), NEVER)
    if (text := options.leave_at) is not None:
        moment, number = moment_in(text), plain_number(text)
        if moment is not None and (instance.unit != "s" or moment.days):
            why = "a time with no date" if moment.days else "a number, as lengths are not seconds"
            raise InputError(f"--leave-at {text} must here be {why}")
        time = whole_time(moment.seconds if moment else number or 0, scale, "--leave-at")
        changes |= {"shift_start": time, "leave_by": time}
    fleet = [replace(kind, **changes) for kind in instance.fleet]
    return instance.derive(fleet=fleet) if changes else instance


def longest_length(text: str, unit: str | None) -> Fraction:
    """`--max-length` in the unit of length."""
    if (number := plain_number(text)) is not None:
        return number * (60 if unit == "s" else 1)
    if unit != "s":
        advice = ": --speed KM/H makes them so" * (unit == "m")
        raise InputError(f"--max-length {text} is a duration, and lengths are not seconds{advice}")
    return seconds_in(text) or Fraction(0)
