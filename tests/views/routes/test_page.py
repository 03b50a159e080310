"""The page in a browser: on a desk, on a phone and on paper."""

import html
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from portfolio import write_routes
from tests.cli.running import PATIENCE
from tests.cli.test_report_layout import BROWSER, FLAGS
from tests.views.routes.days import NAMES, SCRIPT, busy_day

pytestmark = pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")


def browse(path, flags):
    command = [BROWSER, *flags, f"--user-data-dir={path.with_name('profile')}"]
    command += ["--no-sandbox"] * (os.geteuid() == 0) + [path.as_uri()]
    return subprocess.run(
        command, capture_output=True, timeout=PATIENCE, check=True
    ).stdout.decode()


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "day.html"
    write_routes(busy_day(), path)
    return path


@pytest.fixture(scope="module")
def screens(page):
    """What probe.js saw in a frame of each width."""
    source, widths = html.escape(page.read_text("utf-8")), (1400, 390)
    frames = [
        f'<iframe width="{width}" height="800" srcdoc="{source}"></iframe>' for width in widths
    ]
    probe = Path(__file__).with_name("probe.js").read_text()
    path = page.with_name("frames.html")
    path.write_text(
        f"<meta charset=utf-8>{''.join(frames)}<pre></pre><script>{probe}</script>", "utf-8"
    )
    seen = json.loads(html.unescape(re.search("<pre>(.+?)</pre>", browse(path, FLAGS.split()))[1]))
    assert len(seen) == len(widths)
    return seen


def test_names_stay_text_and_nothing_is_fetched(screens):
    for seen in screens:
        assert seen["names"] == [NAMES[node] for node in (4, 0, 4, 1, 5, 4, 2, 3)]
        assert (seen["title"], seen["markup"], seen["requests"]) == ("<u>town: routes", 0, 0)


def test_all_fits_and_each_courier_has_a_colour(screens):
    for seen in screens:
        assert (seen["fits"], seen["sideways"], seen["colours"]) == (True, False, 3)


def test_the_map_pans_and_zooms_and_its_pins_keep_their_size(screens):
    for seen in screens:
        assert seen["drag"] == {"shift": [30, -20], "zoom": 1, "growth": 1}
        assert seen["pinch"] == {"shift": [0, 0], "zoom": 2, "growth": 1}
        assert seen["arrow"] == {"shift": [-80, 0], "zoom": 1, "growth": 1}
        assert seen["wheel"]["shift"] == pytest.approx([0, 0], abs=1)
        assert seen["minus"]["zoom"] < 1 < min(seen["wheel"]["zoom"], seen["button"]["zoom"])


def test_a_courier_and_a_stop_can_be_chosen(screens):
    for seen in screens:
        assert seen["lists"] == ["<i>Bike"]
        assert seen["picked"] == f"{SCRIPT}\n<i>Bike, stop 2, after 0:03:50\norder: x;=A1"


def test_each_busy_courier_is_printed_on_a_page(page):
    paper = page.with_suffix(".pdf")
    browse(page, [*FLAGS.replace("--dump-dom", "").split(), f"--print-to-pdf={paper}"])
    assert len(re.findall(rb"/Type /Page\b", paper.read_bytes())) == 2
