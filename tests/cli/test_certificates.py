"""`solve --certificate`, `batch --certificates`, `verify` and `check`, as users run them."""

import gzip
import json
import shutil

import pytest

from portfolio import generate
from portfolio.certificates.certificate import head_of, line_of, with_plan
from portfolio.certificates.statement import problem_of
from portfolio.problem.start.greedy import greedy_plan
from tests.cli.running import finish, start, write_instance
from tests.support import brute_force

TOWN = "name,x,y,size,service\ndepot,0,0,,\na,3.5,4,1,2\nb,-3,4.25,2,1\nc,0,-5,1,0\n"


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    home = tmp_path_factory.mktemp("batch")
    (home / "in").mkdir()
    for seed in (1, 2):
        write_instance(home / f"in/inst0{seed}.dat", generate(2, 8, seed))
    command = "batch in --approaches bnb --certificates proofs --json"
    status, output, _ = finish(start(*command.split(), cwd=home))
    assert status == 0
    return home, json.loads(output)


@pytest.fixture
def home(batch, tmp_path, monkeypatch):
    """A copy of the batch's folders, moved as a whole."""
    monkeypatch.chdir(shutil.copytree(batch[0], tmp_path / "moved"))
    return tmp_path / "moved"


def test_a_batch_writes_one_for_each_instance(batch, home, run):
    optimum = brute_force(generate(2, 8, 2))
    facts = {"made": True, "bound": optimum, "note": None, "file": "proofs/inst02.cert"}
    assert batch[1]["races"][1]["certificate"] == facts
    status, said = run("verify", "in/inst02.dat", "proofs/inst02.cert")
    assert status == 0 and said.count(str(optimum)) == 2 and "optimal" in said


def test_verify_names_the_step_that_fails(home, run):
    status, said = run("verify", "in/inst01.dat", "proofs/inst02.cert")
    assert status == 1 and "line 2 ('instance'): it is for other numbers" in said
    assert run("verify", "in/inst01.dat", "in/inst01.dat")[0] == 1
    assert run("verify", "in/inst01.dat", "nowhere")[0] == 2


def test_check_follows_the_results_to_their_certificates(home, run):
    assert "and 2 certificates: passed." in run("check", "in", "res")[1]
    (home / "proofs/inst01.cert").replace(home / "proofs/inst02.cert")
    status, said = run("check", "in", "res")
    assert status == 1 and "inst01.cert is gone" in said and "the certificate is refused" in said


def test_check_finds_those_among_the_results_and_in_a_named_folder(home, run):
    shutil.copy("proofs/inst01.cert", "res/1.cert")
    shutil.copytree("proofs", "more")
    assert "5 certificates: passed." in run("check", "in", "res", "--certificates", "more")[1]


def test_check_holds_a_certificates_plan_against_the_results(home, run):
    path = home / "res/BNB/1.json"
    entry = json.loads(path.read_text())["bnb"]
    path.write_text(json.dumps({"bnb": entry | {"obj": entry["obj"] + 1}}))
    assert "contradicts its bound" in run("check", "in", "res")[1]


def test_resuming_makes_up_for_a_lost_certificate(home):
    (home / "proofs/inst01.cert").unlink()
    command = "batch in --approaches bnb --certificates proofs --json --resume"
    races = json.loads(finish(start(*command.split()))[1])["races"]
    assert [race["ending"] for race in races] == ["saved", "resumed"]
    assert (home / "proofs/inst01.cert").exists()


def test_a_table_is_certified_with_the_options_that_it_was_read_with(tmp_path, run):
    (table := tmp_path / "town.csv").write_text(TOWN)
    proof, options = (
        tmp_path / "proof",
        ("--couriers", 2, "--capacity", 3, "--speed", 1.5, "--open"),
    )
    status, output, errors = finish(start("solve", table, *options, "--certificate", proof))
    assert status == 0 and "certified" in output and f"saved {proof}" in errors
    status, said = run("verify", table, proof, *options)
    assert status == 0 and "which is optimal" in said and "lengths are in" in said
    assert run("verify", table, proof, *options[:-1])[0] == 1


def test_a_full_disk_loses_only_the_certificate(home):
    command = "solve in/inst01.dat --approaches bnb --json --certificate /dev/full"
    status, output, errors = finish(start(*command.split()))
    assert status == 1 and json.loads(output)["routes"] and "could not be saved" in errors


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ("--certificate in/inst01.dat", "the input is read from"),
        ("--certificate nowhere/proof", "there is no folder"),
        ("--certificate a.csv --routes a.csv", "named for two outputs"),
    ],
)
def test_a_bad_place_is_refused_before_the_race(home, run, options, why):
    status, said = run("solve", "in/inst01.dat", *options.split())
    assert status == 2 and why in said


def test_verify_says_plainly_when_the_plan_is_not_shown_optimal(tmp_path, run):
    instance = generate(2, 8, 1)
    head = head_of(problem_of(instance).digest())
    proof = with_plan(gzip.compress(b"".join(map(line_of, head))), greedy_plan(instance))
    (path := tmp_path / "weak.cert").write_bytes(proof)
    status, said = run("verify", write_instance(tmp_path / "town.dat", instance), path)
    assert status == 0 and "optimal: not shown, since a plan as short as 0" in said
