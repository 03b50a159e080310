import textwrap

import pytest

from portfolio.formats.course import course_lines
from portfolio.problem.generator import generate
from tests.formats.samples import COURSE, INSTANCE, edit, is_sample, numbers, read, refusal


def each_number(form):
    rows = [map(int, line.split()) for line in COURSE.splitlines()]
    return "\n".join(" ".join(map(form.format, row)) for row in rows)


def test_what_is_written_reads_back():
    assert "".join(course_lines(INSTANCE)) == COURSE
    several_blocks = generate(7, 400, kind="nonmetric")
    assert read("".join(course_lines(several_blocks))).fingerprint == several_blocks.fingerprint


@pytest.mark.parametrize("separator", [",", ", ", ";", " ; ", "\t", "\n"])
def test_separators(separator):
    assert is_sample(COURSE.replace(" ", separator))


@pytest.mark.parametrize("form", ["{}.0", "{}.", "{:.3f}", "{:.18e}", "+{}", "{:04}", '"{}",'])
def test_ways_to_write_a_whole_number(form):
    assert is_sample(each_number(form))


@pytest.mark.parametrize(
    "title",
    ["Bologna", "Instance 7", "2 couriers, 3 items", "2024-05-01", "m=2; n=3", "Name: x", "A\n==="],
)
def test_a_title_is_skipped_with_its_digits(title):
    assert is_sample(f"{title}\n{COURSE}")


@pytest.mark.parametrize("width", range(2, 70, 3))
def test_wrapped_rows(width):
    assert is_sample(textwrap.fill(COURSE, width))


@pytest.mark.parametrize("header", [0, 2])
@pytest.mark.parametrize("count", range(2, 8))
def test_a_fixed_count_of_numbers_a_line(header, count):
    words = COURSE.split()
    rows = [" ".join(words[start : start + count]) for start in range(header, len(words), count)]
    assert is_sample("\n".join(words[:header] + rows))


@pytest.mark.parametrize("diagonal", ["-1", "9999", "1e30", "9" * 40, "inf", "0.5"])
def test_the_diagonal_is_ignored(diagonal):
    assert is_sample(edit(COURSE, "13 0", f"13 {diagonal}"))


def test_the_extremes_are_exact():
    content = "1 1 1000000000000 999999999999 0 1e12 999999999999.0 0"
    assert numbers(read(content)) == ([10**12], [10**12 - 1], [[0, 10**12], [10**12 - 1, 0]])
    assert numbers(read("2\n0\n5 5\n\n0\n")) == ([5, 5], [], [[0]])


def test_scale_rounds_the_distances_and_nothing_else():
    scaled = read("1 1 5 4 0 1.25 0.04 0", scale=10)
    assert numbers(scaled) == ([5], [4], [[0, 13], [0, 0]])
    assert "is negative" in refusal("1 1 5 4 0 1 -0.01 0", scale=10)
    assert "10^12 at --scale 10" in refusal("1 1 5 4 0 1 1e12 0", scale=10)


@pytest.mark.parametrize(
    "fraction", ["38.5", "38.00000000000000001", "999999999999.00001", "1e-999", "1e-" + "9" * 30]
)
def test_a_fraction_is_never_cut(fraction):
    cause = refusal(edit(COURSE, "38", fraction))
    assert cause.startswith(f"line 6: the distance '{fraction}' is not a whole number: --scale K")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("38", "-38", "line 6: the distance '-38' is negative"),
        ("26", "-26", "line 3: the capacity '-26' is negative"),
        ("11", "11.5", "line 4: the size '11.5' is not a whole number"),
        ("38", "1000000000001", "line 6: the distance '1000000000001' is over the limit"),
        ("38", "18446744073709551617", "line 6: the distance '18446744073709551617' is over"),
        ("38", "1e999", "line 6: the distance '1e999' is over the limit of 10^12: inf closes"),
        ("38", "-inf", "line 6: the distance '-inf' is negative"),
        ("11", "inf", "line 4: the size 'inf' is over the limit"),
        ("38", "NaN", "line 6: 'NaN' is not a number"),
        ("13 0", "13 x", "line 6: 'x' is not a number"),
        ("38", "0x26", "line 6: '0x26' is not a number"),
        ("38", "3-8", "line 6: '3-8' is not a number"),
        ("38", "3_8", "line 6: '3_8' is not a number: write it without thousands"),
        ("38", "٣٨", "line 6: '٣٨' is not a number: write it with the digits"),
        ("28 0\n", "28 0\nthe end", "line 9: 'the' is not a number"),
        ("2\n", "0\n", "line 1: the number of couriers must be at least 1"),
        ("2\n", "-2\n", "line 1: the number of couriers '-2' is negative"),
        ("2\n", "2.5\n", "line 1: the number of couriers '2.5' is not a whole number"),
        ("2\n", "1001\n", "line 1: the number of couriers, '1001', is over the limit of 1000"),
        ("3\n", "6001\n", "line 2: the number of items, '6001', is over the limit of 6000"),
        ("3\n", "6000\n", "line 4: too few numbers: expected 6,000 sizes, found 3"),
        ("15 26", "15", "line 3: too few numbers: expected 2 capacities, found 1"),
        (" 38", "", "line 6: too few numbers: expected 4 distances in row 2"),
        ("38", "38 1", "line 6: too many numbers: expected 4 distances in row 2"),
        ("71 66 28 0\n", "", "line 7: too few numbers"),
        ("28 0\n", "28 0\n\n5\n", "line 10: too many numbers"),
        (" 64\n47", "\n64 47", "line 6: too few numbers"),
        ("15 26\n14 11 7", "14 11 7\n15 26", "line 3: too many numbers: expected 2 capacities"),
        ("26", "26.000", "line 3: '26.000' is ambiguous"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, cause):
    assert refusal(edit(COURSE, old, new)).startswith(cause)


def test_a_matrix_without_the_depot():
    cause = refusal("2\n3\n15 26\n14 11 7\n0 12 45\n13 0 38\n47 39 0\n")
    assert cause.startswith("line 5: the matrix is 3 by 3 and lacks the depot")


@pytest.mark.parametrize("number", ["38,5", "1,038", '"1,038"', "1 038", "1\u202f038"])
def test_separators_inside_a_number_are_named(number):
    cause = refusal(edit(COURSE.replace(" ", ";"), "38", number))
    assert cause.startswith("line 6: too many numbers") and "thousands separators" in cause


def test_a_header_taken_for_a_title_is_mentioned():
    assert refusal(edit(COURSE, "2\n", "two\n")).endswith("(line 1, 'two', was taken as a title)")


@pytest.mark.parametrize("title", [7, 11])  # 11 couriers and 2 items need just as many numbers.
def test_a_title_of_digits_alone_is_not_guessed_at(title):
    assert refusal(f"{title}\n{COURSE}").startswith("line 1: a number too many")
