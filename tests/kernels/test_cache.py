import subprocess
import sys

import pytest

from portfolio import InputError
from portfolio.kernels import cache


@pytest.fixture
def read_only_install(tmp_path, monkeypatch):
    """A file stands where the package's cache would go, which stops even root."""
    (tmp_path / "package").mkdir()
    (tmp_path / "package" / "__pycache__").touch()
    cache._edition()
    monkeypatch.setattr(cache, "_HERE", tmp_path / "package")
    monkeypatch.setattr(cache, "MODULES", ("paths",))  # the quickest to compile
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    return tmp_path / "user"


def test_a_read_only_install_compiles_once_into_the_users_cache(read_only_install, capsys):
    cache.ensure_compiled()
    assert "compiling the kernels" in capsys.readouterr().err
    assert cache.folder().is_relative_to(read_only_install)
    assert list(cache.folder().glob("paths.*.o"))
    cache.ensure_compiled()
    assert capsys.readouterr().err == ""


def test_with_nowhere_to_write_the_error_says_what_to_do(read_only_install):
    read_only_install.touch()
    with pytest.raises(InputError, match="XDG_CACHE_HOME"):
        cache.ensure_compiled()


def test_running_the_kernels_does_not_import_numba():
    code = "import sys, portfolio.kernels.cache as c; c.load_all(); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
