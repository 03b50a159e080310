"""Constraint programming: CP-SAT, or a MiniZinc model on any installed solver."""

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.driver import run_modes


def run(link: Link, spec: Spec) -> None:
    run_modes(link, spec, _encoding(link, spec))


def _encoding(link: Link, spec: Spec) -> Encoding:
    if spec.engine == "cpsat":
        from portfolio.approaches.cp.cpsat import CpSat

        return CpSat(link, spec)
    from portfolio.approaches.cp.minizinc import MiniZinc

    return MiniZinc(link, spec)
