"""A report as HTML that needs no network and no script."""

import base64
import html
import io
from collections.abc import Callable
from typing import Any

import numpy as np

from .._core.guard import checked
from .._core.maps import vertex_map
from .._core.text import as_html
from .._draw.network import name_tags, plot_network
from .._draw.style import pyplot
from .._inference.results import Comparison
from . import wording
from .study import Study

_STYLE = """
.gt-signed {font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 52rem; margin: auto;
  padding: 1rem; overflow-wrap: anywhere}
.gt-signed h1 {font-size: 1.5rem; line-height: 1.25}
.gt-signed h2 {font-size: 1.15rem; margin-top: 2.2rem; border-bottom: 1px solid #ccc}
.gt-signed .verdict {background: #f3f3f0; border-left: 4px solid #444; padding: 0.1rem 1rem}
.gt-signed .verdict p:first-child {font-size: 1.3rem; font-weight: 700; margin-bottom: 0}
.gt-signed table {display: block; overflow-x: auto; border-collapse: collapse; font-size: 0.88rem; margin: 1rem 0;
  font-variant-numeric: tabular-nums; overflow-wrap: normal;
  background: linear-gradient(#fff, #fff) right / 2rem 100% no-repeat local,
    linear-gradient(to left, #999, #fff0) right / 0.7rem 100% no-repeat}  /* A shadow shows that it scrolls. */
.gt-signed th, .gt-signed td {padding: 0.15rem 0.6rem; text-align: right; border-bottom: 1px solid #e4e4e4}
.gt-signed tbody th, .gt-signed th[colspan] {text-align: left; white-space: nowrap}
.gt-signed figure {margin: 1.2rem 0}
.gt-signed figure div {overflow-x: auto}
.gt-signed img {display: block; margin: auto; width: 100%}
.gt-signed figcaption {font-size: 0.88rem; color: #555}
@media (max-width: 34rem) {
  .gt-signed table {font-size: 0.7rem}
  .gt-signed th, .gt-signed td {padding: 0.15rem 0.25rem}
}
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_CAMP_COLOURS = np.array([(230, 171, 2), (70, 70, 70), (102, 194, 165), (194, 165, 207), (255, 255, 255)]) / 255
_BARS = (
    "A bar below zero is a pattern that is rarer than by chance, and the number on it is z. "
    "Blue solid ties are positive and red dashed ones negative."
)
_NAMES = (
    "A name gives the shape and then the sign of each tie: squareZ is a square with one diagonal, squareX has both, "
    "and a paw is a triangle with a tail. The mean is the count by chance, fold is observed over mean, and p_adj is "
    "the p-value after correction."
)


def document(title: str, content: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{html.escape(title)}</title></head>\n<body>{content}</body></html>\n"
    )


def content(found: Study, title: str, reading: str) -> str:
    try:
        pyplot()
        figures = _figures(found)
    except ImportError as error:
        figures = {"Figures": as_html([f"This report has no figures. {error}"])}
    sections = {
        "Notes": as_html(list(wording.notes(found))),
        "Figures": "",
        "The data": as_html([f"{reading} {wording.kept(found)}"]),
        "Patterns that hold": as_html([*wording.patterns(found), _NAMES]),
        "The exact test beside the paper's STP": as_html(wording.beside_plain(found)),
        "Camps": as_html(wording.camps(found)),
        "Suspicious ties": as_html(wording.suspects(found)),
        "Direction": as_html(wording.direction(found)),
        "Weights": as_html(wording.weights(found)),
    }
    body = [
        f"<h1>Is it balanced? {html.escape(title)}</h1>",
        f'<div class="verdict">{as_html([*wording.conclusion(found), *wording.further_findings(found)])}</div>',
        *(
            f"<h2>{html.escape(name)}</h2>{shown}"
            for name, text in sections.items()
            if (shown := text + figures.get(name, ""))
        ),
        f"<h2>Methods</h2>{as_html(wording.methods(found))}",
    ]
    return f'<div class="gt-signed tex2jax_ignore mathjax_ignore"><style>{_STYLE}</style>{"".join(body)}</div>'


def _figures(found: Study) -> dict[str, str]:
    """Return the figures by section."""
    both, table = Comparison({"stp": found.plain, "exact_stp": found.exact}), found.exact.table
    present = set(table.loc[table["observed"] > 0, "shape"])
    short, dense = (
        [name for name in pair if name in present] for pair in (("triangle", "square"), ("squareZ", "squareX"))
    )
    caption = f"{wording.NO_EVIDENCE * found.of_correlations}The shortest cycles. {_BARS}"
    figures = {"Figures": _figure(lambda: both.plot(patterns=short), caption) if short else ""}
    figures["Figures"] += _figure(lambda: _network(found), f"The network. {_camp_key(found) if found.camps else ''}")
    if dense:
        caption = "Squares with one or two diagonals, drawn as the shortest cycles are."
        figures["The exact test beside the paper's STP"] = _figure(lambda: both.plot(patterns=dense), caption)
    if found.triads:
        figures["Direction"] = _figure(found.triads[1].plot, "Every class of directed triad, with its z.")
    if weighted := found.weighted:
        caption = "The intensity of triangles with one negative tie, in the samples and as observed."
        figures["Weights"] = _figure(lambda: weighted.plot("triangle:++-"), caption)
    return figures


def _camp_key(found: Study) -> str:
    count = int(wording.best_split(found).partition.a.max()) + 1
    colours = ["gold", "grey", "green", "lilac", "white"][:count]
    return f"The camps, from 0 on, are {', '.join(colours)}{' for all the rest' * (count > len(colours))}."


def _network(found: Study) -> Any:
    g, edges = found.graph, checked(found.graph, None)
    options = name_tags(g, edges) if edges.n <= 40 else {}
    if found.camps:
        colours = _CAMP_COLOURS[np.minimum(wording.best_split(found).partition.a, len(_CAMP_COLOURS) - 1)]
        options["vertex_fill_color"] = vertex_map(g, edges, np.column_stack([colours, np.ones(edges.n)]), "double")
    return plot_network(g, **options)


def _figure(draw: Callable[[], Any], caption: str) -> str:
    try:
        figure, image = draw().figure, io.BytesIO()
    except ImportError as error:  # graph-tool draws with Cairo.
        return as_html([f"A figure is left out. {error}"])
    figure.savefig(image, format="png", dpi=150, facecolor="white")
    pyplot().close(figure)
    width, text = figure.get_figwidth(), html.escape(caption)
    size = f"min-width: {52 * width:.0f}px; max-width: {105 * width:.0f}px"  # Too wide a figure scrolls.
    source = f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"
    return (
        f'<figure><div><img alt="{text}" style="{size}" src="{source}"></div><figcaption>{text}</figcaption></figure>'
    )
