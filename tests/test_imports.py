"""The package's layers, as `docs/internals/code.md` gives them."""

import ast
import graphlib
import re

from tests.support import ROOT

FILES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for file in (ROOT / "portfolio").rglob("*.py")
}


def imported_by(module):
    """Our modules that it names in an import, be that inside a function or for types alone."""
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text())):
        if isinstance(node, ast.Import):
            found |= {each.name for each in node.names}
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{each.name}" for each in node.names)
            found |= {name if name in FILES else node.module for name in names}
    return found & FILES.keys() - {"portfolio"}


IMPORTS = {module: imported_by(module) for module in FILES}


def test_no_import_runs_in_a_circle():
    order = list(graphlib.TopologicalSorter(IMPORTS).static_order())
    assert order.index("portfolio.problem.plan") < order.index("portfolio.race.coordinator")


def test_no_package_imports_one_that_the_map_lists_after_it():
    layers = re.findall(r"(?m)^### `(\w+)`", (ROOT / "docs/internals/code.md").read_text())
    packages = {file.parent.name for file in (ROOT / "portfolio").glob("*/__init__.py")}
    assert set(layers) == packages
    for module, imports in IMPORTS.items():
        if (package := module.partition(".")[2].partition(".")[0]) in layers:
            later = layers[layers.index(package) + 1 :]
            assert not [name for name in imports if name.split(".")[1] in later], module
