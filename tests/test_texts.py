"""A few whole texts, which have been read and found right. The other tests ask for outcomes, codes and numbers.

After a change of wording, write them anew and read the difference:

    PYTHONPATH=. scripts/python test tests/test_texts.py && git diff tests/texts
"""

import html
import re
import textwrap
import warnings
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from graphs import factions, random_arcs, random_graph, rows_of, signed, with_weights

import gt_signed as gs
from benchmarks import rivals, truths
from benchmarks.correlations import groups_beneath_a_factor

FOLDER = Path(__file__).parent / "texts"
FEW = {"n_samples": 99, "rng": 0}


def random(seed=0):
    return np.random.default_rng(seed)


def page(report):
    """Return the words of a report's page, with a line for each row of a table and without the versions."""
    with patch("gt_signed._draw.page._figure", lambda figure: f"<p>[{figure.caption} | {figure.alt}]</p>"):
        body = report._repr_html_()
    body = re.sub(r"<style>.*?</style>|<svg.*?</svg>|<details>.*?</details>", "", body, flags=re.DOTALL)
    body = re.sub(r"We used gt_signed .*?(?=</p>)", "(versions)", " ".join(body.split()))
    lines = re.split(r"</(?:p|h1|h2|tr)>", body.replace("<h2>", "<h2>## "))
    words = [" ".join(html.unescape(re.sub(r"<.*?>", " ", line)).split()) for line in lines]
    return "\n".join(textwrap.fill(line, 120, subsequent_indent="    ") for line in words if line)


def last_paragraph(result):
    return str(result).split("\n\n")[-1]


def report(g, **options):
    with patch("gt_signed._report.chapters.frustration.SOLVER_SECONDS", 0):  # A clock must decide no word.
        return gs.report(g, **FEW | options)


def ratings():
    """Two camps, with direction, weights and times."""
    arcs = rows_of(random_arcs(24, 0.6, 0))
    flipped = random().random(len(arcs)) < 0.05
    g = signed([(u, v, (-1) ** (u + v + flip)) for (u, v, _), flip in zip(arcs, flipped, strict=True)], directed=True)
    g.ep["time"] = g.new_ep("double", vals=random().permutation(len(arcs)))
    return with_weights(g, random().integers(1, 4, len(arcs)))


def parts(column, flipped):
    rows = [
        (f"{chr(97 + u)}{k if column == 'room' else ''}", f"{chr(97 + v)}{k if column == 'room' else ''}", s, 2001 + k)
        for k, share in enumerate(flipped)
        for u, v, s in rows_of(factions(18, 2, 0.7, share, k))
    ]
    return gs.from_pandas(pd.DataFrame(rows, columns=["source", "target", "sign", column]), keep=column)


def votes():
    matrix = np.outer(np.resize([1, -1], 12), np.resize([1, -1, -1], 9))
    matrix[3, 4] *= -1
    return gs.from_adjacency(matrix, two_mode=True)


def former_allies():
    rows = rows_of(factions(20, 2, 0.6, 0, 0))
    return signed(rows + [(v, u, 1) for u, v, s in rows[8:] if s < 0], directed=True)


def reports():
    ties = ratings()
    yield "ratings, on the screen", report(ties)
    yield "ratings, on the page", page(report(ties))
    yield "waves, on the page", page(report(parts("year", [0.5, 0.2, 0.02])))
    yield "classrooms", report(parts("room", [0.1, 0.1, 0.5]), by="room")
    yield "votes", report(votes())
    yield "coin flips that are events, on the page", page(report(truths.events(random()), conflicts="sum"))
    parties = rivals.parties(random(), n=60, density=0.4, n_parties=2)
    yield "parties, on the page", page(report(parties, controls="party"))
    yield "twins", report(rivals.with_twins(random(), n_tripled=20))
    yield "troublemakers", report(truths.troublemakers(random()))
    yield "the opposite of balance", report(factions(30, 2, 0.5, 0.95, 0))
    yield "foes who were allies", report(former_allies())
    yield "the same, cleaned before", report(gs.simplify(former_allies()))
    yield "signs of correlations", report(gs.from_adjacency(np.corrcoef(random().normal(size=(12, 8)))))
    yield "too few samples", report(truths.ratings(random(), rank=1.5), n_samples=18)


def single_tests():
    camps = factions(30, 2, 0.5, 0.1, 0)
    halves = camps.new_vp("int", vals=np.arange(30) // 15)
    yield "balance beyond blocks", gs.balance_test(camps, null=gs.ExactSTP(camps, blocks=halves), **FEW)
    yield "no balance", gs.balance_test(random_graph(30, 0.4, 0), **FEW)
    yield "a census of five camps", gs.significance(factions(60, 5, 0.5, 0.1, 0), null="exact_stp", max_size=3, **FEW)
    yield "a census that only describes", gs.significance(camps, null="stp", max_size=3, **FEW)
    yield "a census without triangles", last_paragraph(gs.significance(gs.simplify(votes()), null="exact_stp", **FEW))
    yield (
        "a census that is forced",
        gs.significance(random_graph(6, 1.1, 0, positive=1), null="exact_stp", max_size=3, **FEW),
    )
    yield "networks", gs.compare_networks({"camps": camps, "pair": signed([(0, 1, 1)]), "none": None}, **FEW)

    copying = truths.growing_by_copying(random(), flipped=0)
    yield "closure", gs.closure_test(copying, **FEW)
    yield "closure that only describes", gs.closure_test(copying, null="stp", **FEW)
    copying.ep.time.a = 7
    yield "closure without an order", gs.closure_test(copying, **FEW)
    yield "status", gs.status_test(truths.ratings(random(), rank=1.5), **FEW)
    yield "status in a survey", gs.status_test(truths.classrooms(random(), tilt=0.8), **FEW)
    yield "triads without a triangle", gs.triad_significance(signed([(0, 1, 1), (1, 2, -1)], directed=True), **FEW)

    noise = random().normal(size=(60, 12))
    two_camps = noise + random(1).normal(size=(60, 1)) * np.resize([0.8, -0.8], 12)
    yield "correlations", gs.correlation_test(two_camps, threshold=0.1, **FEW)
    yield "independent observations", gs.correlation_test(noise[:, :10], independent=True, **FEW)
    yield (
        "a matrix without triangles",
        gs.correlation_test(np.corrcoef(noise.T), n_observations=60, threshold=0.9, **FEW),
    )
    yield "groups beneath a factor", gs.correlation_test(groups_beneath_a_factor(random()), **FEW)


def descriptions():
    g = factions(24, 3, 0.7, 0.02, 0)
    two_rooms = signed(rows_of(g) + [(u + 24, v + 24, s) for u, v, s in rows_of(g)])
    yield "camps", gs.find_camps(g)
    yield "camps in two components", gs.find_camps(two_rooms)
    yield "frustration out of time", gs.frustration(random_graph(30, 0.5, 0), time_limit=0, prove=False)
    yield "polarization", gs.polarization(g)
    foes = signed([(0, 1, -1), (1, 2, -1), (2, 0, -1)])
    yield "the strong rule", gs.local_balance(foes)
    yield "the weak rule", gs.local_balance(foes, weak=True)


def text_of(examples):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return "".join(f"======== {title}\n{result}\n\n" for title, result in examples())


EXAMPLES = [reports, single_tests, descriptions]


@pytest.mark.slow
@pytest.mark.parametrize("examples", EXAMPLES)
def test_the_text_is_the_one_that_was_read(examples):
    assert text_of(examples).splitlines() == (FOLDER / f"{examples.__name__}.txt").read_text("utf-8").splitlines()


if __name__ == "__main__":
    for each in EXAMPLES:
        (FOLDER / f"{each.__name__}.txt").write_text(text_of(each), "utf-8")
