"""The same tables, however they were saved."""

import csv
import gzip
import io
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.formats.tables.support import FLEET, PLANE, SAMPLES, STOPS, essence


def european(text):
    return text.replace(",", ";").replace(".", ",")


def quoted(text):
    return "".join(
        " , ".join(f'"{cell.replace(".", ",")}"' for cell in line.split(",")) + "\n"
        for line in text.splitlines()
    )


SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "cp1252": lambda text: text.encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "european": european,
    "quoted": quoted,
    "declared": lambda text: "sep=:\r\n" + text.replace(",", ":"),
    "title": lambda text: "Monday, north side\n\n" + text.replace("\n", "\n,,\n"),
    "capitals": lambda text: text[: text.index("\n")].upper() + text[text.index("\n") :],
    "reversed": lambda text: "\n".join(",".join(r.split(",")[::-1]) for r in text.splitlines()),
    "synonyms": lambda text: text.replace("lat,lon,size", "Latitude,Lng,Demand"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_csv(desk, saving):
    save = SAVINGS[saving]
    expected = essence(desk.read(STOPS, fleet=FLEET))
    assert essence(desk.read(save(STOPS), fleet=save(FLEET))) == expected


def test_a_stray_byte_does_not_garble_the_rest(desk):
    stops = "name,x,y\nÅbo,0,0\nCafé,1,1\nMühle,2,2\n".encode() + b"A\xff,3,3\n"
    assert desk.read(stops, couriers=1, depot=4).names == ("Åbo", "Café", "Mühle", "A\ufffd")
    assert desk.noticed("bytes that are not UTF-8")


def test_a_code_page_that_is_not_western(desk):
    names = ("Улица Ленина", "Центральный рынок", "Главный склад")
    stops = "name;x;y\n" + "".join(f"{name};{k};0\n" for k, name in enumerate(names))
    assert desk.read(stops.encode("cp1251"), couriers=1, depot=3).names == names
    assert desk.noticed("is read as cp1251")


@pytest.mark.parametrize(
    ("first", "second", "sizes"),
    [
        ("1.200", "2,5", [1200, 2.5]),
        ("1,200", "2,5", [1.2, 2.5]),
        ("1.200", "2.5", [1.2, 2.5]),
        ("1 200", "1.200,5", [1200, 1200.5]),
        ("1,200", "3", None),
        ("1.200", "3", None),
    ],
)
def test_thousands_are_never_guessed(desk, first, second, sizes):
    stops = f"x;y;size\n0;0;\n1;1;{first}\n2;2;{second}\n"
    if sizes is None:
        assert f"row 3, column 'size': '{first}' is ambiguous" in desk.refusal(stops, couriers=1)
    else:
        town = desk.read(stops, couriers=1)
        assert (town.sizes / town.size_units[0][1]).tolist() == sizes


def workbook(**tables):
    def typed(cell):
        return float(cell) if cell.replace(".", "").isdigit() else cell or None

    book = openpyxl.Workbook()
    for title, text in tables.items():
        sheet = book.create_sheet(title)
        for row in csv.reader(text.splitlines()):
            sheet.append(list(map(typed, row)))
    return book


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_workbook(desk):
    expected = essence(desk.read(STOPS, fleet=FLEET))
    book = workbook(Notes="Call Ann", Fleet=FLEET, Monday="Our round\n\n" + STOPS)
    book["Monday"]["A6"].number_format = "000"
    book["Monday"].row_dimensions[7].hidden = True
    book["Monday"]["XFD1048576"].number_format = "0.0"
    assert essence(desk.read(saved(book))) == expected
    assert desk.noticed("sheets not read: 'Notes'") and desk.noticed("like the others: 7")


def test_a_formula_counts_by_its_saved_value(desk):
    book = workbook(stops=STOPS.replace(",8,", ",=2*4,"), fleet=FLEET)
    assert "sheet 'stops': row 4, column 'size': '=2*4' has no value" in desk.refusal(saved(book))
    computed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved(book))) as old, zipfile.ZipFile(computed, "w") as new:
        for name in old.namelist():
            xml = old.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            new.writestr(name, xml.replace(b"<v></v>", b"<v>8</v>"))
    assert desk.read(computed.getvalue()).sizes.tolist() == [125, 800, 350]


@pytest.mark.parametrize(
    ("member", "kind"),
    [("content.xml", ".ods"), ("Index/Document.iwa", "Numbers"), ("xl/workbook.xml", "damaged")],
)
def test_other_spreadsheets_are_refused_by_name(desk, member, kind):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(member, "")
    assert kind in desk.refusal(file.getvalue()).partition(": ")[2]
    assert "save it as .xlsx or CSV" in desk.refusal(b"\xd0\xcf\x11\xe0" + bytes(99))


def test_data_frames(desk):
    stops, fleet = (pd.read_csv(io.StringIO(text)) for text in (STOPS, FLEET))
    expected = essence(desk.read(STOPS, fleet=FLEET))
    assert essence(desk.read(stops, fleet=fleet)) == expected
    assert essence(desk.read(stops.set_index("name"), fleet=fleet.convert_dtypes())) == expected
    stops.loc[2, "lat"] = np.nan
    assert desk.refusal(stops, fleet=fleet).startswith("the stops: row 2, column 'lat'")


def test_a_matrix_from_python(desk):
    frame = pd.read_csv(SAMPLES / "matrix.csv", index_col=0)
    expected = essence(desk.read(SAMPLES / "matrix.csv", couriers=2))
    stops = pd.DataFrame({"name": frame.index})
    for matrix in (frame.iloc[::-1], frame.reset_index(), frame.to_numpy(), frame.values.tolist()):
        assert essence(desk.read(stops, matrix=matrix, couriers=2)) == expected
    assert essence(desk.read(frame, couriers=2)) == expected
    assert "row 1, column 2 is nan" in desk.refusal(frame.replace(769, np.nan), couriers=2)


def test_csv_needs_neither_pandas_nor_openpyxl(desk):
    code = (
        "import sys, portfolio as p; p.read_instance(sys.argv[1], couriers=1); print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, desk.write("town.csv", PLANE)]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded and not {"pandas", "openpyxl"} & set(loaded)
