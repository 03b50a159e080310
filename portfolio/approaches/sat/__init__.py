"""Propositional satisfiability: the same clauses on Z3 or on CaDiCaL."""

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.modes.driver import run_modes


def run(link: Link, spec: Spec) -> None:
    from portfolio.approaches.sat.encoding import Sat

    run_modes(link, spec, Sat(link, spec))
