"""Who can be credited with a plan or a bound, beside the workers."""

GREEDY, INITIAL, SIMPLE_BOUND = "greedy", "initial", "bound"
NO_WORKERS = (GREEDY, INITIAL, SIMPLE_BOUND)


def is_no_workers_work(found_by: str | None, proved_by: str | None) -> bool:
    """Whether there is a plan or a proof, and the coordinator had all of it by itself."""
    authors = {found_by, proved_by} - {None}
    return bool(authors) and authors.issubset(NO_WORKERS)
