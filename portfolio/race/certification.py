"""The certificate as the coordinator sees it: its workers, its time, and what they leave."""

import gzip
from collections.abc import Sequence
from pathlib import Path

from portfolio.approaches.contract import Profile, Role, Spec
from portfolio.certificates.certificate import Certificate, head_of, line_of, with_plan
from portfolio.certificates.statement import CERTIFIED, problem_of
from portfolio.race.ledger import Ledger
from portfolio.race.result import Status, WorkerReport, WorkerState

METHODS = ("assignments", "sums", "listing", "conflicts")
LAST_SECONDS = 0.05
"""Before the limit, for ending the workers and reading their proof."""

_SHARE, _MOST_SHARE, _MOST_SECONDS = 0.1, 0.25, 30
_START_SECONDS, _SECONDS_PER_ARC = 1, 1e-7  # what even the simple bound takes


def reserve(time_limit: float, items: int) -> float:
    """The seconds by which a race that stays open ends early."""
    least = min(_START_SECONDS + _SECONDS_PER_ARC * items**2, _MOST_SHARE * time_limit)
    return min(max(_SHARE * time_limit, least), _MOST_SECONDS)


def certifying_specs(folder: Path, known: int, has_clock: bool = False) -> list[Spec]:
    """The workers leave their proofs in `folder`. `known` is the race's lower bound."""
    return [
        Spec(
            name=f"certificate:{method}",
            approach="certificate",
            entry=f"portfolio.approaches.certifying.{method}:run",
            engine="numba",
            options={"folder": str(folder), "known": str(known)},
            profile=Profile(Role.PROVER, features=CERTIFIED),
        )
        for method in METHODS
        if has_clock or method != "conflicts"
    ]


def collect(
    folder: Path, race: Ledger, certified: Ledger, workers: Sequence[WorkerReport], stopped: bool
) -> Certificate:
    """`certified` has the highest bound that a worker has left a proof of."""
    why = _why_unfinished(workers, stopped)
    if certified.lower:
        proof = (folder / str(certified.lower)).read_bytes()
    elif certified.bounds.closed:  # no length is below 0
        problem = problem_of(certified.instance)
        head = head_of(problem.digest(), version=problem.version)
        proof = gzip.compress(b"".join(map(line_of, head)))
    else:
        return Certificate(note=why)
    return Certificate(
        with_plan(proof, race.answer),
        None if certified.status is Status.INFEASIBLE else certified.lower,
        f"it proves less than the race did, as {why}" if certified.lower < race.lower else None,
    )


def _why_unfinished(workers: Sequence[WorkerReport], stopped: bool) -> str:
    if stopped:
        return "the run was interrupted"
    notes = [worker.note for worker in workers if worker.note]
    if any(worker.state is WorkerState.STOPPED for worker in workers):
        notes.insert(0, "the time ran out")
    return "; ".join(dict.fromkeys(notes)) or "no method that can be certified goes further"
