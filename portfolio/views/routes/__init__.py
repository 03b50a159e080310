"""A plan as the files that a dispatcher hands out."""

from pathlib import Path

from portfolio.errors import InputError

SUFFIXES = (".csv", ".xlsx", ".geojson", ".gpx", ".html")


def suffix_of(path: Path) -> str:
    """The suffix that chooses the file's format, in lower case."""
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        choices = f"{', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}"
        raise InputError(f"routes are written to a {choices} file, not to {path}")
    return suffix
