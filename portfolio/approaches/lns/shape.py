"""What the search can tell of an instance from the best plan, to choose its rounds by."""

from dataclasses import dataclass

import numpy as np

from portfolio.approaches.lns.params import REHEAT
from portfolio.kernels.search.description import always_reloads
from portfolio.problem.features import Feature
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, direct_trips, legs_of


@dataclass(frozen=True)
class Shape:
    tight: bool
    """Whether the couriers are nearly full."""
    packed: bool
    """Whether items can then change couriers only in exchange for others."""
    legs: float = 1
    """The longest tour's length, in typical legs."""
    freedom: float = 0.5
    """The share of that length which even the farthest item leaves for serving others.

    Near 1, a unit of length is worth the same on every tour, so the least total nearly is the goal.
    """
    spread: float = 1
    """How much more heat than usual it takes to move the legs between clusters."""


class Survey:
    """Works out once what no plan changes."""

    def __init__(self, instance: Instance, leg: float) -> None:
        self._instance, self._leg = instance, leg
        self.tight, self.packed = _is_tight(instance), is_packed(instance)
        fastest = float(max(kind.speed for kind in instance.fleet))
        self._farthest = float(direct_trips(instance).max()) / fastest

    def shape(self, plan: Plan | None) -> Shape:
        if plan is None:
            return Shape(self.tight, self.packed)
        freedom = max(1 - self._farthest / max(plan.objective, 1), 0)
        spread = _spread(self._instance, plan, self._leg)
        return Shape(self.tight, self.packed, plan.objective / self._leg, freedom, spread)


def is_packed(instance: Instance) -> bool:
    return _is_tight(instance) and not always_reloads(instance)


def _is_tight(instance: Instance) -> bool:
    """A courier that reloads has every reason to leave full."""
    room = np.sum([kind.capacity for kind in instance.fleet], axis=0)
    filled = instance.cargo.sizes.sum(axis=0) > REHEAT.tight_fill * room
    if Feature.STOPS in instance.features:
        filled |= instance.demands[:, -1].sum() > REHEAT.tight_fill * instance.limits[:, -1].sum()
    return bool(filled.any()) or Feature.RELOADS in instance.features


def _spread(instance: Instance, plan: Plan, leg: float) -> float:
    """From the legs between items that make up most of what all have beyond the median one."""
    paces = [1 / float(kind.speed) for kind in instance.fleet]
    legs = np.concatenate(
        [legs_of(instance, k, tour)[1:-1] * paces[k] for k, tour in enumerate(plan.tours)]
    )
    if not len(legs):
        return 1
    excess = np.sort(np.maximum(legs - np.median(legs), 0))
    long_leg = excess[np.searchsorted(excess.cumsum(), excess.sum() / 2)]
    return max(REHEAT.long_leg_share * float(long_leg) / leg, 1)
