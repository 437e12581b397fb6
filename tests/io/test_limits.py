"""Small files that ask for a great deal. They are read in another process, under a cap on memory and on time."""

import gzip
import io
import json
import subprocess
import sys

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import gt_signed as gs
from gt_signed._cli.main import main

N = 19_000_000
DEEP = 30_000
MTX = "%%MatrixMarket matrix coordinate real general\n{n} {n} 2\n1 2 1\n2 3 -1\n"
GML = "graph [ node [ id 1 {extra} ] node [ id 2 ] edge [ source 1 target 2 sign -1 ] ]"
GRAPHML = (
    '<graphml><key id="s" for="all" attr.name="sign" attr.type="int"/><graph parse.nodeids="canonical">'
    '<node id="n0">{extra}</node><node id="n{n}"/><edge source="n0" target="n{n}"><data key="s">-1</data></edge>'
    "</graph></graphml>"
)

# The caps are set once everything is imported, so they are what reading may add: 500 MB and 30 s of work.
CAPPED = """
import json, resource, sys
import psutil
import gt_signed as gs, scipy.io, networkx
memory = psutil.Process().memory_info().vms + 500 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
seconds = int(resource.getrusage(resource.RUSAGE_SELF).ru_utime) + 30
resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
answers = {}
for path in sys.argv[2:]:
    try:
        answers[path] = str(gs.read(path, **json.loads(sys.argv[1])).num_vertices())
    except (ValueError, MemoryError) as error:
        answers[path] = f"{type(error).__name__}: {error}"
print(json.dumps(answers))
"""


def read_capped(folder, files, **options):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    command = [sys.executable, "-c", CAPPED, json.dumps(options), *files]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def written(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


@pytest.mark.slow
def test_a_small_file_that_declares_millions_of_vertices_is_refused_at_once(tmp_path):
    matrix = scipy.sparse.coo_matrix(([1.0, -1.0], ([0, 1], [1, 2])), shape=(N, N))
    opening = "⛾ gt\x01\x00".encode() + bytes(9)
    files = {
        "mtx": MTX.format(n=N),
        "pajek": f"*Vertices {N}\n*Edges\n1 2 1\n2 3 -1\n",
        "dl": f"dl n={N} format=edgelist1\ndata:\n1 2 1\n2 3 -1\n",
        "graphml": GRAPHML.format(n=N - 1, extra=""),
        "npz": written(lambda file: scipy.sparse.save_npz(file, matrix)),
        "mat": written(lambda file: scipy.io.savemat(file, {"ties": matrix}, do_compression=True)),
        "gt": gzip.compress(opening + N.to_bytes(8, "little") + bytes(8 * N + 8)),
    }
    for name, answer in read_capped(tmp_path, files).items():
        assert f"OverLimitError: {name}: It declares 19,000,000 vertices in only" in answer
        assert "pass max_vertices=19000001" in answer


@pytest.mark.slow
def test_the_advice_reads_such_a_file(read):
    content = MTX.format(n=1_100_000)
    with pytest.raises(ValueError, match="max_vertices=1100001"):
        read(content)
    assert read(content, max_vertices=1_100_001).num_vertices() == 1_100_000
    assert read(MTX.format(n=50_000)).num_vertices() == 50_000


@pytest.mark.slow
def test_running_out_of_memory_while_reading_names_the_file_and_a_cure(tmp_path):
    answer = read_capped(tmp_path, {"mtx": MTX.format(n=N)}, max_vertices=N)["mtx"]
    assert answer.startswith("TooLargeToRead: mtx: Out of memory")
    assert "machine with more memory" in answer


def test_the_command_gives_advice_when_numpy_runs_out_of_memory(monkeypatch, capsys):
    monkeypatch.setattr("gt_signed._cli.report.edge_copying", lambda *_, **__: np.zeros(2**57))
    assert main(["report", "--demo"]) == 1
    said = capsys.readouterr().err
    assert "Out of memory (Unable to allocate" in said
    assert "Use fewer --jobs" in said


@pytest.mark.slow
def test_deep_nesting_is_refused_and_crashes_nothing(tmp_path):
    lists = "a [ " * DEEP + "b 1 " + "] " * DEEP
    elements = "<a>" * DEEP + "</a>" * DEEP
    files = {
        "gml": GML.format(extra=lists),
        "gml, never closed": GML.format(extra="a [ " * DEEP),
        "gml, between quotation marks in strings": GML.format(extra=f'label "a\\"" {lists} note "\\""'),
        "graphml": GRAPHML.format(n=1, extra=elements),
        "gexf": f'<gexf><graph><nodes><node id="1">{elements}</node></nodes></graph></gexf>',
    }
    for name, answer in read_capped(tmp_path, files).items():
        assert answer.startswith("ValueError"), name
        assert "to a depth of" in answer, name


def test_brackets_in_names_are_no_nesting(tmp_path):
    (tmp_path / "ties.gml").write_text(GML.format(extra=f'label "{"[" * DEEP}"'))
    assert gs.read(tmp_path / "ties.gml").num_edges() == 1
