"""Refusing folders that leave nothing to check, since a check of nothing would pass."""

import os
from pathlib import Path

from portfolio.errors import InputError
from portfolio.formats import instance_files
from portfolio.results.reading import holds_results


def require_contents(instance_dir: Path | None, result_dir: Path, swapped_usage: str) -> None:
    """Raise `InputError` unless each folder holds what it should.

    `swapped_usage` is the command to suggest where each holds what the other should.
    """
    if instance_dir is not None and not os.path.isdir(instance_dir):
        raise InputError(f"{instance_dir} is not a folder of instances")
    causes = []
    if instance_dir is not None and not instance_files(instance_dir):
        causes.append(f"{instance_dir} holds no instance files")
    if not holds_results(result_dir):
        causes.append(f"{result_dir} holds no result files with an entry, such as CP/7.json")
    if not causes:
        return
    if instance_dir is not None and holds_results(instance_dir) and instance_files(result_dir):
        raise InputError(f"{causes[0]}: the two folders seem swapped; try `{swapped_usage}`")
    raise InputError(", and ".join(causes))
