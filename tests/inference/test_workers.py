import importlib.util
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from distributed import Client, LocalCluster
from graphs import awkward, factions

import gt_signed as gs
from gt_signed._workers.processes import start_worker

NULLS = {"stp": 600, "exact_stp": 70, "sign_shuffle": 70, "rewire": 25, "signed_rewire": 25}


@pytest.fixture(scope="module")
def g():
    return factions(40, 2, 0.3, 0.2, 0)


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client


def samples(g, **options):
    return gs.compare(g, nulls=list(NULLS), n_samples=NULLS, rng=0, **options).samples


def test_a_seed_gives_the_same_samples_everywhere(g, client):
    serial = samples(g, n_jobs=1)
    assert samples(g, n_jobs=2).equals(serial)
    assert samples(g, executor=client).equals(serial)
    assert samples(g, executor=client.get_executor()).equals(serial)
    for executor in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, get_context("spawn"))):
        with executor:
            assert samples(g, executor=executor).equals(serial)


@pytest.mark.parametrize("kind", ["view", "removed"])
def test_maps_and_arrays_in_a_closure_line_up_on_workers(g, kind):
    g = awkward(g, kind)
    weight = g.new_ep("double", vals=np.random.default_rng(0).random(g.num_edges()))
    array = weight.a.copy()
    g.vp["name"] = g.new_vp("string", vals=[str(k * k) for k in range(40)])
    g.ep["kind"] = g.new_ep("string", vals=["x" * (k % 5) for k in range(g.num_edges())])

    def statistic(graph, sign):
        print("this must not disturb the replies")
        by_edge = sum(sign[e] * (int(graph.vp.name[e.source()]) + len(graph.ep.kind[e])) for e in graph.edges())
        return by_edge + sign.a @ array + sign.fa @ weight.fa + gs.census(graph, weight).sum()

    here, there = (gs.null_test(g, statistic, n_samples=8, rng=0, n_jobs=n).samples for n in (1, 2))
    assert here.equals(there)


def test_dask_gets_the_graph_once_a_worker(g, client, tmp_path):
    log = tmp_path / "arrivals"

    def arrive():
        with log.open("a") as file:
            print(os.getpid(), file=file)
        return gs.triangle_balance

    class Statistic:
        def __call__(self, _, sign):
            return gs.triangle_balance(_, sign)

        def __reduce__(self):
            return arrive, ()

    sizes = []

    class Watched:
        _client = client

        def submit(self, function, token, payload, *span):
            sizes.append(len(payload or b""))
            return client.get_executor(pure=False).submit(function, token, payload, *span)

    gs.null_test(g, Statistic(), null="rewire", n_samples=60, rng=0, executor=Watched())
    arrivals = log.read_text().split()
    assert 1 <= len(arrivals) == len(set(arrivals)) <= 2
    assert len(sizes) > 4
    assert not any(sizes)


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import gt_signed as gs, os\n"
        "print('started')\n"
        "def pid(g, sign): return os.getpid()\n"
        "pids = gs.null_test(gs.edge_copying(50, rng=0), pid, null='rewire', n_samples=20, n_jobs=2).samples\n"
        "print(pids.nunique(), os.getpid() in set(pids))\n"
    )
    assert (
        subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
        == "started\n2 False\n"
    )


@pytest.mark.parametrize("where", ["processes", "dask"])
def test_a_dead_worker_is_an_error_that_keeps_the_finished_samples(g, client, tmp_path, where):
    poison, here = tmp_path / "poison", os.getpid()
    options = {"n_samples": 60, "rng": 0}
    fatal = gs.null_test(g, lambda _, s: s.a @ np.arange(len(s.a)) ** 2, **options).samples

    def statistic(_, sign):
        value = sign.a @ np.arange(len(sign.a)) ** 2
        if value == fatal[50] and os.getpid() != here and poison.exists():
            os.kill(os.getpid(), signal.SIGKILL)
        return value

    poison.touch()
    options |= {"checkpoint": tmp_path / "run.npz"}
    with pytest.raises(gs.WorkerError, match="worker died.*resume") as caught:
        gs.null_test(g, statistic, **options, **({"n_jobs": 2} if where == "processes" else {"executor": client}))
    kept = caught.value.samples.iloc[:, 0]
    assert 0 < len(kept) < 60
    assert kept.tolist() == fatal[kept.index].tolist()
    poison.unlink()
    assert gs.null_test(g, statistic, **options).samples.tolist() == fatal.tolist()
    client.wait_for_workers(2)


def test_a_statistic_from_a_module_that_workers_cannot_import(g, tmp_path, monkeypatch):
    (tmp_path / "far.py").write_text("def total(g, sign): return sign.a.sum()")
    spec = importlib.util.spec_from_file_location("far", tmp_path / "far.py")
    monkeypatch.setitem(sys.modules, "far", far := importlib.util.module_from_spec(spec))
    spec.loader.exec_module(far)
    here, there = (gs.null_test(g, far.total, n_samples=8, rng=0, n_jobs=n).samples for n in (1, 2))
    assert here.equals(there)


@pytest.mark.parametrize("sent", [b"", pickle.dumps(bytes(1000))[:100]], ids=["nothing", "half a job"])
def test_a_worker_whose_caller_goes_away_ends_quietly(sent, capfd):
    process = start_worker()
    process.communicate(sent)
    assert (process.returncode, capfd.readouterr().err) == (0, "")


def test_a_workers_exception_reaches_the_caller(g):
    here = os.getpid()
    with pytest.raises(ZeroDivisionError) as caught:
        gs.null_test(g, lambda *_: 1 / (os.getpid() == here), n_samples=4, n_jobs=2)
    assert "in <lambda>" in str(caught.value.__cause__)


def test_what_cannot_be_sent_names_the_cure(g):
    lock = threading.Lock()
    with pytest.raises(Exception, match="n_jobs=1"):
        gs.null_test(g, lambda _, s: lock.locked() + s.a[0], n_samples=4, n_jobs=2)
