import pytest

from tests.formats.tables.support import Desk


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
