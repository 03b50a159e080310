"""Whatever a file holds, the answer is a valid instance or a one-line `InputError`."""

import os
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from portfolio import InputError, Instance
from tests.formats.samples import (
    FORMATS,
    HE_HAO,
    MATRIX,
    POINTS,
    SOLOMON,
    TIMED_POINTS,
    TSPTW,
    numbers,
    read,
)

SEEDS = {
    **FORMATS,
    "points": POINTS,
    "he and hao": HE_HAO,
    "solomon": SOLOMON,
    "tsptw": TSPTW,
    "windows": TIMED_POINTS,
    "depot": "depot = 1; closed_road = 3; l = [9]; s = [0, 4]; D = [| 0, 2 | 3, 0 |];",
    "array2d": "l = [9]; s = array1d(1..1, [4]); D = array2d(0..1, 0..1, [0, 2, 3, 0]);",
    "nested": f"l = [9]; s = [1, 2, 3]; D = {MATRIX};",
    "triples": "param: l s := 1 9 4 2 8 .; param D default 1 := [1,2] 3 [2,1] 4 [2,2] 0;",
}
TOKEN = re.compile(r"\w+|\s+|.")
SPARE_TOKENS = sorted(
    {token for seed in SEEDS.values() for token in TOKEN.findall(seed)}
    | {"", "-1", "1e999", "1e-999", "9" * 30, "nan", "inf", "5000", "0.5", ".000", "\u0663", "\0"}
    | {"#", "%", "/*", "*/", '"', "*", "(tr)", "\r", "\x1f", "\xa0", "GEO", "UPPER_ROW", "set"}
)
FUZZ = settings(
    max_examples=int(os.environ.get("PORTFOLIO_FUZZ_EXAMPLES", "120")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


@st.composite
def damaged(draw, seed):
    tokens = TOKEN.findall(seed)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(tokens)))
        length = draw(st.sampled_from([0, 1, 1, 1, 2, 4, 12, 1000]))
        tokens[start : start + length] = draw(st.lists(st.sampled_from(SPARE_TOKENS), max_size=2))
    return "".join(tokens)


def check(content, **options):
    try:
        instance = read(content, **options)
    except InputError as error:
        assert str(error).isprintable() and len(str(error)) < 1000
    else:
        assert numbers(Instance(*numbers(instance))) == numbers(instance)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SEEDS)
@FUZZ
@given(
    data=st.data(),
    scale=st.sampled_from([None, None, 0.1, 1e300]),
    depot=st.sampled_from([None, None, 0, 1, 3]),
)
def test_damaged_files(kind, data, scale, depot):
    check(data.draw(damaged(SEEDS[kind])), scale=scale, depot=depot)


@FUZZ
@given(
    st.sampled_from([b"", b"\xff\xfe", b"2 3 ", b"DIMENSION: 2\n", b"\x1f\x8b\x08"]), st.binary()
)
def test_any_bytes(start, rest):
    check(start + rest)
