import pytest

from portfolio.cli import main


@pytest.fixture
def run(capsys):
    """Runs a command in this process, and gives its exit status and all that it printed."""

    def command(*arguments):
        status = main(list(map(str, arguments)))
        return status, "".join(capsys.readouterr())

    return command
