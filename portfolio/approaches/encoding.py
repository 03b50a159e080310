"""The little that the modes need from an approach: two kinds of model on one engine."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from portfolio.approaches.goal import Search
from portfolio.problem.features import Features
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Routing
from portfolio.problem.selection import Choice, Selection


def arcs_per_courier(arcs: int, instance: Instance) -> int:
    return arcs * instance.couriers


@dataclass(frozen=True)
class Traits:
    """An engine's limits. A model's size is counted in terms: its arcs, or its options."""

    largest: int
    """The largest length, load or cost with which the engine is exact."""
    bytes_per_term: int
    """Peak memory of a search, for each term of its model."""
    seconds_per_term: float
    """Time to build a model, for each term."""
    whole_items: int
    """The most items on which `auto` tries the whole model."""
    step_seconds: float
    """The work that one step of a neighbourhood search may take."""
    whole_terms: Callable[[int, Instance], int] = arcs_per_courier
    """The size of the whole model, from the number of usable arcs."""
    streams: bool = True
    """Whether the engine reports plans while it runs, and can be stopped without losing them."""
    features: Features = frozenset()
    """Those of the whole model. A selection holds none, so the other modes need no word on them."""
    prices_tours: bool = False
    """Whether `auto` prices the tours. The bound is the same on any engine, so one is enough."""
    colours: bool = False
    """Whether `auto` bounds by conflicts on any number of items, where there is a clock."""


class Encoding(Protocol):
    traits: Traits

    def route(self, routing: Routing) -> Search[Tours]:
        """The whole model, which minimises the longest tour."""

    def select(self, selection: Selection) -> Search[Choice]:
        """A 0/1 model, which minimises the cost. Each run sees the clauses added since the last."""
