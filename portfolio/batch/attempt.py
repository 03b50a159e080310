"""One task from its file to its result, in a thread of its own."""

import os
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue

from portfolio.batch.resume import finished_entry
from portfolio.batch.tasks import Ending, Outcome, Task
from portfolio.batch.venue import Order, Standing, Venue, VenueLost
from portfolio.errors import InputError
from portfolio.formats import read_instance
from portfolio.formats.initial import read_initial
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours
from portfolio.race.result import Result
from portfolio.roads.tiles import building_on


class Attempt:
    """Reads and races, but writes and prints nothing: that is left to the batch's own thread."""

    def __init__(self, task: Task, venue: Venue, stop: threading.Event, *, resume: bool) -> None:
        self.task = task
        self.standing: Standing | None = None
        self.racing = False
        self.warnings: SimpleQueue[str] = SimpleQueue()
        self.of_reader: tuple[str, ...] = ()
        """The reader's warnings, which the result has too."""
        self.end: Result | Outcome = Outcome(task, Ending.NOT_RUN)
        """The race's result or, where there was no race, the reason."""
        self._venue, self._stop, self._resume = venue, stop, resume

    def start(self, done: Callable[["Attempt"], None]) -> None:
        # A daemon, so that a stopped batch need not wait for a long read.
        threading.Thread(target=self._run, args=[done], daemon=True).start()

    def _run(self, done: Callable[["Attempt"], None]) -> None:
        try:
            self.end = self._read_and_race() or self.end
        except InputError as error:
            self.end = Outcome(self.task, Ending.BAD_INPUT, error=str(error))
        except VenueLost as error:
            self.end = Outcome(self.task, Ending.FAILED, error=f"{self.task.file}: {error}")
        except Exception as error:
            self.end = Outcome(self.task, Ending.FAILED, error=f"{self.task.file}: {error!r}")
        finally:
            done(self)

    def _read_and_race(self) -> Result | Outcome | None:
        task, started = self.task, time.monotonic()
        with building_on(task.settings.cores):
            instance = read_instance(task.file, **task.reading.given(), warn=self.warnings.put)
        self.of_reader = instance.provenance.warnings
        if self._resume and (entry := finished_entry(task, instance)) is not None:
            return Outcome(task, Ending.RESUMED, entry)
        initial = self._initial_plan(instance)
        self.racing = True  # before looking at `stop`: the batch looks at them the other way round
        if self._stop.is_set():
            return None
        order = Order(instance, task.settings, initial, time.monotonic() - started)
        return self._venue.race(order, self._watch, self._stop)

    def _initial_plan(self, instance: Instance) -> Tours | None:
        source = self.task.initial
        if source is not None and source.is_dir():
            source = self.task.file_under(source)
            if not os.path.exists(source):
                self.warnings.put(f"there is no {source}, so {self.task.name} starts afresh")
                return None
        return None if source is None else read_initial(source, instance, self.warnings.put)

    def _watch(self, standing: Standing) -> None:
        self.standing = standing
