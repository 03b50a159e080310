"""The commands and the Python of the README, the docs and the help run as they are written."""

import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from portfolio import cli
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*/*.md")), *ROOT.glob("[bi]*/**/README.md")]
TRACKED = ("instances", "res", "encodings", "examples")
OURS = re.compile(r"(portfolio|python -m (portfolio|benchmarks)|minizinc) ")
PLACEHOLDER = re.compile(r"(?<![\w-])[A-Z]{3,}")
SHORTER = {"portfolio solve": "2", "portfolio batch": "0.2", "python -m benchmarks": "0.5"}
"""Time limits that stand in for those of the pages."""


def commands(text):
    lines = (line.strip() for line in text.splitlines())
    return [
        line for line in lines if OURS.match(line) and not PLACEHOLDER.search(line.split("#")[0])
    ]


def steps(page):
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S):
        if language == "python":
            yield ["python", "-c", block]
        elif language in ("", "sh"):
            yield from map(shell, commands(block))


def shell(line):
    for start, seconds in SHORTER.items():
        if line.startswith(start):
            line = re.sub(r" --time-limit \S+", "", line)
            line = line.replace(start, f"{start} --time-limit {seconds}", 1)
    return ["sh", "-c", line]


def contents(folder):
    files = (path for name in TRACKED for path in (folder / name).rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def run_in_a_fresh_checkout(all_steps, folder):
    for name in TRACKED:
        if (ROOT / name).exists():
            shutil.copytree(ROOT / name, folder / name)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT)}
    for step in all_steps:
        done = subprocess.run(
            step, cwd=folder, env=environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, f"{step[-1]}\n{done.stderr}{done.stdout}"
    assert contents(folder) == contents(ROOT)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(steps(page))], ids=lambda p: str(p.relative_to(ROOT))
)
def test_a_page(page, tmp_path, request):
    if any(re.search("minizinc|gecode", step[-1]) for step in steps(page)):
        request.getfixturevalue("needs_minizinc")
    run_in_a_fresh_checkout(steps(page), tmp_path)


def test_the_examples_of_the_help(tmp_path):
    modules = [cli, *(import_module(f"portfolio.cli.{name}") for name in cli.COMMANDS)]
    examples = [line for module in modules for line in commands(getattr(module, "EPILOG", ""))]
    assert len(examples) > len(cli.COMMANDS)
    run_in_a_fresh_checkout(map(shell, examples), tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_headings(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text()):
        name, _, anchor = target.partition("#")
        file = page.parent / name if name else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
