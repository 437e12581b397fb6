"""The first screen of the page, and the files and columns that go into a paper."""

import re
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView
from graphs import factions, random_graph, rows_of, signed

import gt_signed as gs
from benchmarks import truths
from gt_signed._base import cautions
from gt_signed._base.cautions import weighed
from gt_signed._base.latex import table_latex
from gt_signed._base.notes import Note
from gt_signed._base.text import cells_as_text
from gt_signed._cli.main import main
from gt_signed._graph.describe import has_troublemakers
from gt_signed._graph.guard import checked
from gt_signed._report.chapters import picture

FEW = {"n_samples": 39, "rng": 0}
ODD = ["=1+1", r"\input{x}", "$a_b^$ & 5%", "<b>"]


@pytest.fixture(scope="module")
def named():
    g = factions(14, 2, 0.7, 0.08, 0)
    g.vp["name"] = g.new_vp("string", vals=[*ODD, *map(str, range(4, 14))])
    return gs.report(g, **FEW)


def test_cautions_are_chosen_by_whether_they_could_change_the_answer():
    codes = ["stray_triangles", "low_ess", "reading", "reading", "given_periods", "twins"]
    notes = [Note(code, f"{code} {k}") for k, code in enumerate(codes)]
    beside, others = weighed(notes, is_finding=True)
    assert beside == ["twins 5", "reading 2", "given_periods 4"]
    assert others == ["stray_triangles 0", "low_ess 1", "reading 3"]
    assert weighed(notes, is_finding=False)[0] == ["twins 5", "reading 2", "low_ess 1"]


def test_every_ranked_code_belongs_to_a_note():
    """A note whose code was renamed would otherwise rank last, and nothing would show it."""
    source = "".join(path.read_text(encoding="utf-8") for path in Path(gs.__file__).parent.rglob("*.py"))
    made = set(re.findall(r'(?:Note|warned)\(\s*"(\w+)"', source))
    made |= set(re.findall(r'^[A-Z_]+ = "(\w+)"', source, re.MULTILINE))  # Codes that other modules ask for.
    ranked = {*cautions._BY_GRAVITY, *cautions._AGAINST_A_FINDING, *cautions._HARMLESS}
    assert ranked - made == set()


@pytest.mark.slow
def test_the_first_screen_has_the_forest_and_the_picture_and_no_figure_comes_twice(named):
    page = named._repr_html_()
    first_screen = page.split('<details class="part">')[0]
    forest, drawing = re.findall('<img alt="([^"]*)"', first_screen)
    assert "choices of controls" in forest
    assert "14 vertices" in drawing
    everything = re.findall('<img alt="([^"]*)"', page)
    assert len(set(everything)) == len(everything) > 4
    assert " open" not in "".join(re.findall("<details[^>]*>", page))


@pytest.mark.slow
def test_cautions_that_have_no_room_stand_under_the_notes(named):
    page = named._page
    crowded = type(page)(page.title, page.answer, page.sections, [Note("reading", f"NOTE{k}") for k in range(5)])
    first_screen, rest = crowded.html.split('<details class="part">', 1)
    assert [f"NOTE{k}" in first_screen for k in range(5)] == [True] * 3 + [False] * 2
    assert re.search("<h2>Notes</h2></summary><p>NOTE3</p><p>NOTE4</p>", rest)
    assert all(str(crowded).count(f"NOTE{k}") == 1 for k in range(5))


@pytest.mark.slow
def test_the_matrix_stands_in_where_graph_tool_cannot_draw(monkeypatch):
    def cannot(*_, **__):
        raise ImportError

    monkeypatch.setattr(picture, "plot_network", cannot)
    page = gs.report(factions(12, 2, 0.8, 0, 0), **FEW)._repr_html_()
    assert 'alt="A matrix of 12 vertices' in page
    assert "could not be drawn" not in page


@pytest.mark.slow
def test_the_export_has_every_table_and_figure_and_names_stay_text(named, tmp_path):
    named.export(tmp_path)
    page = named._repr_html_()
    counts = {suffix: len(list(tmp_path.glob(f"*-*.{suffix}"))) for suffix in ("csv", "tex", "svg", "pdf")}
    n_tables, n_figures = page.count("<table"), page.count("<img")
    assert counts == {"csv": n_tables, "tex": n_tables, "svg": n_figures, "pdf": n_figures}
    assert all(path.read_bytes().startswith(b"%PDF") for path in tmp_path.glob("*.pdf"))
    assert all(ElementTree.parse(path).getroot().tag.endswith("svg") for path in tmp_path.glob("*.svg"))
    contents = (tmp_path / "contents.txt").read_text("utf-8")
    assert all(path.stem in contents for path in tmp_path.iterdir() if path.name != "contents.txt")
    assert "seed 0" in (tmp_path / "methods.txt").read_text("utf-8")

    vertices = pd.read_csv(tmp_path / "vertices.csv")
    assert vertices["name"][:4].tolist() == ["'=1+1", *ODD[1:]]
    assert np.allclose(vertices["coefficient_share"], named.vertices["coefficient_share"])
    assert pd.read_csv(tmp_path / "effects.csv")["coefficient"][0] == pytest.approx(named.balance.coefficient)
    latex = "".join(path.read_text("utf-8") for path in tmp_path.glob("*.tex"))
    assert r"\textbackslash{}input\{x\}" in latex
    assert r"\input" not in latex


@pytest.mark.slow
def test_a_second_export_leaves_nothing_of_the_first_and_all_else(named, tmp_path, capsys):
    named.export(tmp_path / "paper")
    (tmp_path / "paper" / "table-99-mine.tex").write_text("mine")
    gs.to_pandas(random_graph(14, 0.6, 0)).to_csv(tmp_path / "coins.csv", index=False)
    command = ["report", str(tmp_path / "coins.csv"), "-n", "39", "--seed", "0", "--export"]
    for folder in ("paper", "alone"):
        assert main([*command, str(tmp_path / folder)]) == 0
    paper, alone = ({path.name for path in (tmp_path / folder).iterdir()} for folder in ("paper", "alone"))
    assert paper == {*alone, "table-99-mine.tex"}
    assert main([*command, str(tmp_path / "coins.csv")]) != 0
    assert "--export takes a folder" in capsys.readouterr().err


def test_a_table_in_latex():
    index = pd.Index(["triangle:+--", "[a]_#"], name="pattern")
    table = pd.DataFrame({"z": [-2.04, 3.0], "share": ["5%", "-"], "name": ["a<b", '"!`']}, index)
    assert table_latex(table).splitlines() == [
        r"\begin{tabular}{lrrl}",
        r"\hline",
        r"pattern & z & share & name \\",
        r"\hline",
        r"triangle:+-{}- & $-$2.0 & 5\% & a\textless{}b \\",
        r'{[}a]\_\# & +3.0 & - & \texttt{"}!\textasciigrave{} \\',
        r"\hline",
        r"\end{tabular}",
    ]


def test_coefficients_keep_their_two_places_in_a_table():
    table = pd.DataFrame({"coefficient": [0.6, 1.0, 0.1234], "low": [-0.0, 0.41, np.nan], "mean": [0.6, 1.0, 2.0]})
    assert cells_as_text(table).to_numpy().tolist() == [
        ["0.60", "0.00", "0.6"],
        ["1.00", "0.41", "1"],
        ["0.1234", "-", "2"],
    ]


@pytest.mark.slow
def test_each_vertexs_share_in_the_coefficient_equals_brute_force():
    g = factions(15, 2, 0.7, 0.15, 1)
    view = GraphView(g, vfilt=np.arange(15) != 3)
    result = gs.report(view, controls=False, **FEW)
    model = gs.STP(view)
    residual = {
        frozenset((int(e.source()), int(e.target()))): view.ep.sign[e] - (2 * model.probability[e] - 1)
        for e in view.edges()
    }
    products = {
        trio: np.prod([residual[frozenset(pair)] for pair in combinations(trio, 2)])
        for trio in combinations(view.get_vertices().tolist(), 3)
        if all(frozenset(pair) in residual for pair in combinations(trio, 2))
    }
    total = sum(map(abs, products.values()))
    raw, value = sum(products.values()) / total, result.balance.coefficient
    centre = (raw - value) / (1 - value)
    table = result.vertices
    for vertex, share in table["coefficient_share"].items():
        own = sum(product - centre * abs(product) for trio, product in products.items() if vertex in trio)
        assert share == pytest.approx(own / (3 * total * (1 - centre)), abs=1e-6)
    assert table["coefficient_share"].sum() == pytest.approx(value)

    local = gs.local_balance(view)
    assert table["unbalanced"].tolist() == local.vertex_unbalanced.fa.tolist()
    assert np.allclose(table["local_balance"], table["balanced"] / (table["balanced"] + table["unbalanced"]))


@pytest.mark.slow
def test_friendliness_finds_the_vertex_that_nobody_likes():
    g = signed([(u, v, -1 if 0 in (u, v) else sign) for u, v, sign in rows_of(random_graph(20, 0.7, 0, 0.8))], n=21)
    friendliness = gs.report(g, **FEW).vertex_map("friendliness").a
    assert np.nanargmin(friendliness) == 0
    assert np.isnan(friendliness[20])
    assert abs(np.nanmean(friendliness)) < 0.01


def test_troublemakers_are_named_only_where_there_are_some():
    assert has_troublemakers(checked(truths.troublemakers(np.random.default_rng(0)), None))
    assert sum(has_troublemakers(checked(random_graph(40, 0.3, seed), None)) for seed in range(40)) <= 2
