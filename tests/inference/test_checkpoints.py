import errno
import itertools
import signal
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pandas as pd
import pytest
from graphs import factions

import gt_signed as gs


def finished(path):
    with np.load(path) as saved:
        return int(saved["done"].sum())


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
@pytest.mark.parametrize(("null", "n_samples"), [("rewire", 400), ("exact_stp", 5000)])
def test_a_run_that_is_killed_and_resumed_equals_an_unbroken_one(tmp_path, stop, null, n_samples):
    path = tmp_path / "run.npz"
    options = {"null": null, "n_samples": n_samples, "checkpoint": str(path)}
    call = f"gs.significance(gs.edge_copying(1500, rng=0), n_jobs=2, **{options})"
    start = "import signal, gt_signed as gs; signal.signal(signal.SIGINT, signal.default_int_handler)"
    with subprocess.Popen([sys.executable, "-c", f"{start}; {call}"], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (path.exists() and finished(path)):
            time.sleep(0.02)
        process.send_signal(stop)
    assert 0 < finished(path) < n_samples

    g = gs.edge_copying(1500, rng=0)
    resumed = gs.significance(g, **options)  # No seed: the checkpoint has it.
    unbroken = gs.significance(g, null=null, n_samples=n_samples, rng=resumed.seed)
    assert resumed.samples.equals(unbroken.samples)
    pd.testing.assert_frame_equal(resumed.table, unbroken.table, check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize(("null", "few", "more"), [("stp", 530, 1100), ("exact_stp", 70, 200), ("rewire", 3, 7)])
def test_a_checkpoint_extends_to_more_samples(tmp_path, null, few, more):
    g = factions(20, 2, 0.4, 0.2, 0)
    for name, test in (
        ("census", gs.significance),
        ("statistic", partial(gs.null_test, statistic=gs.triangle_balance)),
    ):
        seed = test(g, null=null, n_samples=few, checkpoint=tmp_path / name).seed
        longer = test(g, null=null, n_samples=more, checkpoint=tmp_path / name)
        assert longer.samples.equals(test(g, null=null, n_samples=more, rng=seed).samples)
        assert finished(tmp_path / name) == more


def test_finished_samples_are_not_drawn_again(tmp_path):
    g, calls = factions(20, 2, 0.4, 0.2, 0), []

    def statistic(_, sign):
        calls.append(1)
        return sign.a.sum()

    for _ in range(2):
        gs.null_test(g, statistic, n_samples=10, n_jobs=1, checkpoint=tmp_path / "run")
    assert len(calls) == 2 + 10


def test_another_graph_or_other_settings_are_refused_and_the_file_is_kept(tmp_path):
    g, path = factions(20, 2, 0.4, 0.2, 0), tmp_path / "run.npz"
    options = {"null": "rewire", "n_samples": 5, "rng": 0, "checkpoint": path}
    gs.significance(g, **options)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="another graph"):
        gs.significance(factions(20, 2, 0.4, 0.3, 0), **options)
    for change in (
        {"rng": 1},
        {"n_samples": 4},
        {"induced": False},
        {"max_size": 3},
        {"null": "stp"},
        {"null": gs.Rewire(g, n_iter=5)},
    ):
        with pytest.raises(ValueError, match="other settings"):
            gs.significance(g, **options | change)
    with pytest.raises(ValueError, match="other settings"):
        gs.null_test(g, gs.triangle_balance, **options)
    assert path.read_bytes() == before


def test_other_blocks_and_another_statistic_are_refused(tmp_path):
    g = factions(20, 2, 0.4, 0.2, 0)
    options = {"n_samples": 5, "rng": 0, "checkpoint": tmp_path / "run", "null": gs.STP(g, blocks="faction")}
    gs.null_test(g, lambda _, s: s.a.sum(), **options)
    with pytest.raises(ValueError, match="statistic's code"):
        gs.null_test(g, lambda _, s: s.a.sum() * s.a[0] * g.ep.sign.a[0], **options)
    with pytest.raises(ValueError, match="blocks"):
        gs.null_test(
            g, lambda _, s: s.a.sum(), **options | {"null": gs.STP(g, blocks=g.new_vp("int", vals=np.arange(20) // 10))}
        )


def test_a_file_that_is_no_checkpoint_is_never_overwritten(tmp_path):
    path = tmp_path / "thesis.txt"
    path.write_text("chapter 1")
    with pytest.raises(ValueError, match="not a gt_signed checkpoint"):
        gs.significance(factions(9, 2, 0.4, 0, 0), checkpoint=path)
    assert path.read_text() == "chapter 1"


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    result, path = gs.significance(factions(9, 2, 0.4, 0, 0), n_samples=2), tmp_path / "result.json"
    path.write_text("old")

    def full(_):
        raise OSError("disk full")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="disk full"):
        result.save(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("result.json", "old")]


@pytest.mark.slow
@pytest.mark.parametrize("n_good_writes", [0, 1, 2])
def test_a_full_disk_is_one_warning_and_the_run_finishes(tmp_path, monkeypatch, n_good_writes):
    g = factions(20, 2, 0.4, 0.1, 0)
    options = {"null": "rewire", "n_samples": 30, "rng": 0, "n_jobs": 1}
    writes = itertools.count()

    def sync_until_full(_):
        if next(writes) >= n_good_writes:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.warns(RuntimeWarning, match="run.npz.*No space left") as caught:
        patch.setattr("os.fsync", sync_until_full)
        result = gs.significance(g, checkpoint=tmp_path / "run.npz", **options)
    assert len(caught) == 1
    assert result.samples.equals(gs.significance(g, **options).samples)
    assert gs.significance(g, checkpoint=tmp_path / "run.npz", **options).samples.equals(result.samples)


def test_a_checkpoint_in_no_folder_is_an_error_before_any_work(tmp_path):
    with pytest.raises(FileNotFoundError, match="Create it first"):
        gs.significance(factions(9, 2, 0.4, 0, 0), n_samples=2, checkpoint=tmp_path / "absent" / "run.npz")
