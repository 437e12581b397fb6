"""The report's picture of the network: a drawing if it is small, and a matrix where a drawing would be a tangle."""

from functools import partial

import numpy as np
from graph_tool import Graph, GraphView

from ..._base.sections import Figure, Section
from ..._base.text import Parts, counted
from ..._camps.find_camps import Camps, in_divided_component
from ..._draw.matrix import MatrixAxis, cells_are_shared, draw_matrix
from ..._draw.network import name_tags, plot_network
from ..._draw.style import Axes
from ..._graph.edges import Edges
from ..._graph.guard import checked
from ..._graph.maps import vertex_map, vertex_values
from ..._numerics.arrays import Array, components
from ..study import NetworkChapter
from .balance import BalanceChapter
from .camps import TITLE, CampsChapter, named_camps

_MOST_DRAWN_VERTICES = 40
_MOST_DRAWN_EDGES = 120
_MOST_DRAWN_CAMPS = 5


class PictureChapter(NetworkChapter):
    name = "The picture"
    needs = (BalanceChapter, CampsChapter)

    def show(self) -> list[Section]:
        study = self.study
        why_no_camps: Parts = []
        if study.find(CampsChapter) is None:
            why_no_camps = ["No camps are named, as balance is not shown."]
            if CampsChapter(study).applies():
                why_no_camps = ["The search for camps was left out, as the notes say."]
        return [Section(title=TITLE, parts=why_no_camps, figures=[picture(study.labelled, named_camps(study))])]


def picture(g: Graph, named: Camps | None) -> Figure:
    """Return a figure of the largest component, or of the largest that has camps if any are `named`."""
    whole = checked(g, None)
    camp = np.zeros(whole.n, int) if named is None else vertex_values(g, whole, named.partition)
    is_shown = _largest_component(whole, camp)
    view = GraphView(g, vfilt=vertex_map(g, whole, is_shown, "bool"))
    edges = checked(view, None)
    camp = camp[is_shown]

    what = "The network"
    if edges.m < whole.m:
        what = "The largest connected part" if named is None else "The largest connected part that has camps"
    size = f"{counted(edges.n, 'vertex', 'vertices')} and {counted(edges.m, 'tie')}"
    if named is not None:
        size += f", in {camp.max() + 1} camps"

    is_small = edges.n <= _MOST_DRAWN_VERTICES and edges.m <= _MOST_DRAWN_EDGES
    if is_small and camp.max() < _MOST_DRAWN_CAMPS:
        return Figure(partial(_draw_network, view, edges, camp), f"{what}.", f"A drawing of {size}.")
    rows, columns = _matrix_axes(view, edges, camp)
    caption = f"{what} as a matrix. A cell shows the tie between its row and its column."
    if cells_are_shared(rows, columns):
        caption += " Several vertices share each row, so a cell mixes their ties."
    return Figure(partial(draw_matrix, edges, rows, columns), caption, f"A matrix of {size}, ordered {_order(camp)}.")


def _largest_component(edges: Edges, camp: Array) -> Array:
    component = components(edges.n, edges.u, edges.v)
    may_be_shown = in_divided_component(edges, camp) if camp.any() else np.ones(edges.n, bool)
    return component == np.bincount(component[may_be_shown]).argmax()


def _order(camp: Array) -> str:
    return "by camp" if camp.any() else "from the friendliest to the most hostile"


def _matrix_axes(g: Graph, edges: Edges, camp: Array) -> tuple[MatrixAxis, MatrixAxis]:
    """Order the vertices by camp, and within a camp by their share of negative ties. Two modes get an axis each."""
    degree = edges.degree()
    negative_share = edges.degree(edges.negative) / degree
    order = np.lexsort((degree, negative_share, camp))

    def axis(vertices: Array) -> MatrixAxis:
        return MatrixAxis(vertices, camp[vertices], f"{counted(len(vertices), 'vertex', 'vertices')}, {_order(camp)}")

    if "side" in g.vp:
        side = vertex_values(g, edges, g.vp["side"])
        is_first = side[order] == side.min()
        if len(np.unique(side)) == 2 and (side[edges.u] != side[edges.v]).all():
            return axis(order[is_first]), axis(order[~is_first])
    return axis(order), axis(order)


def _draw_network(g: Graph, edges: Edges, camp: Array) -> Axes:
    options = name_tags(g, edges)
    options["vertex_font_size"] = 34
    if camp.any():
        options["vertex_values"] = vertex_map(g, edges, "camp " + camp.astype(str).astype(object), "string")
    return plot_network(g, **options)
