import multiprocessing
import os
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

import eventwalk as ew
from eventwalk._cli.main import main
from eventwalk._workers import pools
from eventwalk._workers import tasks as parallel
from support import refuses

GRAPH = ew.generate("grid", 12, seed=1)


def results(executor):
    return (
        ew.sample(GRAPH, 500, seed=1, executor=executor),
        ew.count(GRAPH, time_limit=0, seed=1, executor=executor),
        ew.limit(GRAPH, has=GRAPH.items[:11], seed=1, executor=executor).combination,
    )


@pytest.fixture(scope="module")
def alone():
    return results(None)


class CountingPool(ProcessPoolExecutor):
    payloads = 0

    def __init__(self):
        super().__init__(2, multiprocessing.get_context("spawn"))

    def submit(self, function, call):
        self.payloads += len(call) > 2000
        return super().submit(function, call)


def test_threads(alone):
    with ThreadPoolExecutor(3) as pool:
        assert results(pool) == alone


def test_processes_get_the_graph_about_once(alone):
    with CountingPool() as pool:
        assert results(pool) == alone
    # 220 tasks in three jobs. A worker that starts late can make a copy go to the other one.
    assert 3 <= pool.payloads <= 30


def test_a_broken_pool_is_a_clear_error():
    with CountingPool() as pool, refuses("a worker died"):
        ProcessPoolExecutor.submit(pool, os._exit, 1).exception()
        ew.sample(GRAPH, 1, executor=pool)


@pytest.mark.parametrize("junk", [4, "dask", ThreadPoolExecutor, SimpleNamespace(submit=slice)])
def test_junk_is_no_executor(junk):
    with refuses("executor must be"):
        ew.sample(GRAPH, 1, executor=junk)


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_pool_that_is_shut_down(kind):
    with kind(1) as pool:
        pass
    with refuses("takes no work"):
        ew.sample(GRAPH, 1, executor=pool)


def test_a_worker_of_another_version(monkeypatch):
    monkeypatch.setattr(parallel, "__version__", "0.0.1")
    with CountingPool() as pool, refuses("and this is 0.0.1"):
        ew.sample(GRAPH, 1, executor=pool)


def test_a_worker_without_eventwalk():
    hide = ["import sys; sys.modules['eventwalk'] = None"]
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), exec, hide)
    with pool, refuses("lacks eventwalk"):
        ew.sample(GRAPH, 1, executor=pool)


def test_a_cluster_without_workers_and_then_closed(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(pools, "PATIENCE", 1)
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=0, **options) as cluster:
        with distributed.Client(cluster, set_as_default=False) as client:
            with refuses("no workers"):
                ew.sample(GRAPH, 1, executor=client)
            with warnings.catch_warnings(), pytest.raises(UserWarning, match="still waiting"):
                warnings.simplefilter("error", UserWarning)
                ew.sample(GRAPH, 1, executor=client.get_executor())
            monkeypatch.setattr(distributed, "__version__", "2020.1")
            with refuses("this machine has 2020.1"):
                ew.sample(GRAPH, 1, executor=client)
        with refuses("was closed"):
            ew.sample(GRAPH, 1, executor=client)


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_dask_cluster(client, alone, capsys, tmp_path):
    assert results(client) == alone
    ew.write(GRAPH, tmp_path / "g.json")
    command = ["sample", str(tmp_path / "g.json"), "--samples", "9", "--seed", "1", "--json"]
    assert main([*command, "--scheduler", client.scheduler.address]) == main(command) == 0
    there, here = capsys.readouterr().out.splitlines()
    assert there == here


def test_a_worker_dies_midway(client, alone, tmp_path):
    executor, marker = client.get_executor(), str(tmp_path / "died")
    submit = executor.submit

    def die_once(function, *arguments):
        worker, result = function(*arguments)
        if result is not None and not Path(marker).exists():
            Path(marker).touch()
            os._exit(1)
        return worker, result

    executor.submit = lambda *arguments: submit(die_once, *arguments)
    assert ew.sample(GRAPH, 500, seed=1, executor=executor) == alone[0]
    assert Path(marker).exists()
