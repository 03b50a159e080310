"""Refuting what entries claim to have proved: an optimum, a lower bound, or that no plan exists."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from portfolio.problem.instance import Instance
from portfolio.problem.start.greedy import greedy_plan
from portfolio.results.entry import Entry, Finding

Measured = tuple[Entry, int | None]
"""An entry and its plan's longest tour, which is None unless it has a valid plan."""


@dataclass(frozen=True)
class _Witness:
    """A valid plan's longest tour, and where the plan is from."""

    objective: int
    source: str


def check_claims(instance: Instance, measured: Sequence[Measured]) -> Iterator[Finding]:
    """Test each claim against the shortest of the entries' valid plans and the greedy plan."""
    if not any(entry.optimal or entry.infeasible or entry.lower_bound for entry, _ in measured):
        return
    best = _shortest(instance, measured)
    for entry, length in measured:
        planless = entry.sol is None and not entry.malformed
        if best is None:
            if planless and entry.optimal and not entry.infeasible:
                yield entry.warning(
                    "claims optimal without a plan, "
                    "which is right only if the instance is infeasible"
                )
        elif claim := _refuted_claim(entry, length, best.objective, planless=planless):
            yield entry.refuted(
                f"claims {claim}, but {best.source} has a valid plan of {best.objective}"
            )


def _shortest(instance: Instance, measured: Sequence[Measured]) -> _Witness | None:
    witnesses = [
        _Witness(length, f"{entry.folder}/{entry.path.name} [{entry.key}]")
        for entry, length in measured
        if length is not None
    ]
    if (plan := greedy_plan(instance)) is not None:
        witnesses.append(_Witness(plan.objective, "the greedy start"))
    return min(witnesses, key=lambda witness: witness.objective, default=None)


def _refuted_claim(entry: Entry, length: int | None, reached: int, *, planless: bool) -> str | None:
    """The entry's strongest claim that a plan with the longest tour `reached` shows to be false."""
    if entry.infeasible:
        return "that the instance is infeasible"
    if entry.optimal and planless:
        return "optimal without a plan"
    if entry.optimal and length is not None and length > reached:
        return f"that {length} is optimal"
    if entry.lower_bound is not None and entry.lower_bound > reached:
        return f"a lower bound of {entry.lower_bound}"
    return None
