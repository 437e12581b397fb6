"""Redraw the manual's figures, but for those of `gt-signed reproduce`: python docs/make_figures.py"""

import os
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from graph_tool import Graph, load_graph
from matplotlib.offsetbox import AnnotationBbox

import gt_signed as gs
from gt_signed._draw.coefficients import draw_forest
from gt_signed._draw.glyphs import glyph
from gt_signed._draw.style import LINES
from gt_signed._graphlets import catalogue

FIGURES = Path(__file__).parent / "figures"
DATA = Path(__file__).parent / "data"


def save(ax: plt.Axes, name: str) -> None:
    ax.figure.savefig(FIGURES / f"{name}.png", dpi=110)


def photograph(report: gs.Report, name: str, height: int) -> None:
    """Save the top of a report's page, as Chromium shows it."""
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "report.html"
        report.save(page)
        flags = ["--headless", "--hide-scrollbars", f"--user-data-dir={folder}", f"--window-size=880,{height}"]
        flags += ["--disable-background-networking", f"--screenshot={FIGURES / name}.png"]
        if os.getuid() == 0:
            flags.append("--no-sandbox")
        subprocess.run(["chromium", *flags, page.as_uri()], check=True, capture_output=True)


def four_triangles() -> plt.Axes:
    words = {
        "+++": ("My friend's friend\nis my friend", "balanced"),
        "+--": ("My enemy's enemy\nis my friend", "balanced"),
        "++-": ("My friend's friend\nis my enemy", "not balanced"),
        "---": ("My enemy's enemy\nis my enemy", "not balanced"),
    }
    ax = plt.subplots(figsize=(7.6, 2.5), layout="constrained")[1]
    for x, (signs, (saying, judgement)) in enumerate(words.items()):
        ax.add_artist(AnnotationBbox(glyph(f"triangle:{signs}", 60), (x, 0.6), frameon=False)).set_in_layout(False)
        ax.text(x, 1, judgement, ha="center", va="top", weight="bold", size=11)
        ax.text(x, 0.28, saying, ha="center", va="top", size=11)
    keys = [plt.Line2D([], [], **LINES[sign]) for sign in "+-"]
    ax.legend(keys, ["friends", "enemies"], loc="upper center", bbox_to_anchor=(0.5, 0.05), ncol=2, frameon=False)
    ax.set_xlim(-0.5, 3.5)
    ax.set_axis_off()
    return ax


def patterns() -> plt.Axes:
    ax = plt.subplots(figsize=(11, 7), layout="constrained")[1]
    for row, shape in enumerate(catalogue.SHAPES):
        ax.text(-0.7, row, shape, ha="right", va="center", weight="bold")
        for column, pattern in enumerate(p for p in catalogue.patterns() if p.shape == shape):
            ax.add_artist(AnnotationBbox(glyph(pattern.name, 28), (column, row - 0.12), frameon=False))
            ax.text(column, row + 0.35, pattern.signs, ha="center", va="center", family="monospace")
            if not pattern.balanced:
                ax.add_patch(plt.Rectangle((column - 0.46, row - 0.47), 0.92, 0.94, color="#ececec", zorder=0))
    ax.set(xlim=(-1.8, 13.6), ylim=(7.6, -0.6))
    ax.set_axis_off()
    return ax


plt.switch_backend("agg")
save(four_triangles(), "balance")
save(patterns(), "patterns")

photograph(gs.report(gs.datasets.load("congress"), title="Mentions in Congress", rng=0), "congress", 895)
classrooms = gs.read(DATA / "classrooms.csv", midpoint=3, missing=9, keep="class")
photograph(gs.report(classrooms, by="class", title="classrooms.csv", rng=0), "page", 1020)
alliances = gs.read(DATA / "alliances.csv", positive="alliance", negative="dispute")
photograph(gs.report(alliances, title="alliances.csv", rng=0), "alliances", 1075)

g = gs.simplify(gs.from_pandas(gs.to_pandas(gs.edge_copying(1000, rng=0))))
save(gs.significance(g, null="exact_stp", rng=0).plot(patterns=["triangle", "square"]), "tutorial")


def two_camps(flipped: float, seed: int) -> Graph:
    camp = np.resize([1, -1], 60)
    luck = np.random.default_rng(seed).random((2, 60, 60))
    ties = np.triu(np.outer(camp, camp) * (luck[0] < 0.4) * np.where(luck[1] < flipped, -1, 1), 1)
    return gs.from_adjacency(ties + ties.T)


waves = {2001: two_camps(0.3, seed=1), 2002: two_camps(0.2, seed=2), 2005: two_camps(0.1, seed=3)}
save(gs.compare_networks(waves, max_size=3, rng=0).plot_effects(), "effects")

congress = gs.simplify(gs.datasets.load("congress"))
save(gs.null_test(congress, gs.triangle_balance, null="exact_stp", rng=0).plot(), "histogram")
save(gs.local_balance(congress).plot(), "local")

blocks = gs.find_blocks(load_graph(str(DATA / "assembly.gt")), "tone", nested=True, rng=0)
save(blocks.plot(), "blocks-signs")
save(blocks.plot_hierarchy(), "blocks-network")

random = np.random.default_rng(0)
party = np.arange(80) % 2
liking = random.logistic(size=(80, 80)) + np.where(party[:, None] == party, 1.5, -1.5)
ties = np.triu(np.sign(liking) * (random.random((80, 80)) < 0.4), 1)
g = gs.from_adjacency(ties + ties.T)
g.vp["party"] = g.new_vp("string", vals=np.array(["red", "blue"])[party])
g.vp["age"] = g.new_vp("double", vals=random.uniform(20, 70, 80))
effects = gs.report(g, controls=["party", "age"], rng=0).effects.filter(like="with ", axis=0)
save(draw_forest(effects[["coefficient", "low", "high"]], "triangles"), "controls")
save(gs.ControlledSTP(g, controls=["party", "age"]).plot(), "odds")

save(gs.circuit_test(gs.read(DATA / "regulation.csv", missing="dual"), rng=0).plot(), "circuits")

bitcoin = gs.datasets.load("bitcoin_alpha")
save(gs.triad_significance(gs.simplify(bitcoin, directed=True), rng=0).plot(), "triads")
save(gs.closure_test(gs.simplify(bitcoin, largest_component=False), rng=0).plot(), "closure")
