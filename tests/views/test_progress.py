import io

from portfolio.race.result import Event, EventKind
from portfolio.views.progress import ProgressLines
from tests.views.races import race

GREEDY = Event(0.1, "greedy", EventKind.PLAN, 90)
FALSE = Event(0.2, "mip", EventKind.BOUND, 85)
BETTER = Event(12.5, "lns", EventKind.PLAN, 80)


def test_each_event_is_printed_once_even_when_an_earlier_one_is_withdrawn():
    stream = io.StringIO()
    observer = ProgressLines(stream)
    for events in [(), (GREEDY, FALSE), (GREEDY, FALSE), (GREEDY, BETTER)]:
        observer(race(events=events))
    assert stream.getvalue().splitlines() == [
        "   0.10 s  plan  90  by greedy",
        "   0.20 s  bound 85  by mip",
        "  12.50 s  plan  80  by lns",
    ]
