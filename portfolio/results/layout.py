"""Which file and which key a race's result goes to."""

import re
from pathlib import Path

from portfolio.errors import InputError

RACE_FOLDER = "PORTFOLIO"
DEFAULT_KEY = "portfolio"


def result_path(out: str | Path, instance_name: str, approaches: tuple[str, ...]) -> Path:
    """`out/PORTFOLIO/7.json` for a race on inst07, and `out/CP/7.json` for `cp` alone."""
    numbered = re.fullmatch(r"inst0*([0-9]+)", instance_name)
    name = f"{numbered[1] if numbered else instance_name}.json"
    if Path(name).name != name:
        raise InputError(f"{instance_name!r} cannot name a result file")
    return Path(out) / _folder(approaches) / name


def result_key(approaches: tuple[str, ...]) -> str:
    return ",".join(approaches) or DEFAULT_KEY


def label_of(stem: str) -> str:
    """One label for all the ways to name an instance's file: `7`, `07` and `inst07` give `7`."""
    numbered = re.fullmatch(r"(?:inst)?0*([0-9]+)", stem, re.IGNORECASE)
    return numbered[1] if numbered else stem


def natural_order(label: str) -> list[tuple[int, str]]:
    """A sort key under which 2 comes before 10, and numbers before words."""
    parts = re.findall(r"[0-9]+|[^0-9]+", label)
    return [(len(part), part) if part.isdecimal() else (1 << 30, part) for part in parts]


def _folder(approaches: tuple[str, ...]) -> str:
    if len(approaches) != 1:
        return RACE_FOLDER
    approach = approaches[0].partition(":")[0].strip()
    if not approach.isalnum():
        raise InputError(f"{approaches[0]!r} does not start with the name of an approach")
    return approach.upper()
