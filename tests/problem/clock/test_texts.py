import pytest
from hypothesis import given
from hypothesis import strategies as st

from portfolio.problem.clock.texts import moment_in, seconds_in, windows_in
from tests.formats.test_fuzz import FUZZ

TIMES = {
    "08:00": "8:00|08:00:00|8am|8 A.M.|8h|8h00|8 Uhr|0800 hrs|1899-12-30 08:00:00",
    "14:30": "14:30|2:30 PM|2.30pm|14h30|14.30 Uhr|2026-03-02T14:30|3/2/2026 2:30:00 PM",
    "12:00": "12pm|noon",
    "00:00": "12am|midnight|0:00",
    "25:00": "25:00|1 day, 1:00:00",
}


@pytest.mark.parametrize(
    ("time", "text"), [(time, text) for time, texts in TIMES.items() for text in texts.split("|")]
)
def test_a_time(time, text):
    assert moment_in(text).seconds == int(time[:2]) * 3600 + int(time[3:]) * 60


@pytest.mark.parametrize("text", ["8", "8.5", "8:75", "13pm", "2026-03-02", "31.2.2026 8:00", "am"])
def test_what_is_no_time(text):
    assert moment_in(text) is None


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("8h", 480), ("7:30", 450), ("1h30", 90), ("1,5 h", 90), ("45 min", 45), ("PT1H5M", 65)],
)
def test_a_duration(text, minutes):
    assert seconds_in(text) == minutes * 60


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("08:00-10:00; 14:00-16:00", [(8, 10), (14, 16)]),
        ("8:00 \u2013 10:00, 14:00 to 16:00", [(8, 10), (14, 16)]),
        ("2-4pm", [(14, 16)]),
        ("11-1pm", [(11, 13)]),
        ("2026-03-02 08:00 - 2026-03-02 10:00", [(8, 10)]),
        ("before 12:00", [(None, 12)]),
        ("after 3pm", [(15, None)]),
    ],
)
def test_windows(text, hours):
    def hour(side):
        return moment_in(side).seconds / 3600 if side else None

    assert [tuple(map(hour, window)) for window in windows_in(text, str.isdecimal)] == hours


PIECES = [*"0189:.-/;, hmTZ+([", "24", "2026", "am", "pm", " to ", "day", "before", "\u0663"]


@FUZZ
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_reads_soundly_or_not_at_all(text):
    assert (moment := moment_in(text)) is None or moment.seconds >= 0
    assert (seconds_in(text) or 0) >= 0
    assert all(len(window) == 2 for window in windows_in(text, str.isdecimal) or ())
