"""Time and memory of the real `portfolio solve` on a large random instance from coordinates."""

import argparse
import json
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import compress
from pathlib import Path

import numpy as np
import psutil

from portfolio.kernels.cache import ensure_compiled
from portfolio.race.trees import own_memory

SIDE, LARGEST_SIZE = 100_000, 50
_SAMPLE_SECONDS = 0.25
_SKILLS = ("cold", "lift", "key")
_COURIERS_PER_BASE = 10
_TIGHT_FILL = 0.97


def write_tsplib(folder: Path, items: int, couriers: int, fill: float | None, seed: int) -> Path:
    """Evenly spread items round a depot in the middle, with capacities if there is a `fill`."""
    rng = np.random.RandomState(seed)
    points = np.vstack([[SIDE // 2] * 2, rng.randint(0, SIDE, (items, 2))])
    lines = [f"DIMENSION : {items + 1}", f"VEHICLES : {couriers}", "EDGE_WEIGHT_TYPE : EUC_2D"]
    lines += ["NODE_COORD_SECTION", *(f"{n} {x} {y}" for n, (x, y) in enumerate(points, 1))]
    if fill:
        sizes = [0, *rng.randint(1, LARGEST_SIZE + 1, items)]
        lines.insert(1, f"CAPACITY : {int(np.ceil(sum(sizes) / fill / couriers))}")
        lines += ["DEMAND_SECTION", *(f"{n} {size}" for n, size in enumerate(sizes, 1))]
    (path := folder / "random.vrp").write_text("\n".join([*lines, "EOF\n"]))
    return path


def write_tables(folder: Path, items: int, couriers: int, fill: float | None, seed: int) -> Path:
    """Latitudes and longitudes, with bases, speeds, service, skills, open tours and reloads."""
    rng, bases = np.random.RandomState(seed), couriers // _COURIERS_PER_BASE + 1
    places = [f"{60 + a:.6f},{24 + 2 * b:.6f}" for a, b in rng.rand(bases + items, 2)]
    sizes = rng.randint(1, LARGEST_SIZE + 1, items)
    stops = ["name,lat,lon,size,service,needs"]
    stops += [f"base {base},{places.pop()},,," for base in range(bases)]
    for item, size in enumerate(sizes):
        needs = _SKILLS[item % min(couriers, len(_SKILLS))] * (item % 10 == 0)
        stops.append(f"stop {item},{places.pop()},{size},{rng.randint(1, 6)},{needs}")
    capacity = int(np.ceil(sizes.sum() / fill / couriers)) if fill else ""
    fleet = ["capacity,speed,start,end,skills,reload"]
    for k in range(couriers):
        end, reload = "none" * (k % 4 == 1), "yes" if k % 5 == 4 else "no"
        skill = _SKILLS[k % len(_SKILLS)]
        fleet.append(f"{capacity},{rng.randint(30, 61)},base {k % bases},{end},{skill},{reload}")
    return _written(folder, stops, fleet)


def write_tight(folder: Path, items: int, couriers: int, fill: float | None, seed: int) -> Path:
    """Three units, skills and limits on stops, all cut to fit a random way to share the items."""
    rng, fill = np.random.RandomState(seed), fill or _TIGHT_FILL
    owners, sizes = rng.randint(0, couriers, items), rng.randint(1, 101, (items, 3))
    has = rng.rand(couriers, len(_SKILLS)) < 0.5
    needs = has[owners] & (rng.rand(items, len(_SKILLS)) < 0.25)

    def row(name: str, numbers: Iterable[int], skills: Iterable[bool]) -> str:
        return ",".join([name, *map(str, numbers), " ".join(compress(_SKILLS, skills))])

    stops = ["name,x,y,size_kg,size_m3,size_pal,needs", f"depot,{SIDE // 2},{SIDE // 2},,,,"]
    for item, place in enumerate(rng.randint(0, SIDE, (items, 2))):
        stops.append(row(f"s{item}", [*place, *sizes[item]], needs[item]))
    fleet = ["name,capacity_kg,capacity_m3,capacity_pal,max_stops,skills"]
    for k in range(couriers):
        own = sizes[owners == k]
        limits = np.rint(own.sum(axis=0) / fill).astype(int)
        fleet.append(row(f"c{k}", [*limits, len(own) + 1], has[k]))
    return _written(folder, stops, fleet)


def write_day(folder: Path, items: int, couriers: int, fill: float | None, seed: int) -> Path:
    """A town with windows of two hours, two shifts, and a break in each."""
    rng = np.random.RandomState(seed)
    stops = ["name,lat,lon,size,service,window", "depot,60.1,24.2,,,"]
    for item, (north, east) in enumerate(rng.rand(items, 2)):
        opens, size = rng.randint(8, 17), rng.randint(1, LARGEST_SIZE + 1)
        place = f"{60 + north / 5:.6f},{24 + 2 * east / 5:.6f}"
        stops.append(f"stop {item},{place},{size},3,{opens}:00-{opens + 2}:00")
    capacity = int(np.ceil(items * (LARGEST_SIZE + 1) / 2 / fill / couriers)) if fill else ""
    shifts = ("7:00,15:00,30,10:30-12:00", "11:00,19:00,30,14:00-15:30")
    fleet = ["capacity,speed,shift_start,shift_end,break,break_window"]
    return _written(
        folder, stops, fleet + [f"{capacity},30,{shifts[k % 2]}" for k in range(couriers)]
    )


def _written(folder: Path, stops: list[str], fleet: list[str]) -> Path:
    (folder / "random.fleet.csv").write_text("\n".join(fleet))
    (path := folder / "random.csv").write_text("\n".join(stops))
    return path


def measure(path: Path, options: Sequence[str]) -> str:
    command = [sys.executable, "-m", "portfolio", "solve", str(path), "--json", "-q", *options]
    with tempfile.TemporaryFile() as output:
        began, peak = time.monotonic(), 0
        solving = psutil.Popen(command, stdout=output)
        while solving.poll() is None:
            peak = max(peak, own_memory(solving))
            with suppress(psutil.TimeoutExpired):
                solving.wait(_SAMPLE_SECONDS)
        wall = time.monotonic() - began
        output.seek(0)
        if not (text := output.read()):
            raise SystemExit("portfolio solve gave no result")
    result = json.loads(text)
    plans = [event for event in result["events"] if event["kind"] == "plan"]
    first = f"{plans[0]['value']} after {plans[0]['seconds']:.2f} s" if plans else "none"
    return (
        f"first plan {first}, wall {wall:.1f} s, peak memory {peak >> 20} MB, "
        f"final plan {result['objective']}, bound {result['lower_bound']}"
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.size", description=__doc__, epilog="Other options go to solve."
    )
    parser.add_argument("--items", type=int, default=20_000)
    parser.add_argument("--couriers", type=int, default=100)
    parser.add_argument("--time-limit", default="60", metavar="SECONDS")
    parser.add_argument("--fill", type=float, help="the share of the capacity that items take")
    parser.add_argument("--features", action="store_true", help="tables, with most features")
    parser.add_argument("--tight", action="store_true", help="tables, with a fleet that just fits")
    parser.add_argument("--clock", action="store_true", help="tables, with windows and breaks")
    parser.add_argument("--seed", type=int, default=0, help="of the instance")
    args, others = parser.parse_known_args(arguments)
    ensure_compiled()
    with tempfile.TemporaryDirectory() as folder:
        write = write_tight if args.tight else write_tables if args.features else write_tsplib
        write = write_day if args.clock else write
        path = write(Path(folder), args.items, args.couriers, args.fill, args.seed)
        print(measure(path, ["--time-limit", args.time_limit, *others]))


if __name__ == "__main__":
    main()
