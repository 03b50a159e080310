"""Instance files, in and out."""

from portfolio.formats.companions import instance_name
from portfolio.formats.reading import instance_files, read_instance

__all__ = ["instance_files", "instance_name", "read_instance"]
