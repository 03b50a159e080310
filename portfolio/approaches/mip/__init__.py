"""Mixed-integer programming: HiGHS, SCIP and CBC on one matrix, or an AMPL model on any solver."""

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.mip.cuts import Cuts
from portfolio.approaches.modes.driver import run_modes
from portfolio.approaches.relaxed import with_no_clock


def run(link: Link, spec: Spec) -> None:
    cuts = Cuts(with_no_clock(link)) if spec.engine == "highs" else None
    run_modes(link, spec, _encoding(link, spec), cuts)


def _encoding(link: Link, spec: Spec) -> Encoding:
    if spec.engine.startswith("ampl-"):
        from portfolio.approaches.mip.ampl import Ampl

        return Ampl(link, spec)
    from portfolio.approaches.mip.encoding import Mip

    return Mip(link, spec)
