"""Instance files, in and out."""

from portfolio.formats.reading import instance_files, read_instance

__all__ = ["instance_files", "read_instance"]
