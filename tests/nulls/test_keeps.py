"""The record of what a null keeps, taken to a part of its graph and to several graphs side by side."""

import dataclasses
import inspect
from collections import Counter

import numpy as np
import pytest
from graph_tool import GraphView
from graphs import awkward, random_arcs, rows_of

import gt_signed as gs
from gt_signed._graph.guard import checked
from gt_signed._graph.join import joined
from gt_signed._nulls.choose import sampler_for
from gt_signed._nulls.exact import exact_null
from gt_signed._nulls.keeps import Keeps, joined_keeps


def arcs(seed):
    g = awkward(random_arcs(24, 0.8, seed, positive=0.5), "view")
    rng = np.random.default_rng(seed)
    g.vp["group"] = g.new_vp("int32_t")
    g.vp.group.fa = rng.integers(2, size=g.num_vertices())
    g.ep["period"] = g.new_ep("int32_t")
    g.ep.period.fa = rng.integers(2, size=g.num_edges())
    return g


OPTIONS = {"blocks": "group", "layers": "period", "reciprocity": False, "effort": 2.0}


def keeps_of(g, **options):
    return sampler_for(gs.ExactSTP(g, **options), g, None).keeps


def test_the_record_has_every_option_of_the_exact_null():
    """A new option must get a field, and a value in `OPTIONS`, so that the tests below carry it too."""
    options = {
        name for name, each in inspect.signature(gs.ExactSTP).parameters.items() if each.kind == each.KEYWORD_ONLY
    }
    assert options == {field.name for field in dataclasses.fields(Keeps)} - {"returned", "controls"} == set(OPTIONS)


@pytest.mark.parametrize("name", OPTIONS)
def test_each_option_reaches_a_part(name):
    g = arcs(0)
    option = {name: OPTIONS[name]}
    part = GraphView(g, vfilt=lambda v: int(v) > 8, efilt=lambda e: g.edge_index[e] % 5)
    carried = exact_null(part, keeps_of(g, **option).on_view(g, part))
    assert repr(carried) == repr(gs.ExactSTP(part, **option)) != repr(gs.ExactSTP(part))
    assert rows_of(*carried.sample(rng=0)) == rows_of(*gs.ExactSTP(part, **option).sample(rng=0))


def test_each_option_reaches_a_joined_graph():
    graphs = [arcs(0), arcs(1)]
    parts = [checked(g, None, True) for g in graphs]
    whole = joined(parts)
    model = exact_null(whole, joined_keeps([keeps_of(g, **OPTIONS) for g in graphs], parts))
    assert "effort=2.0" in repr(model)
    assert "reciprocity=False" in repr(model)

    group = np.concatenate([g.vp.group.fa for g in graphs])
    period = np.concatenate([g.ep.period.fa for g in graphs])

    def signs_given(sign):
        return Counter((u, group[v], layer, s) for (u, v, s), layer in zip(rows_of(whole, sign), period, strict=True))

    _, sign = model.sample(rng=0)
    assert rows_of(whole, sign) != rows_of(whole)
    assert signs_given(sign) == signs_given(whole.ep.sign)


def test_records_are_equal_by_their_contents():
    g = arcs(0)
    assert keeps_of(g, **OPTIONS) == keeps_of(g, **OPTIONS)
    assert all(keeps_of(g, **{name: value}) != Keeps() for name, value in OPTIONS.items())
