"""Runs a worker in this process, and checks each of its claims against the known optimum."""

import csv
import os
import pkgutil

import pytest

from portfolio.approaches.contract import NO_LIMIT
from portfolio.approaches.engines import minizinc_solvers
from portfolio.approaches.local import LocalLink
from portfolio.approaches.registry import APPROACHES, resolve
from portfolio.formats import read_instance
from tests.support import CASES

HANG_GUARD = 120
MODELS = ("cp", "sat", "smt", "mip")
ENGINES = [f"{name}:engine={engine}" for name in MODELS for engine in APPROACHES[name].engines]


class WatchedLink(LocalLink):
    """Records the claims. `optimum` is None where there is no plan."""

    def __init__(self, instance, optimum, **start):
        super().__init__(instance, start.pop("seconds", HANG_GUARD), **start)
        self.optimum, self.refuted, self.activities = optimum, [], []

    def refute(self, limit):
        self.refuted.append(limit)
        super().refute(limit)

    def doing(self, activity):
        self.activities.append(activity)

    @property
    def objective(self):
        plan = self.bounds().plan
        return None if plan is None else plan.objective

    def assert_sound(self):
        if self.optimum is not None:
            assert all(limit < self.optimum for limit in self.refuted)

    def assert_proved(self):
        assert self.objective == self.optimum
        assert self.bounds().lower == (NO_LIMIT + 1 if self.optimum is None else self.optimum)


def need_engine(text):
    """MiniZinc is the one engine that pip cannot install."""
    if "gecode" in text and "gecode" not in minizinc_solvers() and not os.environ.get("CI"):
        pytest.skip("MiniZinc with Gecode is not installed")


def work(text, link):
    """Run the worker that `text` names until it returns."""
    need_engine(text)
    (spec,) = resolve([text])
    pkgutil.resolve_name(spec.entry)(link, spec)
    link.assert_sound()
    return link


def solve(text, instance, optimum, **start):
    return work(text, WatchedLink(instance, optimum, **start))


def cases():
    """Each instance of tests/cases with its optimum, by name."""
    with open(CASES / "values.csv") as table:
        return {
            row["instance"]: (
                read_instance(CASES / f"{row['instance']}.dat"),
                None if row["optimum"] == "infeasible" else int(row["optimum"]),
            )
            for row in csv.DictReader(table)
        }
