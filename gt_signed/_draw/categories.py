"""Colours and shapes for values that are categories, such as parties."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .._base.ordering import in_natural_order
from .._base.text import shortened
from .._numerics.arrays import Array
from .style import INK, Axes, literal, pyplot

# No colour is blue or red, since those mean signs. Vertices get a shape too, so that nothing depends on colour alone.
_COLOURS = ("#e6ab02", "#464646", "#66c2a5", "#c2a5cf", "#1b7837", "#a6611a", "#762a83", "#b2df8a", "#f4e76e")
_SHAPES = {"circle": "o", "square": "s", "triangle": "^", "pentagon": "p"}  # graph-tool's name, and matplotlib's.
_OTHER_COLOUR = "#ffffff"
_NO_COLOUR = "#b8b8b8"
_LONGEST_LABEL = 24


class Categories(NamedTuple):
    """The entries of a legend. The last three fields have an item for each."""

    entry: Array  # The entry of each vertex or edge.
    labels: list[str]
    colours: list[str]
    shapes: list[str]

    def colour_rows(self) -> Array:
        """Return a row of red, green, blue and opacity for each vertex or edge."""
        from matplotlib.colors import to_rgba_array

        return np.asarray(to_rgba_array(self.colours)[self.entry])

    def shape_names(self) -> Array:
        return np.array(self.shapes, object)[self.entry]


def categories_of(texts: Array, of_edges: bool = False) -> Categories:
    """Give the commonest texts an entry each. The rest share one, and the empty text has its own."""
    counts = pd.Series(texts[texts != ""], dtype=object).value_counts().sort_index()
    shown = in_natural_order(list(counts.nlargest(len(_COLOURS)).index))
    entry = pd.Index(shown, dtype=object).get_indexer(texts)
    labels = [shortened(text, _LONGEST_LABEL) for text in shown]
    colours = list(_COLOURS[: len(shown)])
    shapes = [list(_SHAPES)[position % len(_SHAPES)] for position in range(len(shown))]

    leftovers = [
        ((entry < 0) & (texts != ""), f"{len(counts) - len(shown):,} more", "black" if of_edges else _OTHER_COLOUR),
        (texts == "", "no value", _NO_COLOUR),
    ]
    for is_in_it, label, colour in leftovers:
        if is_in_it.any():
            entry[is_in_it] = len(labels)
            labels.append(label)
            colours.append(colour)
            shapes.append("circle")
    return Categories(entry, labels, colours, shapes)


def add_legend(ax: Axes, of_vertices: Categories | None, of_edges: Categories | None, title: str) -> None:
    """Explain the categories beside the axes. A legend that is there already stays."""
    line = pyplot().Line2D
    keys = []
    labels = []
    if of_vertices is not None:
        look = {"linestyle": "none", "markersize": 9, "markeredgecolor": INK}
        for colour, shape in zip(of_vertices.colours, of_vertices.shapes, strict=True):
            keys.append(line([], [], marker=_SHAPES[shape], markerfacecolor=colour, **look))
        labels += of_vertices.labels
    if of_edges is not None:
        keys += [line([], [], color=colour, linewidth=2) for colour in of_edges.colours]
        labels += of_edges.labels

    earlier = ax.get_legend()
    if earlier is not None:
        ax.add_artist(earlier)
        earlier.set_clip_on(False)  # The layout makes no room for what is clipped to the axes.
    place = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
    # matplotlib leaves out an entry whose label starts with an underscore, so the texts are set afterwards.
    legend = ax.legend(keys, ["?"] * len(keys), title=literal(title) or None, **place)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(literal(label))
