import pytest

from portfolio.views.text import compact, duration, megabytes, percent, printable, ruler


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("[red]<b>città 東京", "[red]<b>città 東京"),
        ("a\x1b[2Jb\n", "a\\x1b[2Jb\\n"),
        ("\x9b\u202e", "\\x9b\\u202e"),
        (b"caf\xe9".decode(errors="surrogateescape"), "caf\\xe9"),
        ("\ud800", "\\ud800"),
    ],
)
def test_printable_escapes_only_what_could_steer_or_break_a_terminal(text, shown):
    assert printable(text) == shown


def test_compact_keeps_every_digit_that_fits():
    assert compact(1234567, 7) == "1234567"
    assert compact(12345678, 7) == "1.235e7"
    assert compact(10**12, 7) == "1e12"
    assert compact(4_999_999_999_999_999, 7) == "5e15"


def test_durations_never_round_up_to_sixty():
    times = [0.416, 9.999, 59.96, 245, 3845]
    assert [duration(time) for time in times] == ["0.42 s", "10.0 s", "1:00", "4:05", "1:04:05"]


def test_only_a_closed_gap_reads_zero():
    assert [percent(gap) for gap in (0, 1e-9, 0.0123, 0.5)] == ["0%", "<0.01%", "1.23%", "50.0%"]


def test_memory_changes_unit_before_it_needs_four_digits():
    assert [megabytes(amount) for amount in (999, 2048)] == ["999 MB", "2.0 GB"]


def test_ruler_drops_labels_that_touch_or_overhang():
    assert ruler([(0, "10"), (2, "20"), (4, "30"), (9, "40")], 10) == "10  30"
