"""Multiple Couriers Planning, solved by a race of solvers."""

from portfolio.errors import InputError
from portfolio.problem.instance import Instance

__all__ = ["InputError", "Instance"]
