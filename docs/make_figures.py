"""Redraw the manual's figures, but for those of `gt-signed reproduce`: python docs/make_figures.py"""

from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.offsetbox import AnnotationBbox

import gt_signed as gs
from gt_signed._draw.glyphs import glyph
from gt_signed._graphlets import catalogue


def save(ax: plt.Axes, name: str) -> None:
    ax.figure.savefig(Path(__file__).parent / "figures" / f"{name}.png", dpi=110)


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
save(patterns(), "patterns")

ties = gs.to_pandas(gs.edge_copying(1000, rng=0))
ties.loc[len(ties)] = [1, 0, -1]
g = gs.simplify(gs.from_pandas(ties))
save(gs.significance(g, null="exact_stp", rng=0).plot(patterns=["triangle", "square"]), "tutorial")

congress = gs.simplify(gs.datasets.load("congress"))
save(gs.null_test(congress, gs.triangle_balance, null="exact_stp", rng=0).plot(), "histogram")
save(gs.local_balance(congress).plot(), "local")
state = gs.fit_blocks(congress, rng=0)
save(gs.plot_network(congress, vertex_fill_color=state.get_blocks()), "blocks-network")
save(gs.plot_block_signs(gs.block_signs(congress, state)), "blocks-signs")

save(gs.triad_significance(gs.simplify(gs.datasets.load("bitcoin_alpha"), directed=True), rng=0).plot(), "triads")
