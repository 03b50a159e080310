"""The course of `solve`: read, race under the user's eyes, then save, print and draw."""

import argparse
import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TextIO

from portfolio.certificates.certificate import Certificate
from portfolio.cli.options import reading_from
from portfolio.cli.paths import cause
from portfolio.cli.picture import Picture
from portfolio.cli.route_files import RouteFiles
from portfolio.cli.signals import Interrupted, Interrupts, OutOfTime, within
from portfolio.cli.streams import complain, discard, share_a_reader
from portfolio.files import write_whole
from portfolio.formats import instance_name, read_instance
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours
from portfolio.race.coordinator import run_race
from portfolio.race.launcher import Launcher
from portfolio.race.result import Result, Status
from portfolio.race.settings import Settings
from portfolio.results import store
from portfolio.views.dashboard.live import Dashboard
from portfolio.views.progress import ProgressLines
from portfolio.views.summary import print_summary, print_verdict

EXIT_STATUS = {Status.OPTIMAL: 0, Status.FEASIBLE: 0, Status.INFEASIBLE: 3, Status.UNKNOWN: 4}

_LEAST_READING_SECONDS = 0.3
"""Even under a limit that start-up has used, a small file is still read."""


class Solving:
    """One run of `solve`. `started` is when its clock began, on `time.monotonic`."""

    def __init__(
        self, args: argparse.Namespace, settings: Settings, interrupts: Interrupts, started: float
    ) -> None:
        self._args, self._settings = args, settings
        self._interrupts, self._started = interrupts, started
        self._warnings: list[str] = []
        self._output_lost = False

    def run(self, launcher: Launcher | None) -> int:
        """The exit status. There is no launcher only when a signal has come already."""
        try:
            instance, initial = self._read()
        except (Interrupted, OutOfTime):
            result = self._unread()
            self._print(result, print_verdict)
            return self._status(result)
        args = self._args
        routes = RouteFiles(args.routes, instance) if args.routes else None
        if args.out is not None:
            store.prepare(args.out, instance.name, self._settings.approaches)
        picture = None if args.plot is None else Picture(args.plot, instance)
        reserve = sum(each.reserve(self._settings.time_limit) for each in (picture, routes) if each)
        result = self._race(instance, initial, launcher, reserve)
        # Saved first, since a slow reader can hold up printing; but its fate is told last.
        proof, fate = self._save_certificate(result)
        saving = None if args.out is None else self._save(result, proof)
        told = self._warnings if share_a_reader(sys.stdout, sys.stderr) else ()
        self._print(result, partial(print_summary, told=told))
        for message in filter(None, (saving, fate)):
            complain(message)
        for lost, message in routes.save(result) if routes else ():
            self._output_lost |= lost
            complain(message)
        if picture is not None:
            self._draw(picture, result)
        return self._status(result)

    def _seconds(self) -> float:
        return time.monotonic() - self._started

    def _warn(self, text: str) -> None:
        self._warnings.append(text)
        complain(f"warning: {text}")

    def _read(self) -> tuple[Instance, Tours | None]:
        args = self._args
        left = max(self._settings.time_limit - self._seconds(), _LEAST_READING_SECONDS)
        with self._interrupts.raising(), within(left):
            instance = read_instance(args.file, **reading_from(args).given(), warn=self._warn)
            if args.initial is None:
                return instance, None
            from portfolio.formats.initial import read_initial

            return instance, read_initial(args.initial, instance, self._warn)

    def _unread(self) -> Result:
        """The result of a run that ended before its race began. It has nothing to save."""
        interrupted = self._interrupts.status is not None
        ending = "interrupted" if interrupted else "the time limit passed"
        files = self._args.out or self._args.plot or self._args.routes or self._args.certificate
        unsaved = "; no file is written" if files else ""
        self._warn(f"{ending} before the input was read{unsaved}")
        return Result(
            instance=Instance([0], [], [[0]], name=instance_name(self._args.file)),
            status=Status.UNKNOWN,
            plan=None,
            lower_bound=0,
            seconds=round(self._seconds(), 3),
            time_limit=self._settings.time_limit,
            winner=None,
            found_by=None,
            proved_by=None,
            warnings=tuple(self._warnings),
            interrupted=interrupted,
            certificate=Certificate(note=ending) if self._settings.certify else None,
        )

    def _race(
        self, instance: Instance, initial: Tours | None, launcher: Launcher | None, reserve: float
    ) -> Result:
        time_limit = self._settings.time_limit
        # Where start-up has used all the time, the race still gets its grace for a greedy plan.
        end = max(time_limit - reserve, self._seconds())
        with self._watching() as observer:
            result = run_race(
                instance,
                replace(self._settings, time_limit=end),
                initial=initial,
                observer=observer,
                stop=self._interrupts.stop,
                started=self._started,
                launcher=launcher,
            )
            if isinstance(observer, ProgressLines):
                observer(result)
        warnings = tuple(dict.fromkeys((*self._warnings, *result.warnings)))
        return replace(result, time_limit=time_limit, warnings=warnings)

    @contextmanager
    def _watching(self) -> Iterator[Callable[[Result], None] | None]:
        """The dashboard is for a user who is looking at the output, and not piping it on."""
        screen = sys.stderr if self._args.json else sys.stdout
        if self._args.quiet:
            yield None
        elif not self._args.no_dashboard and sys.stdout.isatty() and Dashboard.suits(screen):
            with Dashboard(screen) as dashboard:
                yield dashboard
        else:
            yield ProgressLines(sys.stderr)
            discard(sys.stderr)

    def _save_certificate(self, result: Result) -> tuple[Path | None, str | None]:
        """Where it now lies, and what to tell the user."""
        path, certificate = self._args.certificate, result.certificate
        if certificate is None:
            return None, None
        if certificate.content is None:
            return None, f"{path} is not written: {certificate.note}"
        try:
            write_whole(path, certificate.content)
        except OSError as error:
            self._output_lost = True
            return None, f"error: the certificate could not be saved as {path}: {cause(error)}"
        return path, f"saved {path}"

    def _save(self, result: Result, certificate: Path | None) -> str:
        args = self._args
        try:
            path = store.save(
                args.out,
                result,
                self._settings,
                reading_from(args),
                warn=self._warn,
                certificate=certificate,
            )
        except OSError as error:
            self._output_lost = True
            return f"error: the result could not be saved in {args.out}: {cause(error)}"
        return f"saved {path}"

    def _print(self, result: Result, as_text: Callable[[Result, TextIO], None]) -> None:
        try:
            if self._args.json:
                print(json.dumps(result.to_json()), flush=True)
            else:
                as_text(result, sys.stdout)
        except OSError as error:
            discard(sys.stdout)
            if not isinstance(error, BrokenPipeError):  # a reader who left has had enough
                self._output_lost = True
                complain(f"error: the result could not be printed: {cause(error)}")

    def _draw(self, picture: Picture, result: Result) -> None:
        try:
            picture.save(result)
        except OSError as error:
            self._output_lost = True
            complain(f"error: the plot could not be saved as {self._args.plot}: {cause(error)}")

    def _status(self, result: Result) -> int:
        return self._interrupts.status or (1 if self._output_lost else EXIT_STATUS[result.status])
