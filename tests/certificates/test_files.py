"""The certificate as a file: damage, size, and the checker by itself."""

import gzip
import random
import shutil
import subprocess
import sys

import pytest

from portfolio import Invalid, generate, read_instance, solve, verify
from portfolio.certificates import checker
from portfolio.certificates.statement import problem_of
from tests.certificates.proofs import certify, follow, lines_of, packed
from tests.cli.running import write_instance
from tests.support import ROOT, public_data

INSTANCE = generate(2, 12)


@pytest.fixture(scope="module")
def certificate():
    result = solve(INSTANCE, 60, "bnb")
    return certify(INSTANCE, "assignments", result.objective, result.plan)


def test_every_truncation_is_refused(certificate):
    text = gzip.decompress(certificate)
    cut = [certificate[:end] for end in range(len(certificate))]
    for content in cut + [gzip.compress(text[:end]) for end in range(0, len(text), 37)]:
        with pytest.raises(Invalid):
            verify(INSTANCE, content)


def test_any_changed_byte_is_refused_or_proves_nothing_false(certificate):
    rng, optimum, refused = random.Random(0), verify(INSTANCE, certificate).bound, 0
    for trial in range(600):
        content = bytearray(gzip.decompress(certificate) if trial % 2 else certificate)
        content[rng.randrange(len(content))] = rng.choice(b'019-.e,[]"{\n\x00\xff\x1b')
        try:
            bound = verify(INSTANCE, gzip.compress(content) if trial % 2 else bytes(content)).bound
            assert bound <= optimum
        except Invalid as error:
            assert str(error).isprintable() and len(str(error)) < 200
            refused += 1
    assert refused > 500


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (b"", "line 1: the certificate ends too early"),
        (b'["portfolio certificate",2]\n', "it has version 2, and .* have 1"),
        (b'["portfolio certificate",1]\n["instance","0"]\n', "it is for other numbers"),
        (b'["portfolio certificate",true]\n', "True is not a whole number"),
        (b"[" * 100_000 + b"\n", "not JSON"),
        (b"[" + b"9" * 100_000 + b"]\n", "not JSON"),
        (b" " * (checker.MOST_LINE + 1) + b"\n", "passes 4,194,304 bytes"),
    ],
    ids=range(7),
)
def test_a_strange_file_is_refused_with_the_cause(text, why):
    with pytest.raises(Invalid, match=why):
        verify(INSTANCE, gzip.compress(text))


def test_a_bomb_is_refused_before_any_step_is_read():
    with pytest.raises(Invalid, match=r"^it unpacks to more than 134,217,728 bytes"):
        verify(INSTANCE, gzip.compress(b"\n" * 2**22) * 1000)


def test_a_file_of_endless_empty_members_is_refused():
    with pytest.raises(Invalid, match="more than 64 gzip members"):
        verify(INSTANCE, gzip.compress(b"") * 100_000)


def test_nothing_may_follow_the_plan(certificate):
    with pytest.raises(Invalid, match="something follows the plan"):
        verify(INSTANCE, packed([*lines_of(certificate), []]))


@pytest.mark.parametrize(
    "steps",
    [
        [["split", 0, [0]]] * 2000,
        [["length", [0]]] * 2000,
        [["tour", 0, False, 0, [0]], ["forest", 1, 1, [0], None, [], []]] * 2000,
        [["total"], *[["branch", [[0, 1]], 0]] * 2000],
        [["paths", 0, 2000], *[[[0], [0], [0]]] * 2000],
    ],
)
def test_steps_that_only_pile_up_meet_the_limit_on_memory(monkeypatch, steps):
    monkeypatch.setattr(checker, "MOST_WORDS", 20_000)
    assert "too much memory" in follow(INSTANCE, 5, steps)


def test_checking_ends_at_its_time_limit(certificate):
    with pytest.raises(Invalid, match="the time for checking it has run out"):
        verify(INSTANCE, certificate, time_limit=1e-9)


def test_the_checker_runs_alone_with_nothing_installed(certificate, tmp_path):
    shutil.copy(checker.__file__, tmp_path)
    (tmp_path / "proof").write_bytes(certificate)
    write_instance(tmp_path / "mine.dat", INSTANCE)
    write_instance(tmp_path / "other.dat", generate(2, 12, seed=1))
    (tmp_path / "short.dat").write_text("2 3 9 9")

    def run(name):
        command = [sys.executable, "-I", "-S", "checker.py", name, "proof"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    assert run("mine.dat") == (0, f"{verify(INSTANCE, certificate)}\n")
    for name, why in [("other.dat", "other numbers"), ("short.dat", "too few"), ("no", "No such")]:
        status, said = run(name)
        assert status == 1 and why in said and "Traceback" not in said


def test_its_reader_gives_the_solvers_numbers_or_refuses(tmp_path):
    rng, path, read = random.Random(0), write_instance(tmp_path / "a.dat", generate(2, 3)), 0
    original = path.read_bytes()
    for _ in range(300):
        at, junk = rng.randrange(len(original)), [b"", b"7", b" ", b"\r\n", b"-", b".", b"\xff"]
        path.write_bytes(original[:at] + rng.choice(junk) + original[at + rng.randrange(2) :])
        try:
            digest = checker.read_course_file(str(path)).digest()
        except checker.Invalid:
            continue
        assert digest == problem_of(read_instance(path, warn=lambda _: None)).digest()
        read += 1
    assert 50 < read < 250


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_its_reader_takes_what_windows_saves(tmp_path, encoding):
    path = write_instance(tmp_path / "a.dat", INSTANCE)
    path.write_text(path.read_text(), encoding, newline="\r\n")
    assert checker.read_course_file(str(path)).digest() == problem_of(INSTANCE).digest()


def test_the_kept_certificates_prove_the_courses_optima():
    course = public_data("course")
    rows = [line.split(",") for line in (course / "values.csv").read_text().splitlines()[1:]]
    assert len(rows) == 21
    for name, _, _, optimum, *_ in rows:
        verdict = verify(read_instance(course / f"{name}.dat"), ROOT / f"certificates/{name}.cert")
        assert verdict == (int(optimum), int(optimum))
