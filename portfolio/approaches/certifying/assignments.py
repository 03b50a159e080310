"""The worker that certifies by direct arguments, and then by the search over assignments."""

from portfolio.approaches.certifying.direct import certify_directly
from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.search import Refuter
from portfolio.approaches.certifying.writer import ProofWriter
from portfolio.approaches.contract import Link, Spec, is_open


def run(link: Link, spec: Spec) -> None:
    writer = ProofWriter(link, spec)
    writer.try_to(1, lambda: certify_directly(writer))
    if is_open(writer.link) and link.instance.items <= PARAMS.searched_items:
        refuter = Refuter(writer)

        def attempt(limit: int) -> None:
            writer.hand_in(limit, refuter.steps(limit))

        writer.climb(attempt, PARAMS.search_share)
