"""The worker that certifies by direct arguments, and then by the search over assignments."""

from portfolio.approaches.certifying.desk import Desk
from portfolio.approaches.certifying.direct import certify_directly
from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.search import Courts, Search
from portfolio.approaches.contract import Link, Spec, is_open


def run(link: Link, spec: Spec) -> None:
    desk = Desk(link, spec)
    desk.try_to(1, lambda: certify_directly(desk))
    if is_open(link) and link.instance.items <= PARAMS.searched_items:
        courts = Courts(desk)

        def attempt(limit: int) -> None:
            desk.hand_in(limit, Search(desk, courts, limit).steps())

        desk.climb(attempt, PARAMS.search_share)
