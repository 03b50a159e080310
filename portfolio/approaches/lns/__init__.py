"""The `lns` worker: a large neighbourhood search under simulated annealing."""

from portfolio.approaches.lns.rounds import run

__all__ = ["run"]
