"""The worker that certifies a bound on the sum of the tours: by a forest, and then by cuts."""

from portfolio.approaches.certifying.cuts import certify_by_cuts
from portfolio.approaches.certifying.desk import Desk
from portfolio.approaches.certifying.forest import certify_by_forest
from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.mip.cuts.params import PARAMS as CUTS


def run(link: Link, spec: Spec) -> None:
    items = link.instance.items
    if items > PARAMS.forest_items or not link.instance.able.any(axis=0).all():
        return
    desk, has_cuts = Desk(link, spec), items <= CUTS.most_items
    desk.try_to(PARAMS.forest_share[not has_cuts], lambda: certify_by_forest(desk))
    if has_cuts:
        desk.climb(lambda limit: certify_by_cuts(desk, limit), PARAMS.cuts_share)
