"""The page's table as a browser lays it out."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from portfolio.cli import main
from tests.cli.running import PATIENCE
from tests.results.samples import BEST, write_result

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --dump-dom"""
# A frame can be narrower than the browser lets a window be.
MEASURE = """<pre></pre><script>
onload = () => document.querySelector("pre").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentDocument: page, width}) => {
    const figures = [...page.querySelectorAll("tbody .figure")];
    const whole = figures.filter(figure => {
      const box = figure.getBoundingClientRect(), cell = figure.parentNode.getBoundingClientRect();
      return box.width > 0 && box.left >= cell.left && box.right <= Math.min(cell.right + 1, width);
    });
    return {
      whole: whole.length,
      columns: page.querySelector("thead").offsetHeight > 0,
      sideways: page.documentElement.scrollWidth > width,
    };
  }));
</script>"""


@pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")
def test_fourteen_long_names_leave_every_figure_whole_on_a_desk_and_on_a_phone(tmp_path):
    keys = [f"cp:engine=gecode:mode=neighbourhood:{'x' * 40}{n}" for n in range(14)]
    for number, entry in enumerate([BEST | {"obj": 22273}, {"status": "infeasible"}]):
        write_result(tmp_path / f"res/CP/{number}.json", **dict.fromkeys(keys, entry))
    assert main(["report", str(tmp_path / "res"), "--html", str(tmp_path / "page.html")]) == 0
    page = html.escape((tmp_path / "page.html").read_text("utf-8"))
    frames = "".join(f'<iframe width="{width}" srcdoc="{page}"></iframe>' for width in (1400, 390))
    (tmp_path / "frames.html").write_text(frames + MEASURE, "utf-8")
    command = [BROWSER, *FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    command += ["--no-sandbox"] * (os.geteuid() == 0) + [(tmp_path / "frames.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=True)
    desk, phone = json.loads(re.search(r"<pre>(.+?)</pre>", shown.stdout)[1])
    assert desk == {"whole": 28, "columns": True, "sideways": False}
    assert phone == {"whole": 28, "columns": False, "sideways": False}
