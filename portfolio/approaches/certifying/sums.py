"""The worker that certifies a bound on the sum of the tours: by a forest, and then by cuts."""

from portfolio.approaches.certifying.cuts import certify_by_cuts
from portfolio.approaches.certifying.forest import certify_by_forest
from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.writer import ProofWriter
from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.mip.cuts.params import PARAMS as CUTS


def run(link: Link, spec: Spec) -> None:
    items = link.instance.items
    if items > PARAMS.forest_items or not link.instance.able.any(axis=0).all():
        return
    writer, has_cuts = ProofWriter(link, spec), items <= CUTS.most_items
    writer.try_to(PARAMS.forest_share[not has_cuts], lambda: certify_by_forest(writer))
    if has_cuts:
        writer.climb(lambda limit: certify_by_cuts(writer, limit), PARAMS.cuts_share)
