"""Run by `test_closed_features.py`, in a process in which `Feature` has curfews."""

import pickle
import pkgutil
from dataclasses import dataclass, replace

import numpy as np
import pytest

from portfolio import InputError, Instance, Invalid, generate, solve, verify
from portfolio.approaches.contract import NO_LIMIT, Bounds, Declined
from portfolio.approaches.local import LocalLink
from portfolio.approaches.registry import APPROACHES, MODELS, parse
from portfolio.cli import export, main
from portfolio.problem import features
from portfolio.problem.features import Feature, rule
from portfolio.problem.fleet import Cargo, Kind
from portfolio.problem.plan import PlanError, check_plan
from portfolio.problem.start.greedy import greedy_plan
from portfolio.problem.start.repair import repair_plan
from portfolio.problem.subinstance import Part, coarsen, merge_segments
from portfolio.race.certification import certifying_specs
from portfolio.race.second_stage import second_stage_spec

PLAIN = generate(2, 6)
TOURS = greedy_plan(PLAIN).tours


@dataclass(frozen=True)
class CurfewedKind(Kind):
    home_by: int | None = rule(Feature.CURFEWS, None)


@dataclass(frozen=True, eq=False)
class CurfewedCargo(Cargo):
    not_after: np.ndarray | None = rule(Feature.CURFEWS, None)


def of_couriers(instance, time):
    return instance.derive(fleet=[CurfewedKind(**vars(k), home_by=time) for k in instance.fleet])


def of_items(instance, time):
    times = time and time + np.arange(instance.items)
    return instance.derive(cargo=CurfewedCargo(**vars(instance.cargo), not_after=times))


@pytest.fixture(params=[of_couriers, of_items])
def curfewed(request):
    return request.param


def test_it_counts_only_where_it_is_set_and_then_changes_the_fingerprint(curfewed):
    unset, early, late = (curfewed(PLAIN, time) for time in (None, 9, 10))
    assert (unset.features, unset.fingerprint) == (frozenset(), PLAIN.fingerprint)
    assert early.features == {Feature.CURFEWS}
    assert len({PLAIN.fingerprint, early.fingerprint, late.fingerprint}) == 3
    assert pickle.loads(pickle.dumps(early)).fingerprint == early.fingerprint


def test_couriers_that_differ_in_it_are_not_alike():
    first, _ = of_couriers(PLAIN, 9).fleet
    assert PLAIN.derive(fleet=[first, replace(first, home_by=10)]).kind_of == (0, 1)


def test_a_race_claims_nothing(curfewed):
    too_full = Instance([1, 1], PLAIN.sizes, PLAIN.distances)
    for instance in (PLAIN, too_full):
        result = solve(curfewed(instance, 9), 30, certify=True)
        assert (result.status, result.plan, result.lower_bound) == ("unknown", None, 0)
        assert {worker.state for worker in result.workers} == {"skipped"}
        assert all("curfews" in each.note for each in (*result.workers, result.certificate))


def test_as_a_restriction_it_gets_a_bound_and_still_no_plan(curfewed, monkeypatch):
    monkeypatch.setattr(features, "RESTRICTIONS", frozenset({Feature.CURFEWS}))
    result = solve(instance := curfewed(PLAIN, 9), 30)
    assert result.plan is None and 0 < result.lower_bound <= greedy_plan(PLAIN).objective
    assert Bounds.at_start(instance).ceiling == NO_LIMIT


def test_no_engine_and_no_later_stage_takes_it(curfewed, tmp_path):
    specs = [parse(f"{name}:engine={e}") for name, each in APPROACHES.items() for e in each.engines]
    for spec in (*specs, second_stage_spec(1), *certifying_specs(tmp_path, 0)):
        assert "curfews" in spec.profile.unfit_for(curfewed(PLAIN, 9))


@pytest.mark.parametrize("name", MODELS)
def test_nor_does_a_mode(name):
    for mode in APPROACHES[name].options["mode"]:
        spec = parse(f"{name}:mode={mode}")
        with pytest.raises(Declined, match="curfews"):
            pkgutil.resolve_name(spec.entry)(LocalLink(of_items(PLAIN, 9)), spec)


def test_no_plan_passes_and_no_certificate(curfewed):
    instance = curfewed(PLAIN, 9)
    with pytest.raises(PlanError, match="curfews"):
        check_plan(instance, TOURS)
    with pytest.raises(InputError, match="curfews"):
        solve(instance, 30, initial=greedy_plan(PLAIN).routes)
    assert repair_plan(instance, TOURS).plan is None
    with pytest.raises(Invalid, match="curfews"):
        verify(instance, b"")


def test_a_sub_instance_keeps_it_or_is_refused(curfewed):
    instance = curfewed(PLAIN, 9)
    part = Part(instance, TOURS, [1]).instance
    assert part.features == {Feature.CURFEWS}
    if curfewed is of_items:
        assert part.cargo.not_after.tolist() == [9 + item for item in TOURS[1]]
    with pytest.raises(NotImplementedError, match="curfews"):
        merge_segments(instance, [0], [[0, 1]])
    with pytest.raises(NotImplementedError, match="curfews"):
        coarsen(instance, 2, 2)


@pytest.mark.parametrize("form", ["vrplib", "dzn", "ampl", "dimacs", "smtlib", "mps"])
def test_no_export_drops_it(curfewed, form, monkeypatch, capsys):
    monkeypatch.setattr(export, "read_instance", lambda *_, **__: curfewed(PLAIN, 9))
    assert main(["export", "town.dat", "--format", form]) == 2
    assert "does not handle curfews" in capsys.readouterr().err


def test_generating_all_features_gives_what_it_did():
    assert Feature.CURFEWS not in generate(6, 20, features="all").features
