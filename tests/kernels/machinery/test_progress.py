import sys
from types import SimpleNamespace

from portfolio.kernels.machinery import progress

MOMENTS = [(0, 0), (0.5, 0), (3, 0), (4, 1), (16, 1), (17, 2)]  # seconds, and modules done


def shown(monkeypatch, capsys, terminal):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with progress.Progress() as display:
        for seconds, done in MOMENTS:
            clock.monotonic = lambda seconds=seconds: seconds
            display.show(done, 2)
            if seconds == 4:
                display.say("news")
    return capsys.readouterr().err.replace("portfolio: ", "").replace(" modules compiled", "")


def test_a_log_gets_a_line_per_module_and_one_after_a_long_silence(monkeypatch, capsys):
    lines = shown(monkeypatch, capsys, terminal=False).splitlines()
    assert lines == ["0 of 2, 0 s", "1 of 2, 4 s", "news", "1 of 2, 16 s", "2 of 2, 17 s"]


def test_a_terminal_redraws_one_line(monkeypatch, capsys):
    assert shown(monkeypatch, capsys, terminal=True) == (
        "\r0 of 2, 0 s\r0 of 2, 3 s\r1 of 2, 4 s\nnews\n\r1 of 2, 16 s\r2 of 2, 17 s\n"
    )
