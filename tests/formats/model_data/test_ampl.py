import itertools

import pytest

from portfolio.formats.model_data import ampl
from tests.formats.samples import AMPL, MATRIX, edit, is_sample, read, refusal

LISTS = AMPL[: AMPL.index("param D")]
ENTRIES = [(i + 1, j + 1, MATRIX[i][j]) for i, j in itertools.product(range(4), repeat=2)]


def triples(entries, form="{} {} {}", default=""):
    lines = "\n".join(form.format(*entry) for entry in entries)
    return f"{LISTS}param D {default} :=\n{lines};"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("param m", "data;\nset ITEMS := 1 2 3;\nparam ub := 99; param name := 'x';\nparam m"),
        ("28 0;", "28 0\n;\nend;\nanything"),
        ("param m := 2", "param m = 2"),
        ("1 15 2 26", "[2] 26, [1] 15"),
        ("l :=", "l [*] :="),
        ("1 14 2 11 3 7", "3 7\n1 14\n2 11"),
        ("param s :=", "param : ITEMS : s :="),
        ("l := 1 15 2 26;\nparam s := 1 14 2 11 3 7", ": l s := 1 15 14  2 26 11  3 . 7"),
        ("D :", "D [*,*]\n:"),
        ("D :", "D := :"),
        ("1 0 12", "1 . 12"),
        ("1 0 12 45 70\n2 13 0 38 64", "2 13 0 38 64 1 0 12\n45 70"),
    ],
)
def test_ways_to_write_the_data(old, new):
    assert is_sample(edit(AMPL, old, new))


@pytest.mark.parametrize(
    "table",
    [
        "(tr) : 1 2 3 4 := 1 0 13 47 71  2 12 0 39 66  3 45 38 0 28  4 70 64 25 0",
        ": 2 1 := 1 12 0 2 0 13 3 39 47 4 66 71 : 3 4 := 1 45 70 2 38 64 3 0 25 4 28 0",
        ": 0 1 2 3 := 0 0 71 66 28  1 70 0 12 45  2 64 13 0 38  3 25 47 39 0",
        "default 38 : 1 2 3 4 := 1 . 12 45 70  2 13 . . 64  3 47 39 . 25  4 71 66 28 .",
    ],
)
def test_ways_to_write_a_table(table):
    assert is_sample(f"{LISTS}param D {table};")


@pytest.mark.parametrize("batch", [5, 1000])
def test_a_matrix_as_triples(batch, monkeypatch):
    monkeypatch.setattr(ampl, "_BATCH", batch)
    assert is_sample(triples(ENTRIES))
    assert is_sample(triples(reversed(ENTRIES), "[{},{}] {}"))
    assert is_sample(triples(entry for entry in ENTRIES if entry[2]))
    assert is_sample(triples((e for e in ENTRIES if e[2] not in (0, 38)), default="default 38"))


def test_triples_must_give_each_distance_once():
    assert refusal(triples(e for e in ENTRIES if e[2] != 38)) == "line 6: D[2,3] is missing"
    assert "the same distance twice" in refusal(triples([*ENTRIES[1:], (2, 3, 9)]))
    assert refusal(edit(triples(ENTRIES), "38", "-1")).startswith("line 12: the distance '-1'")


def test_scale_applies_to_the_default_too():
    content = edit(edit(AMPL, "38", "."), "D :", "D default 0.26 :")
    assert read(content, scale=10).distances[1].tolist() == [130, 0, 3, 640]
    assert "the default of D is not a whole number" in refusal(content)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("38", "3.8", "line 7: the distance '3.8' is not a whole number: --scale"),
        ("2 11", "2 -11", "line 4: the size '-11' is negative"),
        (" 38", "", "line 7: row 2 of D, with its label, has 4 numbers instead of 5"),
        ("38", ".", "line 5: D[2,3] is missing"),
        ("3 47", "9 47", "line 8: the indices of D must be from 1 to 4"),
        ("3 47", "2 47", "line 5: D gives the same distance twice"),
        ("1 15 2 26", "15 26", "line 3: l must list each index once with its value"),
        ("1 15 2 26", "1 15 1 26", "line 3: l must list each index once"),
        ("1 15 2 26", "van 15 car 26", "line 3: 'van' is not a number"),
        ("l :=", "l default 5 :=", "line 3: l has a default"),
        ("1 14 2 11 3 7", "0 14 1 11 2 7", "line 5: s is indexed from 0 and D from 1"),
        ("m := 2;", "m := 2", "line 2: expected ';' to end the statement of line 1"),
        ("28 0;\n", "28 0", "line 9: expected ';'"),
        ("param n", "let n", "line 2: expected 'param' or 'set'"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, cause):
    assert refusal(edit(AMPL, old, new)).startswith(cause)
