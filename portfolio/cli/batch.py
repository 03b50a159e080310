"""Race on many instances and save each result in the course's layout."""

import argparse
import json
import sys
import time
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from portfolio.approaches.registry import MODELS, resolve
from portfolio.batch.cluster import cluster_venue
from portfolio.batch.local import local_venue
from portfolio.batch.runner import Batch
from portfolio.batch.tasks import (
    Ending,
    Outcome,
    Task,
    input_files,
    refuse_clashes,
    solo_settings,
)
from portfolio.batch.venue import Venue
from portfolio.cli.options import (
    add_input_options,
    add_race_options,
    reading_from,
    result_folder,
    settings_from,
)
from portfolio.cli.paths import check_writable
from portfolio.cli.signals import Interrupts
from portfolio.errors import InputError
from portfolio.files import Guard
from portfolio.formats.companions import inputs_of_all
from portfolio.race.result import Result
from portfolio.race.settings import Settings
from portfolio.results.store import prepare
from portfolio.views.batch import BatchProgress, Races
from portfolio.views.batch_table import batch_json, print_closing_table

EPILOG = """\
example:
  portfolio batch instances --out runs --time-limit 10

exit status: 0 every race ran to its end and was saved, whatever it found;
1 a race failed or could not be saved; 2 a bad file or bad usage;
130 or 143 after SIGINT or SIGTERM, with the running races' plans saved."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", type=Path, nargs="+", metavar="PATH", help="instance files, and folders of them")
    add(
        "--out",
        type=result_folder,
        default="res",
        metavar="DIR",
        help="the result folder (default: res)",
    )
    add(
        "--solo",
        action="store_true",
        help=f"run each spec of --approaches alone (default: {','.join(MODELS)})",
    )
    add("--resume", action="store_true", help="skip what is done for the same numbers and settings")
    add("--jobs", type=int, metavar="N", help="races at a time, which divide the cores and memory")
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="race on this Dask cluster; --cores and --memory-limit then hold for each race",
    )
    add("--json", action="store_true", help="print one JSON object in place of the table")
    add("--plot", type=Path, metavar="DIR", help="draw each race, as in DIR/PORTFOLIO/7.png")
    add(
        "--certificates",
        type=Path,
        metavar="DIR",
        help="write each race's plan and a proof of its bound, as in DIR/inst07.cert",
    )
    add(
        "--initial",
        type=Path,
        metavar="PATH",
        help="start each race from its own file in this earlier result folder, or from this file",
    )
    add_race_options(parser)
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    started = time.monotonic()
    _check_options(args)
    tasks = _tasks(args)
    refuse_clashes(tasks)
    _check_outputs(args, tasks)
    for task in tasks:
        prepare(task.out, task.name, task.settings.approaches)
        if task.certificate_file:
            _make_folder(task.certificate_file.parent)
            check_writable(task.certificate_file)
    progress = BatchProgress(tasks, sys.stderr)
    audience = _Audience(progress, args.plot)
    with _venue(args, len(tasks), progress) as venue, Interrupts() as interrupts:
        with progress.shown():
            outcomes = Batch(venue, audience, interrupts.stop, resume=args.resume).run(tasks)
        if args.json:
            print(json.dumps(batch_json(outcomes, time.monotonic() - started)), flush=True)
        else:
            print_closing_table(outcomes, time.monotonic() - started, sys.stdout)
    return interrupts.status or _exit_status(outcomes) or int(audience.plot_failed)


def _check_options(args: argparse.Namespace) -> None:
    if args.jobs is not None and args.jobs < 1:
        raise InputError(f"--jobs must be a whole number from 1, not {args.jobs}")
    if args.initial is not None and not args.initial.exists():
        raise InputError(f"--initial: there is no file or folder {args.initial}")
    if args.plot is None:
        return
    if args.plot.suffix.lower() in (".png", ".svg") and not args.plot.is_dir():
        raise InputError("--plot takes a folder here, since a batch draws a picture per race")
    if args.plot.resolve().is_relative_to(args.out.resolve()):
        raise InputError("--plot must lie outside --out, which may hold only result files")
    _make_folder(args.plot)


def _check_outputs(args: argparse.Namespace, tasks: Sequence[Task]) -> None:
    files = {task.file for task in tasks}
    guard = Guard(inputs_of_all(files, reading_from(args)))
    for task in tasks:  # a result file may hold the initial plan, since it is added to
        guard.check(task.result_file)
    if args.initial is not None:
        guard.protect(args.initial)
    for task in tasks:
        for path in filter(
            None, (task.certificate_file, args.plot and task.picture_under(args.plot))
        ):
            guard.check(path)


def _make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None


def _tasks(args: argparse.Namespace) -> list[Task]:
    settings = settings_from(args, certify=args.certificates is not None)
    lineups = solo_settings(settings) if args.solo else [settings]
    resolve([spec for lineup in lineups for spec in lineup.approaches])
    return [
        Task(file, lineup, args.out, reading_from(args), args.initial, _certificates(args, lineup))
        for file in input_files(args.paths, reading_from(args))
        for lineup in lineups
    ]


def _certificates(args: argparse.Namespace, lineup: Settings) -> Path | None:
    """Specs that run alone have a folder each."""
    if args.certificates is None:
        return None
    spec = lineup.approaches[0].replace(":", "-").replace("/", "_") if args.solo else ""
    return Path(args.certificates, spec)


def _venue(
    args: argparse.Namespace, races: int, progress: BatchProgress
) -> AbstractContextManager[Venue]:
    jobs = min(args.jobs or races, races)
    if args.scheduler is not None:
        return cluster_venue(args.scheduler, jobs, progress.warn)
    return local_venue(settings_from(args), jobs if args.jobs else 1, progress.warn)


def _exit_status(outcomes: Sequence[Outcome]) -> int:
    endings = {outcome.ending for outcome in outcomes}
    if endings & {Ending.FAILED, Ending.UNSAVED, Ending.NOT_RUN}:
        return 1
    return 2 if Ending.BAD_INPUT in endings else 0


class _Audience:
    """Shows the progress, and draws each race that ends if there is a folder for the plots."""

    def __init__(self, progress: BatchProgress, plots: Path | None) -> None:
        self._progress, self._plots = progress, plots
        self.plot_failed = False

    def running(self, races: Races) -> None:
        self._progress.running(races)

    def warn(self, message: str) -> None:
        self._progress.warn(message)

    def ended(self, outcome: Outcome, result: Result | None) -> None:
        self._progress.ended(outcome)
        if self._plots is not None and result is not None and not result.interrupted:
            self._draw(result, outcome.task.picture_under(self._plots))

    def _draw(self, result: Result, path: Path) -> None:
        from portfolio.views.plots import save_race_plot

        try:
            path.parent.mkdir(exist_ok=True)
            save_race_plot(result, path)
        except (OSError, InputError) as error:
            self.plot_failed = True
            self.warn(f"cannot draw {path}: {error}")
