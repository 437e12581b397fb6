"""Writing over a file keeps what its owner set, and a failure keeps the file."""

import os
import stat
import threading

import pytest
from graphs import factions

import gt_signed as gs
from gt_signed._base.files import replacing
from gt_signed._cli.main import main

G = factions(12, 2, 0.6, 0.1, 0)
WRITERS = {
    "result.json": lambda path: gs.significance(G, n_samples=2).save(path),
    "page.html": lambda path: gs.report(G, n_samples=20, rng=0).save(path),
    "drawing.pdf": lambda path: gs.plot_network(G, output=path),
}


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture
def analyze(tmp_path):
    gs.to_pandas(G).to_csv(tmp_path / "ties.csv", index=False)
    return lambda *flags: main(["analyze", str(tmp_path / "ties.csv"), "-n", "20", "--triangles", *map(str, flags)])


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITERS)
def test_a_private_file_behind_a_link_stays_so(tmp_path, name):
    (tmp_path / "vault").mkdir()
    real = tmp_path / "vault" / "real"
    real.write_text("old")
    real.chmod(0o600)
    (tmp_path / name).symlink_to("vault/real")
    WRITERS[name](tmp_path / name)
    assert (tmp_path / name).is_symlink()
    assert real.stat().st_size > 100
    assert mode_of(real) == 0o600
    assert list(real.parent.iterdir()) == [real]


@pytest.mark.parametrize(("flag", "name"), [("--out", "table.csv"), ("--plot", "figure.PNG"), ("--checkpoint", "run")])
def test_the_command_keeps_the_mode_and_refuses_a_read_only_file(tmp_path, analyze, capsys, flag, name):
    path = tmp_path / name
    path.touch(0o440)
    assert analyze(flag, path) == 1
    assert "read-only" in capsys.readouterr().err
    assert path.read_bytes() == b""

    path.chmod(0o640)
    assert analyze(flag, path) == 0
    assert path.stat().st_size > 100
    assert mode_of(path) == 0o640


def test_the_draft_is_never_more_open_than_the_file(tmp_path):
    path = tmp_path / "ties"
    path.touch(0o600)
    with replacing(path):
        assert [mode_of(each) for each in tmp_path.iterdir()] == [0o600, 0o600]


def test_a_new_file_has_the_usual_mode_and_may_have_the_longest_name(tmp_path):
    (tmp_path / "usual").touch()
    with replacing(tmp_path / ("x" * 255)):
        pass
    assert mode_of(tmp_path / ("x" * 255)) == mode_of(tmp_path / "usual")


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_the_owner_and_the_group_stay(tmp_path):
    path = tmp_path / "ties"
    path.touch()
    os.chown(path, 1234, 5678)
    with replacing(path):
        pass
    assert (path.stat().st_uid, path.stat().st_gid) == (1234, 5678)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    received = []
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()), daemon=True)
    reader.start()
    with replacing(pipe) as file:
        file.write(b"new")
    assert pipe.is_fifo()
    reader.join()
    assert received == [b"new"]


@pytest.mark.parametrize("name", ["figure.png", "figure.svg", "figure.pdf"])
def test_a_failed_plot_keeps_the_old_figure(tmp_path, analyze, monkeypatch, name):
    def savefig_that_fails_halfway(_figure, target, **_):
        if hasattr(target, "write"):
            target.write(b"half")
        else:
            target.write_bytes(b"half")
        raise ValueError("too large")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", savefig_that_fails_halfway)
    (tmp_path / name).write_text("old")
    assert analyze("--plot", tmp_path / name) == 1
    assert (tmp_path / name).read_text() == "old"
