"""Time and memory of `portfolio solve` on workbooks that are past the limits."""

import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable
from itertools import repeat
from pathlib import Path

import psutil
from xlsxwriter import Workbook

from portfolio.kernels.cache import ensure_compiled
from portfolio.race.trees import own_memory

_SHEET, _STYLES = "xl/worksheets/sheet1.xml", "xl/styles.xml"
_EMPTY_ROW = "<row>" + '<c s="0"/>' * 1000 + "</row>"
_FORMAT = '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'


def write_bloated(path: Path, part: str, before: str, pieces: Iterable[str]) -> None:
    """A table of two stops, with the pieces put into one of its parts."""
    with Workbook(plain := path.with_name("plain.xlsx")) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([("x", "y"), (0, 0), (3, 4)]):
            sheet.write_row(row, 0, cells)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            head, mark, tail = old.read(name).partition(before.encode())
            with new.open(name, "w") as member:
                member.write(head)
                member.writelines(map(str.encode, pieces if name == part else ()))
                member.write(mark + tail)


def measure(path: Path) -> str:
    command = [sys.executable, "-m", "portfolio", "solve", str(path), "--couriers", "1", "-q"]
    began, peak = time.monotonic(), 0
    solving = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    while solving.poll() is None:
        peak = max(peak, own_memory(solving))
        time.sleep(0.02)
    said = solving.stderr.read().rpartition(".xlsx")[2].strip(" ,:\n")
    return f"{time.monotonic() - began:.1f} s, {peak >> 20} MB, status {solving.returncode}: {said}"


def main() -> None:
    rows = (f"<row><c><v>{k}</v></c><c><v>{k % 97}</v></c></row>" for k in range(1_500_000))
    cases = {
        "5 million empty cells": (_SHEET, "</sheetData>", repeat(_EMPTY_ROW, 5000)),
        "1.5 million rows": (_SHEET, "</sheetData>", rows),
        "a million formats": (_STYLES, "</cellXfs>", repeat(_FORMAT, 1_000_000)),
    }
    ensure_compiled()
    with tempfile.TemporaryDirectory() as folder:
        for name, case in cases.items():
            write_bloated(path := Path(folder, "bloated.xlsx"), *case)
            print(f"{name}, {path.stat().st_size // 1000} kB: {measure(path)}")


if __name__ == "__main__":
    main()
