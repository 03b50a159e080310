"""`--scheduler` on a real Dask cluster, which listens on loopback only."""

import signal
import socket
import sys

import psutil
import pytest
from distributed import Client, Nanny, Scheduler, SpecCluster

from portfolio.batch import cluster as cluster_module
from portfolio.cli import main
from tests.batch.folders import add_easy, add_endless, all_gone, racing_family, saved, wait_until
from tests.cli.running import finish, start


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    # Dask serves its health pages even without a dashboard, by default on every interface.
    loopback = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    scratch = str(tmp_path_factory.mktemp("dask"))
    scheduler = {"cls": Scheduler, "options": loopback | {"port": 0}}
    worker = {"cls": Nanny, "options": loopback | {"nthreads": 1, "local_directory": scratch}}
    with (
        SpecCluster({"first": worker, "second": worker}, scheduler) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def start_batch(client, folder, *options):
    """The paths are relative to a folder that the workers are not in, so they can open none."""
    return start("batch", "in", "--scheduler", client.scheduler.address, *options, cwd=folder)


def busy_worker(client):
    def address():
        return next((worker for worker, keys in client.processing().items() if keys), None)

    busy = wait_until(address)
    return client.run(lambda: psutil.Process().pid, workers=[busy])[busy]


def test_a_batch_survives_a_killed_worker(client, tmp_path):
    add_endless(tmp_path / "in", 1)
    optima = add_easy(tmp_path / "in", 2)
    options = ["--approaches", "lns", "--time-limit", 3, "--jobs", 1]
    batch = start_batch(client, tmp_path, *options)
    worker = psutil.Process(busy_worker(client))
    family = wait_until(lambda: worker.children(recursive=True))
    worker.kill()
    status, _, errors = finish(batch)
    assert status == 0, errors
    values = saved(tmp_path / "res/LNS", "obj")
    assert set(values) == {"1.json", "2.json"} and values["2.json"] >= optima["2.json"]
    assert main(["check", str(tmp_path / "in"), str(tmp_path / "res")]) == 0
    wait_until(lambda: all_gone(family))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_client_s_end_stops_the_race(client, tmp_path, number):
    add_endless(tmp_path / "in", 1)
    batch = start_batch(client, tmp_path, "--approaches", "lns", "--time-limit", 3000)
    family = racing_family(busy_worker(client))
    batch.send_signal(number)
    status, _, _ = finish(batch)
    wait_until(lambda: all_gone(family))
    if number == signal.SIGINT:
        assert status == 130
        assert saved(tmp_path / "res/LNS", "interrupted") == {"1.json": True}
        assert saved(tmp_path / "res/LNS", "obj")["1.json"] > 0


def test_no_scheduler_and_no_dask_are_one_line_errors(tmp_path, capsys, monkeypatch):
    add_easy(tmp_path, 1)
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        command = ["batch", str(tmp_path), "--out", str(tmp_path / "res"), "--scheduler", address]
        assert main(command) == 2
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert main(command) == 2
    unreachable, missing = capsys.readouterr().err.splitlines()
    assert f"cannot reach a Dask scheduler at {address}" in unreachable
    assert "pip install" in missing
