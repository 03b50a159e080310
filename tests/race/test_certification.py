"""The stage that follows the race where a certificate is asked for."""

import tempfile
import threading

import pytest

from portfolio import Instance, Status, generate, verify
from portfolio.problem.bounds import simple_bound
from portfolio.race import certification
from portfolio.race.coordinator import run_race
from portfolio.race.launcher import Launcher
from portfolio.race.settings import Settings
from tests.race.workers import spec
from tests.support import brute_force, improvable_instance, without_matrix

INSTANCE = improvable_instance()
OPTIMUM = brute_force(INSTANCE)


@pytest.fixture(scope="module")
def race():
    with Launcher() as launcher:

        def run(instance, approach="bnb", seconds=60, **options):
            settings = Settings(seconds, (approach,), certify=True)
            return run_race(instance, settings, launcher=launcher, **options)

        yield run


@pytest.mark.parametrize("approach", ["bnb", "sat"])
def test_whoever_wins_the_certificate_has_the_final_plan_and_takes_no_credit(race, approach):
    result = race(INSTANCE, approach)
    assert verify(INSTANCE, result.certificate.content) == (OPTIMUM, OPTIMUM)
    assert result.to_json()["certificate"] == {"made": True, "bound": OPTIMUM, "note": None}
    assert result.proved_by == approach and not result.warnings


def test_a_proof_that_only_the_certificate_has_is_credited_to_it(race):
    result = race(INSTANCE, "lns:steps=50")
    assert result.status is Status.OPTIMAL and result.proved_by.startswith("certificate:")


def test_a_false_refutation_no_longer_goes_unnoticed(race):
    result = race(INSTANCE, specs=[spec("refutes_the_start")])
    assert result.objective == result.certificate.bound == OPTIMUM
    assert "its bounds are withdrawn" in result.warnings[0]


@pytest.mark.parametrize(
    ("instance", "verdict"),
    [
        (Instance([3, 3], [2, 2, 2], [[1] * 4] * 4), (None, None)),
        (Instance([3], [1], [[0, float("inf")], [1, 0]]), (None, None)),
        (Instance([3], [1], [[0, 0], [0, 0]]), (0, 0)),
        (Instance([3], [], [[0]]), (0, 0)),
    ],
)
def test_no_plan_and_no_length_are_certified(race, instance, verdict):
    assert verify(instance, race(instance).certificate.content) == verdict


def test_an_open_race_certifies_a_bound(race):
    instance = generate(3, 150, fill=0.5)
    result = race(instance, "lns:steps=20", seconds=4)
    bound, plan = verify(instance, result.certificate.content)
    assert simple_bound(instance) < bound == result.lower_bound < plan == result.objective


@pytest.mark.parametrize(
    ("instance", "why"),
    [
        (generate(2, 6, features="reloads"), "certificates do not cover reloads"),
        (without_matrix(generate(2, 30)), "certificates need a full matrix"),
    ],
)
def test_what_is_not_covered_is_named_and_keeps_its_plan(race, instance, why):
    result = race(instance, "lns:steps=10")
    assert result.plan and result.certificate.content is None and why in result.certificate.note


@pytest.mark.parametrize(("fault", "why"), [("crashes", "no luck"), ("hangs", "the time ran out")])
def test_a_failing_certifier_costs_no_plan(race, monkeypatch, fault, why):
    monkeypatch.setattr(certification, "certifying_specs", lambda *_: [spec(fault)])
    result = race(INSTANCE, seconds=3)
    assert result.objective == OPTIMUM and why in result.certificate.note


def test_nor_does_a_missing_scratch_folder(race, monkeypatch, tmp_path):
    def observer(_):
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))

    result = race(INSTANCE, observer=observer)
    assert result.objective == OPTIMUM and "scratch files failed" in result.certificate.note


def test_an_interrupt_keeps_the_plan(race, monkeypatch):
    monkeypatch.setattr(certification, "certifying_specs", lambda *_: [spec("hangs")])
    stop = threading.Event()
    result = race(INSTANCE, stop=stop, observer=lambda now: now.certifying and stop.set())
    assert result.objective == OPTIMUM and result.certificate.note == "the run was interrupted"
