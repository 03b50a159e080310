import errno
import os
from pathlib import Path

import pytest

from portfolio.cli.paths import check_writable
from portfolio.files import write_whole


def test_a_full_disk_leaves_the_older_file_and_no_draft(tmp_path, monkeypatch):
    def fill_up(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    page = tmp_path / "page.html"
    page.write_text("older")
    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(OSError, match="No space"):
        write_whole(page, b"newer")
    assert page.read_text() == "older" and list(tmp_path.iterdir()) == [page]


def test_checking_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "race.png")
    assert not list(tmp_path.iterdir())


def test_links_and_pipes_are_written_through_and_not_replaced(tmp_path):
    link, pipe = tmp_path / "link", tmp_path / "pipe"
    link.symlink_to("target")
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        for path in (link, pipe):
            write_whole(path, b"page")
        assert reader.read() == (tmp_path / "target").read_bytes() == b"page"
    assert link.is_symlink() and pipe.is_fifo()
