"""One small instance in every format, and ways to read a text as a file."""

import tempfile
from pathlib import Path

import pytest

from portfolio import InputError, Instance
from portfolio.formats import read_instance

MATRIX = [[0, 12, 45, 70], [13, 0, 38, 64], [47, 39, 0, 25], [71, 66, 28, 0]]
INSTANCE = Instance([15, 26], [14, 11, 7], MATRIX)

COURSE = """\
2
3
15 26
14 11 7
0 12 45 70
13 0 38 64
47 39 0 25
71 66 28 0
"""
DZN = """\
m = 2;
n = 3;
l = [15, 26];
s = [14, 11, 7];
D = [| 0, 12, 45, 70
     | 13, 0, 38, 64
     | 47, 39, 0, 25
     | 71, 66, 28, 0 |];
"""
AMPL = """\
param m := 2;
param n := 3;
param l := 1 15 2 26;
param s := 1 14 2 11 3 7;
param D : 1 2 3 4 :=
1 0 12 45 70
2 13 0 38 64
3 47 39 0 25
4 71 66 28 0;
"""
VRPLIB = """\
NAME : sample
TYPE : HFVRP
DIMENSION : 4
VEHICLES : 2
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
0 71 66 28
70 0 12 45
64 13 0 38
25 47 39 0
DEMAND_SECTION
1 0
2 14
3 11
4 7
CAPACITY_SECTION
1 15
2 26
DEPOT_SECTION
1
-1
EOF
"""
POINTS = """\
NAME : points
TYPE : CVRP
DIMENSION : 3
VEHICLES : 2
CAPACITY : 9
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 1.5 2
3 4 -1
DEMAND_SECTION
1 0
2 5
3 6
EOF
"""
TIMED_POINTS = POINTS.replace("CVRP", "VRPTW\nVEHICLES_MAX_DURATION : 70").replace(
    "EOF",
    "TIME_WINDOW_SECTION\n1 0 99\n2 5 9 20 30\n3 0 50\n"
    "VEHICLES_SHIFT_SECTION\n1 1 2 90\n2 0 inf inf\n"
    "VEHICLES_BREAK_SECTION\n1 3 4 5\n2 0 0 inf\nEOF",
)
SOLOMON = """\
X1

VEHICLE
NUMBER     CAPACITY
  2         50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      4         5          0          0       900          0
    1      7         9         10         20        80         30
    2      5         6         20          0       500         10
"""
TSPTW = "3\n0 5 7\n6 0 4\n8 3 0\n0 100\n10 20\n30 40\n"
HE_HAO = """\
points EUC_2D 3 2

1 0 0
2 1.5 2
3 4 -1
"""
FORMATS = {"course": COURSE, "dzn": DZN, "ampl": AMPL, "vrplib": VRPLIB}


def edit(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def read(content, notices=None, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sample")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_instance(path, warn=([] if notices is None else notices).append, **options)


def numbers(instance):
    return instance.capacities.tolist(), instance.sizes.tolist(), instance.distances.tolist()


def is_sample(content, **options):
    return numbers(read(content, **options)) == numbers(INSTANCE)


def refusal(content, **options):
    """The error's text after the file's name."""
    with pytest.raises(InputError) as caught:
        read(content, **options)
    _, named, cause = str(caught.value).partition("sample: ")
    assert named and cause.isprintable()
    return cause
