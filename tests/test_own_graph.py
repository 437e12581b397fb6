"""The report on a graph that the user made or loaded: who is who, and the same study however it arrived."""

import html

import numpy as np
import pandas as pd
import pytest
from graph_tool import Graph, GraphView, load_graph
from graphs import factions, rows_of, signed

import gt_signed as gs
from gt_signed._cli.main import main

QUICK = {"n_samples": 99, "rng": 0}


@pytest.fixture
def g():
    return factions(30, 2, 0.5, 0.06, 0)


def pairs_of(g, names=None):
    names = range(g.num_vertices(ignore_filter=True)) if names is None else names
    return {(frozenset((names[u], names[v])), s) for u, v, s in rows_of(g)}


def suspects_of(result):
    assert len(result.suspects) > 0
    return {(frozenset((row.source, row.target)), row.sign) for row in result.suspects.itertuples()}


def page_of(result):
    return html.unescape(result._repr_html_())


def add_texts(g, key, name, texts):
    """Give a map of texts to a graph without gaps, in the order of the indices."""
    values = g.new_property(key, "string")
    for item in g.vertices() if key == "v" else g.edges():
        values[item] = texts[int(item) if key == "v" else g.edge_index[item]]
    g.properties[key, name] = values


class TestWhoIsWho:
    def test_congress_without_names_in_a_view(self, data):
        congress = gs.datasets.load("congress")
        del congress.vp["name"]
        view = GraphView(congress, vfilt=lambda v: int(v) != 0)
        result = gs.report(view, **QUICK)
        listed = {pair for pair, _ in suspects_of(result)}
        assert frozenset((55, 196)) in listed
        assert frozenset((54, 195)) not in listed
        assert suspects_of(result) <= pairs_of(view)

    @pytest.mark.slow
    @pytest.mark.parametrize("options", [{}, {"largest_component": True}])
    def test_suspects_and_camps_are_by_the_users_indices(self, g, options):
        padded = signed([(u + 5, v + 5, s) for u, v, s in rows_of(g)] + [(1, 2, 1)])
        view = GraphView(padded, vfilt=lambda v: int(v) != 0)
        result = gs.report(view, **QUICK, **options)
        assert suspects_of(result) <= pairs_of(view)

        table = result.vertices
        assert table.index.tolist() == table["name"].tolist() == list(range(1, 35))
        assert table.loc[1:4, "camp"].isna().all()
        assert pd.crosstab(table.loc[5:, "camp"], np.arange(30) % 2).max().tolist() == [15, 15]
        assert table.loc[5:, "negative"].tolist() == gs.signed_degrees(g)[1].a.tolist()
        assert table.loc[5:, "unbalanced"].tolist() == gs.local_balance(g).vertex_unbalanced.a.tolist()
        assert table.loc[[3, 4], "positive"].tolist() == [0, 0]

        camp = result.vertex_map("camp")
        assert camp.get_graph() is view
        np.testing.assert_equal(camp.a[1:], table["camp"].to_numpy())

    def test_a_map_of_camps_serves_as_blocks_on_the_users_graph(self, g):
        camp = gs.report(g, **QUICK).vertex_map("camp")
        assert camp.value_type() == "int64_t"
        assert len(gs.block_signs(g, camp)) == 3

    @pytest.mark.slow
    def test_without_camps_there_is_no_number_for_them(self):
        result = gs.report(factions(30, 2, 0.5, 0.5, 0), **QUICK)
        assert result.vertices["camp"].isna().all()
        assert set(result.vertices["split_two"]) == {0, 1}

    @pytest.mark.slow
    def test_a_wrong_column_and_a_changed_graph_are_refused(self, g):
        result = gs.report(g, **QUICK)
        with pytest.raises(ValueError, match="'camp'.*not 'faction'"):
            result.vertex_map("faction")
        g.remove_vertex(3)
        with pytest.raises(ValueError, match="Make the report again"):
            result.vertex_map("camp")

    @pytest.mark.slow
    def test_rooms_that_share_vertices(self):
        rows = []
        for room in range(3):
            seats = np.random.default_rng(room).permutation(20) + 10 * room
            rows += [(seats[u], seats[v], s, room) for u, v, s in rows_of(factions(20, 2, 0.7, 0.06, room))]
        rooms = signed([row[:3] for row in rows])
        add_texts(rooms, "e", "room", [f"room {row[3]}" for row in rows])
        result = gs.report(rooms, by="room", **QUICK)
        in_rooms = {(frozenset((u, v)), s, f"room {room}") for u, v, s, room in rows}
        assert len(result.suspects) > 2
        for row in result.suspects.itertuples():
            assert (frozenset((row.source, row.target)), row.sign, row.network) in in_rooms

        with pytest.warns(UserWarning, match="20 vertices are in several networks"):
            table = result.vertices
        assert table["camp"].notna().tolist() == [True] * 10 + [False] * 20 + [True] * 10
        assert list(result.vertex_map("network")) == ["room 0"] * 10 + [""] * 20 + ["room 2"] * 10
        assert (table["positive"] + table["negative"]).tolist() == rooms.get_total_degrees(range(40)).tolist()

    def test_pooling_knows_who_is_who_in_views_that_it_must_clean(self):
        arcs = signed(rows_of(factions(30, 2, 0.5, 0.5, 0)), directed=True)
        waves = {wave: GraphView(arcs, vfilt=lambda v, first=wave: int(v) >= first) for wave in (0, 1)}
        assert "shared_ties" in [note.code for note in gs.compare_networks(waves, **QUICK).pooled.notes]


class TestLabels:
    NAMES = tuple(f"Person {chr(65 + k % 26)}{k}" for k in range(30))

    @pytest.mark.slow
    @pytest.mark.parametrize("name", ["who", "Label"])
    def test_a_map_names_people(self, g, name):
        add_texts(g, "v", name, self.NAMES)
        for options in [{}] if name == "Label" else [{"label": name}, {"label": g.vp[name]}]:
            result = gs.report(g, **QUICK, **options)
            assert suspects_of(result) <= pairs_of(g, self.NAMES)
            assert tuple(result.vertices["name"]) == self.NAMES
            assert result.suspects["source"][0] in page_of(result)

    def test_a_missing_or_shared_label_is_helped_by_the_name(self, g):
        add_texts(g, "v", "who", ["", "Kim", "Kim", *self.NAMES[3:]])
        names = gs.report(g, label="who", **QUICK).vertices["name"]
        assert names[:4].tolist() == ["0", "Kim (1)", "Kim (2)", self.NAMES[3]]

    @pytest.mark.slow
    @pytest.mark.parametrize("label", [None, "name"])
    def test_a_missing_or_shared_name_is_helped_by_the_index(self, g, label):
        add_texts(g, "v", "name", ["", "Kim", "Kim", *self.NAMES[3:]])
        assert gs.report(g, label=label, **QUICK).vertices["name"][:3].tolist() == ["0", "Kim (1)", "Kim (2)"]

    @pytest.mark.slow
    def test_labels_that_are_kinds_name_nobody(self, g):
        add_texts(g, "v", "label", ["left", "right"] * 15)
        assert gs.report(g, **QUICK).vertices["name"].tolist() == list(range(30))

    def test_a_wrong_label_names_the_maps(self, g):
        with pytest.raises(ValueError, match="no vertex property 'who'.*faction.*label="):
            gs.report(g, label="who")
        with pytest.raises(TypeError, match="label= needs a text or a number"):
            gs.report(g, label=gs.embed(g))

    @pytest.mark.slow
    @pytest.mark.parametrize("column", ["name", "Name", "Label"])
    def test_the_page_has_the_names_from_the_table_of_vertices(self, g, tmp_path, capsys, column):
        gs.to_pandas(g).to_csv(tmp_path / "ties.csv", index=False)
        people = pd.DataFrame({"id": range(30), column: self.NAMES, "Nick Name": [f"nick{k}x" for k in range(30)]})
        people.to_csv(tmp_path / "people.csv", index=False)
        flags = ["report", str(tmp_path / "ties.csv"), "--nodes", str(tmp_path / "people.csv"), "-n99", "--seed=0"]
        assert main([*flags, "--out", str(tmp_path / "page.html")]) == 0
        assert "Person " in capsys.readouterr().out
        assert (tmp_path / "page.html").read_text().count("Person ") > 16

        assert main([*flags, "--label", "nick name"]) == 0
        assert "nick" in capsys.readouterr().out
        assert main([*flags, "--label", "id"]) == 0
        assert "Person " not in capsys.readouterr().out
        assert main([*flags, "--label", "surname"]) == 1
        assert "nickname" in capsys.readouterr().err

    def test_the_tested_graph_keeps_the_names_that_the_ties_use(self, g):
        read = gs.from_pandas(gs.to_pandas(g), nodes=pd.DataFrame({"id": range(30), "name": self.NAMES}))
        assert list(gs.report(read, **QUICK).graph.vp.name) == list(read.vp.name)


def in_waves(times, name="year"):
    rows = [(*row, time) for wave, time in enumerate(times) for row in rows_of(factions(16, 2, 0.6, 0.1, wave))]
    g = signed([row[:3] for row in rows])
    if isinstance(times[0], str):
        add_texts(g, "e", name, [row[3] for row in rows])
    else:
        g.ep[name] = g.new_ep("int64_t", vals=[row[3] for row in rows])
    return g


def study_of(result):
    """All that the report found, without the words on where the graph came from."""
    tests = [result.balance, result.stronger, result.closure, *result.waves.values()]
    return {
        "verdict": result.verdict,
        "waves": list(result.waves),
        "tests": [None if test is None else test.samples.to_numpy().tolist() for test in tests],
        "notes": result.notes,
        "names": result.vertices["name"].astype(str).tolist(),
    }


@pytest.fixture
def both_ways(tmp_path):
    def report_both_ways(g, **options):
        g.save(str(tmp_path / "network.gt"))
        loaded = gs.report(load_graph(str(tmp_path / "network.gt")), **QUICK, **options)
        assert study_of(loaded) == study_of(gs.report(gs.read(tmp_path / "network.gt", **options), **QUICK))
        return loaded

    return report_both_ways


class TestHoweverLoaded:
    @pytest.mark.slow
    @pytest.mark.parametrize(
        ("name", "times", "labels"),
        [
            ("year", [2001, 2002, 2003, 2004], ["2001", "2002", "2003", "2004"]),
            ("Wave", ["W9", "W10"], ["9", "10"]),
            ("date", ["2020-01-31", "2019-12-01"], ["2019-12-01", "2020-01-31"]),
            ("time", ["31/01/2020", "01/12/2019"], ["2019-12-01", "2020-01-31"]),
            ("timestamp", [16 * 10**17, 16 * 10**17 + 1], ["1600000000000000000", "1600000000000000001"]),
        ],
    )
    def test_waves(self, both_ways, name, times, labels):
        result = both_ways(in_waves(times, name))
        assert list(result.waves) == labels
        assert f"Times are in ep.{name}" in " ".join(str(result).split())

    @pytest.mark.slow
    def test_time_names_a_map_or_asks_for_none(self, both_ways):
        g = in_waves([1, 2, 3], "round")
        assert not gs.report(g, **QUICK).waves
        assert len(both_ways(g, time="round").waves) == len(gs.report(g, time=g.ep["round"], **QUICK).waves) == 3
        assert not both_ways(in_waves([1, 2], "year"), time=False).waves
        assert not both_ways(in_waves([1, 2], "time"), time=False).waves
        assert set(g.ep.keys()) == {"sign", "round"}

    @pytest.mark.slow
    def test_times_that_the_reader_was_told_to_leave_stay_unused(self):
        g = in_waves([1, 2])
        table = gs.to_pandas(g).assign(year=g.ep.year.a)
        read = gs.from_pandas(table, keep="year", time=False)
        assert not gs.report(read, **QUICK).waves

    @pytest.mark.slow
    def test_times_that_cannot_be_read_are_a_note_or_an_error(self):
        g = in_waves(["01/02/2020", "03/04/2020"], "date")
        with pytest.warns(UserWarning, match="without the times in ep.date.*Write the dates as"):
            assert "without the times in ep.date" in page_of(gs.report(g, **QUICK))
        with pytest.raises(ValueError, match="times in ep.date can't be read"):
            gs.report(g, time="date")
        with pytest.raises(ValueError, match="no edge property 'day'.*time="):
            gs.report(g, time="day")

    @pytest.mark.slow
    @pytest.mark.parametrize("name", ["sign", "weight", "rating"])
    def test_ratings_give_the_signs_and_the_sizes(self, g, both_ways, name):
        ratings = g.new_ep("double", vals=g.ep.sign.a * (1 + np.arange(g.num_edges()) % 3))
        del g.ep["sign"], g.ep["flipped"]
        g.ep[name] = ratings
        assert both_ways(g).stronger is not None

    @pytest.mark.slow
    def test_signs_in_a_map_of_the_users_go_with_the_weights(self, g, both_ways):
        g.ep["opinion"] = g.ep.sign
        del g.ep["sign"]
        g.ep["weight"] = g.new_ep("double", vals=1 + np.arange(g.num_edges()) % 3)
        assert both_ways(g, sign="opinion").stronger is not None

    @pytest.mark.slow
    def test_signs_as_words(self, g, both_ways):
        add_texts(g, "e", "sign", np.where(g.ep.sign.a > 0, "friend", "enemy"))
        assert both_ways(g).verdict == gs.report(g, g.ep.sign, **QUICK).verdict == "strong"

    @pytest.mark.slow
    def test_times_as_python_objects(self):
        g = in_waves([2019, 2020], "round")
        g.ep["date"] = g.new_ep("object")
        for e in g.edges():
            g.ep.date[e] = pd.Timestamp(g.ep["round"][e], 3, 1)
        assert list(gs.report(g, **QUICK).waves) == ["2019-03-01", "2020-03-01"]

    @pytest.mark.slow
    def test_correlations_of_noise_get_no_verdict(self, both_ways):
        matrix = np.corrcoef(np.random.default_rng(0).normal(size=(20, 12)))
        u, v = np.triu_indices(20)
        g = signed(np.column_stack([u, v, np.sign(matrix[u, v])]))
        g.ep["weight"] = g.new_ep("double", vals=matrix[u, v])
        assert both_ways(g).verdict == "undetermined"
        assert not len(g.gp)

    def test_a_graph_without_signs_still_names_the_cure(self):
        g = Graph(directed=False)
        g.add_edge_list([(0, 1), (1, 2)])
        g.ep["length"] = g.new_ep("double", vals=[2.5, 4])
        with pytest.raises(ValueError, match="no edge property 'sign'.*'length'.*sign="):
            gs.report(g)


class TestWhatTheReaderSaid:
    def test_every_reader_keeps_it(self, g):
        assert "Ties run from column 'source' to 'target'" in gs.from_pandas(gs.to_pandas(g)).gp.read_as
        assert "Signs are in column 'sign'" in gs.from_networkx(gs.to_networkx(g)).gp.read_as
        assert "matrix" in gs.from_adjacency([[0, -1], [-1, 0]]).gp.read_as

    @pytest.mark.slow
    @pytest.mark.parametrize("suffix", ["gt", "graphml", "gml"])
    def test_its_warnings_reach_the_page_through_cleaning_and_files(self, g, tmp_path, suffix):
        table = gs.to_pandas(g).astype(object)
        table.loc[0, "sign"] = "<b>unsure</b>"
        with pytest.warns(UserWarning, match="Skipped 1 row|have no row") as caught:
            read = gs.from_pandas(table, nodes=pd.DataFrame({"id": range(25), "age": 3.5}))
        assert len(caught) == 2
        gs.simplify(read).save(str(tmp_path / f"network.{suffix}"))
        result = gs.report(gs.read(tmp_path / f"network.{suffix}"), **QUICK)
        result.save(tmp_path / "page.html")
        page = (tmp_path / "page.html").read_text()
        assert "<b>" not in page
        for warning in caught:
            assert str(warning.message) in html.unescape(page)
        assert [note.code for note in result.notes].count("reading") == 2

    @pytest.mark.filterwarnings("default::UserWarning")
    def test_a_warning_of_the_table_of_observations_reaches_the_page(self, tmp_path):
        table = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 6)), columns=list("äbcdef"))
        table.to_csv(tmp_path / "table.csv", index=False, encoding="cp1252")
        flags = ["report", str(tmp_path / "table.csv"), "--observations", "-n20", "--out", str(tmp_path / "page.html")]
        assert main(flags) == 0
        assert "From reading the data" in (tmp_path / "page.html").read_text()
