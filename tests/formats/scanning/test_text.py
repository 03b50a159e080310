import codecs

import pytest

from portfolio.formats.scanning import text
from tests.formats.samples import COURSE, DZN, FORMATS, edit, is_sample, refusal

SAVED_AS = {
    "utf-8 with a mark": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "utf-16-be with a mark": lambda t: codecs.BOM_UTF16_BE + t.encode("utf-16-be"),
    "utf-16-le": lambda t: t.encode("utf-16-le"),
    "utf-16-be": lambda t: t.encode("utf-16-be"),
    "utf-32": lambda t: t.encode("utf-32"),
    "cp1252": lambda t: ("# Forlì\n" + t.replace(" ", "\xa0")).encode("cp1252"),
    "no-break spaces": lambda t: t.replace(" ", "\xa0"),
    "windows": lambda t: t.replace("\n", "\r\n") + "\x1a",
    "old mac": lambda t: t.replace("\n", "\r"),
    "tabs": lambda t: t.replace(" ", "\t"),
    "blank lines": lambda t: "\n" + t.replace("\n", " \n\n"),
    "no last line end": str.rstrip,
    "comments": lambda t: "% 9 9\n" + t.replace("\n", " # 5, é; /* 7\n"),
    "block comments": lambda t: "/* 1\n 2 # **/\n" + t.replace("\n", "/* 3 */\n"),
}


@pytest.fixture(params=[7, text.BLOCK_BYTES])
def any_block_size(request, monkeypatch):
    """Tiny blocks end inside words, comments, line ends and characters."""
    monkeypatch.setattr(text, "BLOCK_BYTES", request.param)


@pytest.mark.usefixtures("any_block_size")
@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize("kind", FORMATS)
def test_a_file_reads_the_same_however_it_was_saved(kind, way):
    assert is_sample(SAVED_AS[way](FORMATS[kind]))


@pytest.mark.usefixtures("any_block_size")
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_line_numbers_count_comments_and_blank_lines(line_end):
    content = "# one\n\n/* three\nfour */\n" + edit(COURSE, "39", "3x")
    assert refusal(content.replace("\n", line_end)) == "line 11: '3x' is not a number"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "line 1: the file is empty"),
        (" \n# nothing\n", "line 1: the file is empty"),
        (codecs.BOM_UTF8, "line 1: the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "line 3: this is binary data"),
        (bytes(100), "line 1: this is binary data"),
        (DZN + "/* oh", "line 9: the file ends inside a /* comment"),
        pytest.param("2\n" + "7" * 600_000, "line 2: a word is over 4,000", id="long word"),
    ],
)
def test_what_is_no_text_is_refused(content, cause):
    assert refusal(content).startswith(cause)
