"""Multiple Couriers Planning, solved by a race of solvers."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from portfolio.api import solve
    from portfolio.certificates.checker import Invalid
    from portfolio.certificates.verification import verify
    from portfolio.errors import InputError
    from portfolio.formats import read_instance
    from portfolio.problem.courier import Courier
    from portfolio.problem.generator import generate
    from portfolio.problem.instance import Instance
    from portfolio.race.result import Result, Status
    from portfolio.views.routes.writing import write_routes

__all__ = [
    "Courier",
    "InputError",
    "Instance",
    "Invalid",
    "Result",
    "Status",
    "generate",
    "read_instance",
    "solve",
    "verify",
    "write_routes",
]

# Loaded on first use, so that the command line can start the launcher before NumPy loads.
_HOMES = {
    "Courier": "problem.courier",
    "InputError": "errors",
    "Instance": "problem.instance",
    "Invalid": "certificates.checker",
    "Result": "race.result",
    "Status": "race.result",
    "generate": "problem.generator",
    "read_instance": "formats",
    "solve": "api",
    "verify": "certificates.verification",
    "write_routes": "views.routes.writing",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'portfolio' has no attribute {name!r}")
    return getattr(importlib.import_module(f"portfolio.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
