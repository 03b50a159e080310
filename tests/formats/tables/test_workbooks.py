"""Workbooks as their XML has them, and the limits on it."""

import datetime as dt
import io
import random
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter

from portfolio import InputError
from portfolio.formats.tables.sheet import Origin
from portfolio.formats.tables.workbook import Workbook, archive
from tests.formats.tables.support import FLEET, PLANE, STOPS, essence
from tests.formats.tables.test_fuzz import ROUNDS
from tests.formats.tables.test_saving import saved, workbook
from tests.support import SHEETS

SHEET = "xl/worksheets/sheet2.xml"


def rewritten(data, change):
    """`change` gets each part's name and text."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name).decode()))
    return file.getvalue()


def with_more(mark, xml, part=SHEET):
    data = saved(workbook(stops=PLANE))
    return rewritten(
        data, lambda name, text: text.replace(mark, xml + mark) if name == part else text
    )


def cells_of(data):
    book = Workbook(data, Origin("book", []))
    return [row.cells for row in book.sheet(book.titles[0]).rows()]


@pytest.mark.parametrize("epoch", [dt.datetime(1899, 12, 30), dt.datetime(1904, 1, 1)])
def test_values_are_those_that_another_library_wrote(epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    values = [
        3,
        0.1 + 0.2,
        -1e-7,
        True,
        " é <b> ",
        dt.datetime(2026, 3, 4, 8, 30),
        dt.time(0, 2, 30),
    ]
    book.active.append([*values, None, dt.timedelta(hours=26)])
    texts = [
        "3",
        "0.3",
        "-1e-07",
        "True",
        "é <b>",
        "2026-03-04 08:30:00",
        "00:02:30",
        "",
        "26:00:00",
    ]
    assert cells_of(saved(book)) == [texts]


def test_shared_and_rich_texts_and_escapes():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["a\rb", "_x000D_", "😀", "a\rb"])
        sheet.write_rich_string(0, 4, "one ", book.add_format({"bold": True}), "two")
    assert cells_of(file.getvalue()) == [["a\rb", "_x000D_", "😀", "a\rb", "one two"]]


def test_a_service_of_more_than_a_day(desk):
    book = workbook(stops="lat,lon,service\n60,24,\n60.1,24,\n")
    book["stops"]["C3"] = dt.timedelta(hours=25)
    for stops in (saved(book), "lat,lon,service\n60,24,\n60.1,24,1 days 01:00:00\n"):
        town = desk.read(stops, couriers=1, speed=20)
        assert town.service[0] == 25 * 3600 * town.scale


def test_strict_open_xml(desk):
    def strict(_, text):
        old = r"schemas\.openxmlformats\.org/(spreadsheetml|officeDocument)/2006"
        return re.sub(old, r"purl.oclc.org/ooxml/\1", text)

    data = rewritten(saved(workbook(stops=STOPS.replace("007", "A"), fleet=FLEET)), strict)
    assert essence(desk.read(data)) == essence(desk.read(STOPS.replace("007", "A"), fleet=FLEET))


def test_formulas_that_were_never_worked_out_are_refused_and_true_zeros_are_not(desk):
    data = (SHEETS / "uncalculated.xlsx").read_bytes()
    assert "'=2*3' has no value: open the workbook" in desk.refusal(data, couriers=1, capacity=6)
    calculated = rewritten(data, lambda _, text: text.replace('fullCalcOnLoad="1"', ""))
    assert desk.read(calculated, couriers=1).sizes.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("mark", "xml", "part", "cause"),
    [
        ("</sheetData>", '<row><c s="0"/><c/></row>' * 5000, SHEET, "more empty cells"),
        ("</sheetData>", '<row><c r="XFD9"><v>1</v></c></row>', SHEET, "more empty cells"),
        ("</sheetData>", "<row><c><v>1</v></c></row>" * 22_000, SHEET, "more than 21,000 rows"),
        ("</styleSheet>", " " * (9 << 20), "xl/styles.xml", "limit of 8 MB: copy the table"),
        ("</sheetData>", f"<row><c><v>{'1' * (2 << 20)}</v></c></row>", SHEET, "damaged"),
        ("<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]>', SHEET, "damaged"),
    ],
    ids=["empty", "wide", "long", "styles", "text", "entities"],
)
def test_past_a_limit_it_is_refused(desk, monkeypatch, mark, xml, part, cause):
    monkeypatch.setattr(archive, "MAX_EMPTY", 10_000)
    assert cause in desk.refusal(with_more(mark, xml, part), couriers=1)


def test_what_the_job_does_not_need_is_not_read(desk, monkeypatch):
    monkeypatch.setattr(archive, "MAX_EMPTY", 30_000)
    merged = '<mergeCells><mergeCell ref="D9:XFD1048576"/></mergeCells>'
    assert desk.read(with_more("<pageMargins", merged), couriers=1).items == 2
    assert desk.noticed("first row alone: D9:XFD1048576")
    data = saved(workbook(History="a,b\n" + "1,2\n" * 40, stops=PLANE))
    blank = "<row><c/></row>" * 50_000 + "</sheetData>"
    data = rewritten(data, lambda name, t: t.replace("</sheetData>", blank) if name == SHEET else t)
    assert desk.read(data, couriers=1).items == 2


def test_damaged_xml_is_read_or_refused_in_one_line(desk):
    rng, outcomes = random.Random(0), set()
    book = workbook(stops=STOPS, fleet=FLEET)
    book["stops"]["E3"], book["stops"]["D4"] = dt.time(0, 2), "=1+1"
    whole = rewritten(saved(book), lambda _, text: re.sub("<v ?/>|<v></v>", "<v>2</v>", text))
    spare = [
        "",
        "0",
        "-1",
        "1e999",
        "nan",
        "9" * 5000,
        "s",
        "e",
        "d",
        "b",
        "ZZZZ1",
        "_xD800_",
        "../x",
    ]

    def damaged(_, text):
        values = re.compile(r'(?<==")[^"]*(?=")|(?<=>)[^<>]+(?=<)')
        return values.sub(
            lambda found: rng.choice(spare) if rng.random() < 0.01 else found[0], text
        )

    for _ in range(ROUNDS):
        try:
            outcomes.add(desk.read(rewritten(whole, damaged)).items > 0)
        except InputError as error:
            outcomes.add(not str(error).isprintable() or "refused")
    assert outcomes == {True, "refused"}
