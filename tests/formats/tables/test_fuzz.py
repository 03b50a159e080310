"""Damaged input is read as a sound instance or refused in one line."""

import copy
import json
import os
import random
import re

import pytest

from portfolio import InputError
from portfolio.problem.arrays import CLOSED, MAX_VALUE
from tests.formats.tables.support import FLEET, SAMPLES, STOPS
from tests.formats.tables.test_matrices import request
from tests.formats.tables.test_saving import european, saved, workbook

pytestmark = pytest.mark.filterwarnings("error")
ROUNDS = int(os.environ.get("PORTFOLIO_FUZZ_EXAMPLES", "80"))
MATRIX = (SAMPLES / "matrix.csv").read_text()
TOKEN = re.compile(r"[\w.]+|\s|.")
SPARE = sorted(
    set(TOKEN.findall(STOPS + FLEET + MATRIX))
    | {"", "-1", "1e99", "1e-99", "9" * 50, "nan", "inf", "1.000", "\u0663", "\u00b2", "\0", "\x1b"}
    | {'"', ";", "\t", "\r", "count", "type", "x", "y", "size_kg", "reload", "sep=", "0:01:00"}
)
VALUES = [
    None,
    -1,
    0,
    1,
    0.5,
    1e-300,
    10**400,
    float("nan"),
    True,
    "a\n",
    [],
    {},
    [[]],
    [1, 2],
    [{}],
]


def damaged(text, rng):
    tokens = TOKEN.findall(text)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(tokens) + 1)
        tokens[start : start + rng.choice([0, 1, 1, 1, 2, 12, 999])] = rng.sample(
            SPARE, rng.randint(0, 2)
        )
    return "".join(tokens)


def is_read(desk, stops, **options):
    try:
        town = desk.read(stops, **options)
    except InputError as error:
        assert str(error).isprintable() and len(str(error)) < 1000
        return False
    distances = town.distances
    assert (((distances >= 0) & (distances <= MAX_VALUE)) | (distances == CLOSED)).all()
    assert not distances.diagonal().any() and len(town.names) == len(distances)
    assert (town.sizes >= 0).all() and (town.service >= 0).all()
    assert all(notice.isprintable() for notice in desk.notices)
    return True


@pytest.mark.parametrize(
    ("files", "target"),
    [
        ({"stops": STOPS, "fleet": FLEET}, "stops"),
        ({"stops": european(STOPS), "fleet": FLEET}, "stops"),
        ({"stops": STOPS, "fleet": FLEET}, "fleet"),
        ({"stops": MATRIX, "couriers": 2}, "stops"),
        ({"stops": "name\nDepot\nAsh\n", "matrix": MATRIX, "couriers": 2}, "matrix"),
        ({"stops": "name\nDepot\nAsh\n", "matrix": "0,1\n2,0\n", "couriers": 2}, "matrix"),
    ],
)
def test_damaged_text(desk, files, target):
    rng = random.Random(0)
    changes = ({target: damaged(files[target], rng)} for _ in range(ROUNDS))
    assert {is_read(desk, **files | change) for change in changes} == {True, False}


def slots(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from slots(value[key])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (request({"speed_factor": 2, "start": [1, 2]}, {"service": 5, "skills": [1]}), {}),
        (request({"start": [1, 2], "end": [1, 3]}, {"location": [2, 2]}, matrices=None), {}),
        ((SAMPLES / "osrm-table.json").read_text(), {"couriers": 1}),
    ],
    ids=["vroom", "locations", "osrm"],
)
def test_damaged_json(desk, text, options):
    rng, outcomes = random.Random(0), set()
    for _ in range(ROUNDS):
        holder, key = rng.choice(list(slots(document := json.loads(text))))
        holder[key] = copy.deepcopy(rng.choice(VALUES))
        outcomes.add(is_read(desk, json.dumps(document), **options))
    assert outcomes == {True, False}


def test_damaged_workbooks(desk):
    rng, whole, outcomes = random.Random(0), saved(workbook(stops=STOPS, fleet=FLEET)), set()
    for _ in range(ROUNDS // 3):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.randrange(256)
        outcomes.add(is_read(desk, bytes(data)))
    assert outcomes == {True, False}
