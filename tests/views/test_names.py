import pytest

from portfolio.views.names import author, unscaled


def test_only_the_simple_bound_is_renamed():
    assert author("bound") == "simple bound"
    assert [author(name) for name in ("bnb", "bounds", "")] == ["bnb", "bounds", ""]


@pytest.mark.parametrize(
    ("length", "scale", "text"),
    [
        (22273, 100, "222.73"),
        (22270, 100, "222.70"),
        (5, 1000, "0.005"),
        (206, 1, "206"),
        (7, 2, "3.5"),
        (100, 60, "1.67"),
        (123, 0.01, "12300"),
        (10**15 + 100, 100, "10000000000001.00"),
    ],
)
def test_a_length_in_the_file_s_own_unit(length, scale, text):
    assert unscaled(length, scale) == text
