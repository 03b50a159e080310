"""Satisfiability modulo theories: one SMT-LIB model, on Z3 or through pySMT on Z3 and cvc5."""

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.modes.driver import run_modes


def run(link: Link, spec: Spec) -> None:
    from portfolio.approaches.smt.encoding import Smt

    run_modes(link, spec, Smt(link, spec))
