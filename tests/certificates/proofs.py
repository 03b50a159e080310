"""Making certificates in this process, and taking them apart."""

import gzip
import importlib
import json
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from portfolio.approaches.contract import NO_LIMIT
from portfolio.approaches.local import LocalLink
from portfolio.certificates import checker
from portfolio.certificates.certificate import head_of, line_of, with_plan
from portfolio.certificates.statement import problem_of
from portfolio.problem.start.greedy import greedy_plan
from portfolio.race.certification import METHODS, certifying_specs
from tests.fleets import BUT_RELOADS, optimum_of, random_mix
from tests.support import random_instance


def tiny(seed):
    """Plain ones of every kind, and mixes of features, some with closed roads. With the optimum."""
    items = 3 + seed % 5
    if seed % 2:
        instance = random_mix(seed, BUT_RELOADS, items=items, closed=0.15 * (seed % 3 == 0))
    else:
        instance = random_instance(seed // 2, items=items)
    return instance, optimum_of(instance)


def certify(instance, method, optimum, plan=None, seconds=60):
    """The certificate that one worker leaves, or None."""
    link = LocalLink(instance, seconds, plan or greedy_plan(instance))
    with TemporaryDirectory() as folder:
        known = NO_LIMIT + 1 if optimum is None else optimum
        specs = certifying_specs(Path(folder), known, instance.has_clock)
        spec = specs[METHODS.index(method)]
        importlib.import_module(spec.entry.partition(":")[0]).run(link, spec)
        if not (bounds := link.bounds()).lower:
            return None
        return with_plan(Path(folder, str(bounds.lower)).read_bytes(), bounds.plan)


def lines_of(certificate):
    return [json.loads(line) for line in gzip.decompress(certificate).splitlines()]


def rules_in(certificate):
    return {line[0] for line in lines_of(certificate) if isinstance(line[0], str)}


def packed(lines):
    return gzip.compress(b"".join(map(line_of, lines)), 1)


def follow(problem, limit, steps, unit=1, plan=None):
    """The verdict on these steps under a heading that fits the problem, or the refusal's text."""
    problem = problem if isinstance(problem, checker.Problem) else problem_of(problem)
    lines = [*head_of(problem.digest(), limit, unit, problem.version), *steps, ["plan", plan]]
    try:
        return checker.verify(problem, BytesIO(packed(lines)))
    except checker.Invalid as error:
        return str(error)
