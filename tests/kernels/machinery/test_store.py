import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from portfolio.kernels import cache


def make_read_only(installation):
    """A file stands where the package's cache would go, which stops even root."""
    (installation.kernels / "__pycache__").touch()


def test_a_read_only_install_compiles_once_into_the_users_cache(installation):
    make_read_only(installation)
    form, notices = installation.run()
    assert form == "objects"
    assert "compiling the kernels" in notices
    assert "1 of 1 modules compiled" in notices
    folder, _ = installation.run("from portfolio.kernels import cache; print(cache.folder())")
    assert Path(folder).is_relative_to(installation.user_cache)
    assert list(Path(folder).glob("prover.paths-*/*.o"))
    assert installation.run() == ("objects", "")


def test_with_nowhere_to_write_the_error_says_what_to_do(installation):
    make_read_only(installation)
    installation.user_cache.touch()
    assert re.search("InputError: .*XDG_CACHE_HOME", installation.run(check=False)[1])


def test_a_damaged_object_file_is_compiled_again(installation):
    installation.run()
    [file] = installation.kernels.rglob("*.o")
    file.write_bytes(file.read_bytes()[:1000])
    form, notices = installation.run()
    assert (form, "compiling the kernels" in notices) == ("objects", True)


def test_two_processes_that_start_together_both_get_the_kernels(installation):
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda _: installation.run(), range(2)))
    assert [form for form, _ in runs] == ["objects", "objects"]


def test_every_module_with_entries_is_listed():
    root = Path(cache.__file__).parent
    files = [file for file in root.rglob("*.py") if "\n@entry(" in file.read_text()]
    names = {".".join(file.relative_to(root).with_suffix("").parts) for file in files}
    assert names == set(cache.MODULES)


def test_running_the_kernels_does_not_import_numba():
    code = "import sys, portfolio.kernels.cache as c; c.load_all(); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
