"""Formats that we know by sight and do not read, so that a refusal can name them."""

import re

_NUMBERS = r"[ \t]*+(?:[-+.\d]++[ \t]*+){{{}}}\n\s*+"

_BY_FIRST_BYTES = {
    rb"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password: save it as .xlsx or CSV",
    rb"BZh[1-9]1AY&SY": "compressed with bzip2 (only gzip is read)",
    rb"\xfd7zXZ\0": "compressed with xz (only gzip is read)",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard (only gzip is read)",
    rb"7z\xbc\xaf\x27\x1c": "a 7z archive",
    rb"Rar!\x1a\x07": "a RAR archive",
    rb".{257}ustar": "a tar archive",
    rb"%PDF-\d": "a PDF document",
    rb"\x93NUMPY": "a NumPy array",
    rb".{6}OSMHeader": "an OpenStreetMap map (it goes to --roads)",
}
_BY_TEXT = {
    r"\A" + _NUMBERS.format(3) + r"(?=0\s)" + _NUMBERS.format(9) * 2: (
        "a Li and Lim instance, and pickups are not supported"
    ),
    rf"\A(?=[0-7]\s){_NUMBERS.format(4)}(?:{_NUMBERS.format(2)})++{_NUMBERS.format('7,')}": (
        "an instance in Cordeau's format"
    ),
    r"\A(?:\{\s*+\"|\[\s*+[\[{])": (
        "JSON, but no VROOM request or OSRM table (a result goes to --initial)"
    ),
    r"\A(?:```\w*+|//.*)\s*+\{\s*+\"": "JSON below a comment or a code fence: remove that",
    r"\A<[?!A-Za-z][^>]*+>\s*+<": "XML or HTML",
    r"\ARoute\s++(?:Route|Cost)\b": "a CVRPLIB solution",
    r"(?m:^p (?:cnf|wcnf|edge|sp) )": "in the DIMACS format",
    r"(?m:^\((?:set-logic|declare-fun|declare-const)\b)": "an SMT-LIB script",
    r"(?m:^ROWS\s++[NELG] )": "an MPS model",
    r"(?m:^\s*+(?:constraint|solve|include)\b.*[;(])": "a MiniZinc model (its data is in a .dzn)",
    r"(?m:^\s*+(?:var|minimize|maximize|subject to|s\.t\.)\s)": "a model (give its data file)",
}


def binary_format(start: bytes) -> str | None:
    """What a file with these first bytes is, in words that follow "the file is"."""
    return next(
        (name for mark, name in _BY_FIRST_BYTES.items() if re.match(mark, start, re.S)), None
    )


def text_format(head: str) -> str | None:
    """Likewise, from the start of its text. Only a guess, for a file that no reader took."""
    return next((name for pattern, name in _BY_TEXT.items() if re.search(pattern, head)), None)
