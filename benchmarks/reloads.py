"""Min-max routing with unequal speeds and capacities, and reloads (Li et al. 2021).

The instances are the test sets of 2D-Ptr and PARCO, drawn from their seed. Each race has one core.
"""

import argparse
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from benchmarks.harness import allowed_cores
from portfolio import Courier, Instance
from portfolio.problem.arrays import Floats, Ints
from portfolio.problem.plan import RELOAD, Tours
from portfolio.race.coordinator import run_race
from portfolio.race.launcher import Launcher
from portfolio.race.settings import Settings

SEED, SET_SIZE, SCALE = 24610, 1280, 100_000


@dataclass(frozen=True)
class Sample:
    points: Floats
    """The last is the depot."""
    sizes: Ints
    speeds: Floats
    capacities: Ints

    def instance(self) -> Instance:
        couriers = [
            Courier(capacity, speed=speed, reload=True)
            for capacity, speed in zip(self.capacities.tolist(), self.speeds.tolist(), strict=True)
        ]
        distances = np.linalg.norm(self.points[:, None] - self.points, axis=2)
        return Instance(couriers, self.sizes, distances, scale=SCALE)

    def longest_time(self, tours: Tours) -> float:
        """With nothing rounded. A reload's number is also the depot's index."""
        walks = (self.points[[RELOAD, *tour, RELOAD]] for tour in tours)
        travel = [np.linalg.norm(np.diff(walk, axis=0), axis=1).sum() for walk in walks]
        return float(np.max(travel / self.speeds))


def draw(couriers: int, items: int) -> Iterator[Sample]:
    random = np.random.RandomState(SEED)
    points = random.uniform(0, 1, (SET_SIZE, items + 1, 2))
    sizes = random.randint(1, 10, (SET_SIZE, items + 1))[:, :-1]
    speeds = random.uniform(0.5, 1, (SET_SIZE, couriers))
    capacities = random.randint(20, 41, (SET_SIZE, couriers))
    return map(Sample, points, sizes, speeds, capacities)


def race_each(
    core: int, samples: Sequence[Sample], settings: Settings
) -> list[tuple[float, float]]:
    """Each longest time, and its race's seconds. One launcher serves all, as in a batch."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [core])
    outcomes = []
    with Launcher() as launcher:
        for sample in samples:
            result = run_race(sample.instance(), settings, launcher=launcher)
            if result.plan is None:
                raise RuntimeError("a race ended with no plan")
            outcomes.append((sample.longest_time(result.plan.tours), result.seconds))
    return outcomes


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reloads", description=__doc__)
    add = parser.add_argument
    add("--couriers", type=int, default=3, metavar="M")
    add("--items", type=int, default=60, metavar="N")
    add("--first", type=int, default=SET_SIZE, metavar="K", help="race only the first K instances")
    add("--time-limit", type=float, default=1, metavar="SECONDS")
    add("--approaches", nargs="*", default=(), metavar="SPEC")
    add("--jobs", type=int, default=1, metavar="N", help="races at a time")
    args = parser.parse_args(argv)
    samples = list(draw(args.couriers, args.items))[: args.first]
    settings = Settings(args.time_limit, tuple(args.approaches), cores=1)
    cores = allowed_cores()[: args.jobs]
    with ProcessPoolExecutor(len(cores)) as pool:
        jobs = [
            pool.submit(race_each, core, samples[slot :: len(cores)], settings)
            for slot, core in enumerate(cores)
        ]
        times, seconds = zip(*(outcome for job in jobs for outcome in job.result()), strict=True)
    print(f"{len(times)} instances: mean longest time {fmean(times):.4f}")
    print(f"the races took {fmean(seconds):.2f} s on average, and {max(seconds):.2f} s at most")


if __name__ == "__main__":
    main()
