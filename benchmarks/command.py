"""Run Portfolio and its peers on the same instances, cores and time, and print the tables."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from benchmarks import solvers
from benchmarks.cases import Case, find_cases, is_chosen
from benchmarks.harness import allowed_cores, split_cores
from benchmarks.plans import keep_plans
from benchmarks.runs import Log, Run
from benchmarks.schedule import Schedule
from benchmarks.tables import report
from portfolio.cli.signals import Interrupted, raising_on_signals
from portfolio.cli.streams import complain
from portfolio.errors import InputError
from portfolio.kernels.cache import ensure_compiled
from portfolio.machine import available_cores
from portfolio.race.settings import Settings

DEFAULT_SOLVERS = ("portfolio", "ortools", "pyvrp")
EPILOG = """\
examples:
  python -m benchmarks instances --time-limit 60 --at 10 --seeds 3 --cores 1 --jobs 2
  python -m benchmarks mtsp --only 'eil51:2,rat*' --solvers portfolio portfolio:lns cpsat
  python -m benchmarks mtsp --only rat783:10 --solvers portfolio --plans plans
  python -m benchmarks --at 10        # only print what the log holds"""


def main(argv: Sequence[str] | None = None) -> int:
    """Exit 0, or 1 if a run failed or an instance could not be read, or 2 for bad usage."""
    args = _parser().parse_args(argv)
    try:
        with raising_on_signals():
            return _benchmark(args)
    except (InputError, OSError) as error:
        complain(f"error: {error}")
        return 2
    except Interrupted as interruption:
        return interruption.status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog=EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("paths", type=Path, nargs="*", metavar="PATH", help="instance files and folders")
    add(
        "--solvers",
        nargs="+",
        metavar="SOLVER",
        help="portfolio, portfolio:SPEC,..., ortools, pyvrp or cpsat, with spaces between "
        f"(default: {' '.join(DEFAULT_SOLVERS)})",
    )
    add("--time-limit", type=float, metavar="SECONDS", help="per run (default: 60)")
    add("--seeds", type=int, default=3, metavar="N", help="run seeds 0 to N-1 (default: 3)")
    add(
        "--cores",
        type=int,
        metavar="N",
        help="for each run; ortools and pyvrp run a copy on each core (default: all)",
    )
    add("--jobs", type=int, default=1, metavar="N", help="runs at a time, if the cores suffice")
    add("--only", type=_words, default=[], metavar="NAME[:M],...", help="patterns of cases to take")
    add("--couriers", type=counts, default=[], metavar="M,...", help="for TSPLIB and VRPLIB files")
    add("--scale", type=float, metavar="K", help="default: 100 for TSPLIB files with a best_known")
    add("--skip-proved", action="store_true", help="run no peer where the log holds a proof")
    add("--again", action="store_true", help="repeat the runs that the log already holds")
    add("--log", type=Path, default="benchmark.jsonl", metavar="FILE", help="default: %(default)s")
    add("--plans", type=Path, metavar="FOLDER", help="write our best plan for each case there")
    add("--at", type=moments, default=[], metavar="SECONDS,...", help="earlier moments to show")
    add("--target", type=float, default=1, metavar="PERCENT", help="above the known (default: 1)")
    return parser


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def counts(text: str) -> list[int]:
    return [int(word) for word in _words(text)]


def moments(text: str) -> list[float]:
    return [float(word) for word in _words(text)]


def _benchmark(args: argparse.Namespace) -> int:
    log, left_out = Log(args.log), set[str]()
    cases = find_cases(args.paths, args.only, args.couriers, args.scale) if args.paths else []
    if args.plans:
        args.plans.mkdir(parents=True, exist_ok=True)
    if cases:
        for run in _schedule(args, cases, log, left_out).run():
            complain(_progress(run))
    names = {case.name for case in cases}
    runs = [
        run
        for run in log.runs
        if (run.case in names if cases else is_chosen(run.case, args.only))
        and run.solver in (args.solvers or [run.solver])
        and args.time_limit in (None, run.time_limit)
    ]
    if not runs:
        raise InputError(f"{log.path} holds no such runs; name instances that can be run")
    print(*report(runs, args.at, args.target / 100), sep="\n")
    if args.plans:
        keep_plans(runs, args.plans)
    return int(bool(left_out) or any(run.failed for run in runs))


def _schedule(
    args: argparse.Namespace, cases: list[Case], log: Log, left_out: set[str]
) -> Schedule:
    settings = Settings(60 if args.time_limit is None else args.time_limit, cores=args.cores)
    chosen = list(dict.fromkeys(args.solvers or DEFAULT_SOLVERS))
    for solver in chosen:
        solvers.require(solver)
    if args.seeds < 1 or args.jobs < 1:
        raise InputError("--seeds and --jobs must be at least 1")
    core_sets = _core_sets(settings.cores or available_cores())[: args.jobs]
    log.path.touch()
    if any(map(solvers.is_ours, chosen)):
        ensure_compiled()

    def leave_out(message: str) -> None:
        if message not in left_out:
            left_out.add(message)
            complain(message)

    if len(core_sets) < args.jobs:
        complain(f"the cores suffice for --jobs {len(core_sets)} with --cores {len(core_sets[0])}")
    options = {"skip_proved": args.skip_proved, "again": args.again}
    seeds = range(args.seeds)
    return Schedule(cases, chosen, seeds, settings.time_limit, core_sets, log, leave_out, **options)


def _core_sets(cores_each: int) -> list[Sequence[int]]:
    cores = allowed_cores()[: max(cores_each, available_cores())]
    if len(cores) < cores_each:
        raise InputError(f"--cores is {cores_each}, but only {len(cores)} can be used here")
    return split_cores(cores, cores_each)


def _progress(run: Run) -> str:
    value = run.value_at(run.time_limit)
    parts = ["no plan" if value is None else f"{value / run.scale:.12g}"]
    if value is not None and run.known:
        parts.append(f"{value / run.scale / run.known - 1:+z.2%}")
    if run.proved_at is not None:
        parts.append(f"proved in {run.proved_at:.2f} s")
    return f"{run.case} {run.solver} seed {run.seed}: " + ", ".join(
        filter(None, [*parts, run.note])
    )
