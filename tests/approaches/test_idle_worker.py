"""No test of the contract may pass for a worker that does nothing."""

import itertools

import pytest

from tests.approaches import harness, test_clock, test_contract, test_exactness, test_features

TESTS = {
    name: test
    for module in (test_clock, test_contract, test_exactness, test_features)
    for name, test in vars(module).items()
    if name.startswith("test_")
}


@pytest.mark.parametrize("name", TESTS)
def test_every_case_fails(monkeypatch, name):
    monkeypatch.setattr(harness, "work", lambda text, link: link)
    axes = dict(mark.args for mark in TESTS[name].pytestmark if mark.name == "parametrize")
    for values in itertools.product(*axes.values()):
        with pytest.raises(AssertionError):
            TESTS[name](**dict(zip(axes, values, strict=True)))
