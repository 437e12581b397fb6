import asyncio
import importlib.util
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from types import SimpleNamespace

import dask
import numpy as np
import pytest
from distributed import Client, KilledWorker, LocalCluster
from distributed.cfexecutor import _cascade_future
from graphs import awkward, factions

import gt_signed as gs
from gt_signed._base.spelling import spelled_as_flags
from gt_signed._workers import executors
from gt_signed._workers.checkpoint import Ledger
from gt_signed._workers.executors import means_dead_worker
from gt_signed._workers.processes import start_worker
from gt_signed._workers.transport import pack, unpack

# The number of samples for each null.
NULLS = {"stp": 600, "exact_stp": 70, "sign_shuffle": 70, "rewire": 25, "signed_rewire": 25}


@pytest.fixture(scope="module")
def g():
    return factions(40, 2, 0.3, 0.2, 0)


@contextmanager
def local_client():
    options = {"n_workers": 2, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def client():
    with local_client() as client:
        yield client


@pytest.fixture(params=["processes", "dask"])
def workers_to_kill(request):
    """Arguments that choose the workers. Dask may fail to replace a killed worker, so this cluster is not shared."""
    if request.param == "processes":
        yield {"n_jobs": 2}
    else:
        with local_client() as client:
            yield {"executor": client}


def samples(g, **options):
    return gs.compare(g, nulls=list(NULLS), n_samples=NULLS, rng=0, **options).samples


def assert_same_here_and_on_processes(g, statistic):
    here = gs.null_test(g, statistic, n_samples=8, rng=0, n_jobs=1)
    there = gs.null_test(g, statistic, n_samples=8, rng=0, n_jobs=2)
    assert here.samples.equals(there.samples)


@pytest.mark.slow
def test_a_seed_gives_the_same_samples_everywhere(g, client):
    serial = samples(g, n_jobs=1)
    assert samples(g, n_jobs=2).equals(serial)
    assert samples(g, executor=client).equals(serial)
    assert samples(g, executor=client.get_executor()).equals(serial)
    for executor in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, get_context("spawn"))):
        with executor:
            assert samples(g, executor=executor).equals(serial)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["view", "removed"])
def test_maps_and_arrays_in_a_closure_line_up_on_workers(g, kind):
    g = awkward(g, kind)
    weight = g.new_ep("double", vals=np.random.default_rng(0).random(g.num_edges()))
    array = weight.a.copy()
    g.vp["name"] = g.new_vp("string", vals=[str(k * k) for k in range(40)])
    g.ep["kind"] = g.new_ep("string", vals=["x" * (k % 5) for k in range(g.num_edges())])

    def statistic(graph, sign):
        print("this must not disturb the replies")
        by_edge = 0
        for edge in graph.edges():
            from_strings = int(graph.vp.name[edge.source()]) + len(graph.ep.kind[edge])
            by_edge += sign[edge] * from_strings
        return by_edge + sign.a @ array + sign.fa @ weight.fa + gs.census(graph, weight).sum()

    assert_same_here_and_on_processes(g, statistic)


def test_maps_without_an_array_arrive_with_their_values():
    g = awkward(factions(10, 2, 0.5, 0.2, 0), "removed")
    g.gp["title"] = g.new_gp("string", "ten vertices")
    g.gp["sizes"] = g.new_gp("vector<int>", [4, 6])
    g.ep["ends"] = g.new_ep("vector<int>")
    for edge in g.edges():
        g.ep.ends[edge] = [int(edge.source()), int(edge.target())]

    job = unpack(pack(SimpleNamespace(g=g)))
    assert job.g.gp.title == "ten vertices"
    assert list(job.g.gp.sizes) == [4, 6]
    assert job.g.num_edges() == g.num_edges()
    for edge in job.g.edges():
        assert set(job.g.ep.ends[edge]) == {int(edge.source()), int(edge.target())}


@pytest.mark.slow
def test_dask_gets_the_graph_once_a_worker(g, client, tmp_path):
    log = tmp_path / "arrivals"

    def arrive():
        with log.open("a") as file:
            print(os.getpid(), file=file)
        return gs.triangle_balance

    class Statistic:
        """It writes a line to the log each time that it is unpickled."""

        def __call__(self, graph, sign):
            return gs.triangle_balance(graph, sign)

        def __reduce__(self):
            return arrive, ()

    payload_sizes = []

    class Watched:
        """Like the executor that a Dask client hands out, but it records what is sent with each task."""

        _client = client

        def submit(self, function, token, payload, *span):
            payload_sizes.append(len(payload or b""))
            return client.get_executor(pure=False).submit(function, token, payload, *span)

    gs.null_test(g, Statistic(), null="rewire", n_samples=60, rng=0, executor=Watched())
    arrivals = log.read_text().split()
    assert 1 <= len(arrivals) <= 2
    assert len(set(arrivals)) == len(arrivals)
    assert len(payload_sizes) > 4
    assert not any(payload_sizes)


@pytest.mark.slow
def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import gt_signed as gs, os\n"
        "print('started')\n"
        "def pid(g, sign): return os.getpid()\n"
        "pids = gs.null_test(gs.edge_copying(50, rng=0), pid, null='rewire', n_samples=20, n_jobs=2).samples\n"
        "print(pids.nunique(), os.getpid() in set(pids))\n"
    )
    finished = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert finished.stdout == "started\n2 False\n"


@pytest.mark.slow
def test_a_dead_worker_is_an_error_that_keeps_the_finished_samples(g, tmp_path, workers_to_kill):
    poison = tmp_path / "poison"
    caller = os.getpid()

    def fingerprint(_, sign):
        return sign.a @ np.arange(len(sign.a)) ** 2

    expected = gs.null_test(g, fingerprint, n_samples=60, rng=0).samples

    def statistic(graph, sign):
        """While the poison is there, a worker dies on sample 50."""
        value = fingerprint(graph, sign)
        if value == expected[50] and os.getpid() != caller and poison.exists():
            os.kill(os.getpid(), signal.SIGKILL)
        return value

    poison.touch()
    options = {"n_samples": 60, "rng": 0, "checkpoint": tmp_path / "run.npz"}
    with pytest.raises(gs.WorkerError, match="worker died.*resume") as caught:
        gs.null_test(g, statistic, **options, **workers_to_kill)
    kept = caught.value.samples.iloc[:, 0]
    assert 0 < len(kept) < 60
    assert kept.tolist() == expected[kept.index].tolist()

    poison.unlink()
    assert gs.null_test(g, statistic, **options).samples.tolist() == expected.tolist()


def workerless_cluster():
    """Its workers are threads that nothing restarts."""
    return LocalCluster(n_workers=0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0")


def weighted_sum(_, sign):
    return sign.a @ np.arange(len(sign.a))


@pytest.mark.slow
def test_a_cluster_that_never_gets_a_worker_is_named_and_ends_the_run(g, monkeypatch, caplog):
    monkeypatch.setattr(executors, "_SECONDS_FOR_WORKERS", 4)
    with workerless_cluster() as cluster, Client(cluster) as client:
        with pytest.raises(gs.WorkerError, match="no workers for 4 s.*0 of 20 samples") as caught:
            gs.null_test(g, weighted_sum, n_samples=20, rng=0, executor=client)
        assert client.nthreads() == {}  # The user's client still works.
    assert caught.value.samples.empty
    assert caplog.text.count("The cluster has no workers") == 1


@pytest.mark.slow
def test_a_cluster_that_loses_its_last_worker_ends_the_run_with_its_samples(g, tmp_path, monkeypatch):
    monkeypatch.setattr(executors, "_SECONDS_FOR_WORKERS", 2)
    options = {"n_samples": 200, "rng": 0, "checkpoint": tmp_path / "run.npz"}
    expected = gs.null_test(g, weighted_sum, n_samples=200, rng=0).samples
    add = Ledger.add

    def add_and_end_the_workers(ledger, start, rows):
        add(ledger, start, rows)
        cluster.scale(0)
        while client.nthreads():
            time.sleep(0.05)

    with workerless_cluster() as cluster, Client(cluster) as client, monkeypatch.context() as patch:
        cluster.scale(1)
        client.wait_for_workers(1)
        patch.setattr(Ledger, "add", add_and_end_the_workers)
        with pytest.raises(gs.WorkerError, match="(no workers|worker died).*resume") as caught:
            gs.null_test(g, weighted_sum, executor=client, **options)
    kept = caught.value.samples.iloc[:, 0]
    assert 0 < len(kept) < 200
    assert kept.tolist() == expected[kept.index].tolist()
    assert gs.null_test(g, weighted_sum, **options).samples.equals(expected)


@pytest.mark.slow
def test_a_worker_that_comes_after_the_notice_finishes_the_run(g, monkeypatch):
    monkeypatch.setattr(executors, "_SECONDS_BEFORE_NOTICE", 0)
    with workerless_cluster() as cluster, Client(cluster) as client:
        monkeypatch.setattr(logging.getLogger("gt_signed.progress"), "warning", lambda _: cluster.scale(1))
        late = gs.null_test(g, weighted_sum, n_samples=20, rng=0, executor=client)
    assert late.samples.equals(gs.null_test(g, weighted_sum, n_samples=20, rng=0).samples)


def test_the_wait_is_longer_for_queued_workers_and_follows_dasks_setting():
    queued = SimpleNamespace(cluster=SimpleNamespace(plan={"job-0"}))
    assert executors._seconds_to_wait(queued, has_had_workers=False) == 3600
    assert executors._seconds_to_wait(queued, has_had_workers=True) == 60
    assert executors._seconds_to_wait(SimpleNamespace(cluster=None), has_had_workers=False) == 60
    with dask.config.set({"distributed.scheduler.no-workers-timeout": "2h"}):
        assert executors._seconds_to_wait(queued, has_had_workers=True) == 7200


@pytest.mark.parametrize("answer", [None, np.zeros((1, 2)), np.zeros((3, 2))])
def test_an_answer_that_dask_loses_with_its_worker_means_a_dead_worker(answer):
    async def result(raiseit):
        return answer

    async def pass_on():
        await _cascade_future(SimpleNamespace(_result=result, status="lost"), future)

    future = Future()
    asyncio.run(pass_on())
    assert means_dead_worker(future.exception())
    assert not means_dead_worker(ValueError("the statistic's own"))


def test_dasks_dead_worker_is_known_by_its_class_and_not_by_its_name():
    class Subclass(KilledWorker):
        pass

    namesake = type("KilledWorker", (Exception,), {})
    assert means_dead_worker(Subclass("task", None, 3))
    assert not means_dead_worker(namesake())


@pytest.mark.slow
def test_a_statistic_from_a_module_that_workers_cannot_import(g, tmp_path, monkeypatch):
    (tmp_path / "far.py").write_text("def total(g, sign): return sign.a.sum()")
    spec = importlib.util.spec_from_file_location("far", tmp_path / "far.py")
    far = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "far", far)
    spec.loader.exec_module(far)
    assert_same_here_and_on_processes(g, far.total)


@pytest.mark.slow
@pytest.mark.parametrize("sent", [b"", pickle.dumps(bytes(1000))[:100]], ids=["nothing", "half a job"])
def test_a_worker_whose_caller_goes_away_ends_quietly(sent, capfd):
    process = start_worker()
    process.communicate(sent)
    assert process.returncode == 0
    assert capfd.readouterr().err == ""


@pytest.mark.slow
def test_a_workers_exception_reaches_the_caller(g):
    here = os.getpid()
    with pytest.raises(ZeroDivisionError) as caught:
        gs.null_test(g, lambda *_: 1 / (os.getpid() == here), n_samples=4, n_jobs=2)
    assert "in <lambda>" in str(caught.value.__cause__)


@pytest.mark.slow
def test_an_exception_that_cannot_be_pickled_arrives_as_its_traceback(g):
    caller = os.getpid()

    def statistic(_graph, _sign):
        if os.getpid() != caller:
            raise KeyError(threading.Lock())
        return 0

    with pytest.raises(RuntimeError, match="(?s)in a worker process.*KeyError"):
        gs.null_test(g, statistic, n_samples=4, n_jobs=2)


@pytest.mark.slow
def test_what_cannot_be_sent_names_the_cure(g):
    lock = threading.Lock()
    with pytest.raises(Exception, match="n_jobs=1"):
        gs.null_test(g, lambda _, sign: lock.locked() + sign.a[0], n_samples=4, n_jobs=2)


class CancellingExecutor:
    def submit(self, *_):
        future = Future()
        future.cancel()
        return future


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "jobs", "checkpoint", "n_samples"),
    [
        ({}, "n_jobs=1", "checkpoint=", "n_samples"),
        (
            {"n_jobs": "--jobs", "checkpoint": "--checkpoint", "n_samples": "--samples"},
            "--jobs 1",
            "--checkpoint",
            "--samples",
        ),
    ],
    ids=["python", "shell"],
)
def test_errors_name_arguments_as_the_user_types_them(g, tmp_path, flags, jobs, checkpoint, n_samples):
    path = tmp_path / "run.npz"
    gs.null_test(g, gs.triangle_balance, n_samples=6, checkpoint=path)
    with spelled_as_flags(flags):
        with pytest.raises(pickle.PicklingError, match=f"with {jobs} and no executor"):
            pack(threading.Lock())
        with pytest.raises(gs.WorkerError, match=f"its task was cancelled.*Pass {checkpoint} to make"):
            gs.null_test(g, gs.triangle_balance, n_samples=4, executor=CancellingExecutor())
        with pytest.raises(ValueError, match=f"other settings: {n_samples} was 6, not 4"):
            gs.null_test(g, gs.triangle_balance, n_samples=4, checkpoint=path)
