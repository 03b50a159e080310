import pytest

SOURCES = {
    "north/__init__.py": "",
    "north/top.py": "from portfolio.kernels.north import (\n    left,\n    right,\n)\n",
    "north/left.py": "from ..south.deep import VALUE\n",
    "north/right.py": "import portfolio.kernels.shared as shared\n",
    "south/__init__.py": "",
    "south/deep.py": "VALUE = 1\n",
    "south/apart.py": "from portfolio.kernels.shared import VALUE\n",
    "shared.py": "VALUE = 2\n",
}
MODULES = ("north.top", "south.apart")


def digests(installation):
    code = f"from portfolio.kernels.machinery.digest import digest; print(*map(digest, {MODULES}))"
    return installation.run(code)[0].split()


@pytest.mark.parametrize(
    ("file", "addition", "outdated"),
    [
        ("north/top.py", "MORE = 1", {"north.top"}),
        ("south/deep.py", "MORE = 1", {"north.top"}),
        ("south/apart.py", "MORE = 1", {"south.apart"}),
        ("shared.py", "MORE = 1", set(MODULES)),
        ("machinery/emit.py", "MORE = 1", set(MODULES)),
        ("../problem/instance.py", "MAX_ITEMS = 77", set(MODULES)),
        ("../problem/instance.py", "MAX_POINT_ITEMS = 77", set(MODULES)),
        ("../problem/instance.py", "MORE = 1", set()),
        ("cache.py", "MORE = 1", set()),
    ],
)
def test_an_edit_outdates_the_modules_that_depend_on_it(installation, file, addition, outdated):
    for name, text in SOURCES.items():
        (installation.kernels / name).parent.mkdir(exist_ok=True)
        (installation.kernels / name).write_text(text)
    before = digests(installation)
    with (installation.kernels / file).open("a") as source:
        print(addition, file=source)
    pairs = zip(MODULES, before, digests(installation), strict=True)
    assert {module for module, old, new in pairs if old != new} == outdated
