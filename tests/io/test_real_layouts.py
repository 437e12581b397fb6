"""Layouts that real files have, each also as people save it. Every test knows the right network."""

import io
import itertools
import json
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from graphs import named_rows, signed

import gt_signed as gs
from gt_signed._cli.main import main

TIES = [("1", "2", 1), ("2", "3", 1), ("1", "3", -1), ("3", "4", -1), ("4", "5", 1)]
PARTY = {"3": "green", "5": "red", "1": "red", "4": "green", "2": "blue"}  # Not in the order of the ids.


def text(header, rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in [header, *rows])


SAVED_AS = {
    "plain": text,
    "semicolons": lambda header, rows: text(header, rows, ";"),
    "tabs and capitals": lambda header, rows: text([name.upper() for name in header], rows, "\t"),
    "empty rows": lambda header, rows: text(header, rows).replace("\n", "\r\n\r\n"),
    "title": lambda header, rows: f"Table 2. Our survey\n\n{text(header, rows)}",
    "title in a sheet": lambda header, rows: text(["Our survey"] + [""] * (len(header) - 1), [header, *rows]),
}


@pytest.fixture(params=SAVED_AS)
def saved(request):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Skipped what stands above")
        yield SAVED_AS[request.param]


def parties(g):
    [column] = [values for name, values in g.vp.items() if name.lower() == "party"]
    return dict(zip(g.vp.name, column, strict=True))


def offers(error):
    return [line.strip() for line in str(error.value).splitlines() if line.startswith("  gs.")]


def followed(line):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return sorted(named_rows(eval(line, {"gs": gs})))


class TestTableOfVertices:
    EDGES = text(["from", "to", "sign"], TIES)

    @pytest.mark.parametrize("corner", ["", "X", "Unnamed: 0"])
    def test_row_numbers_are_no_key(self, read, saved, corner):
        rows = [(row, *person) for row, person in enumerate(PARTY.items(), 1)]
        g = read(self.EDGES, nodes=saved([corner, "pupil", "party"], rows))
        assert parties(g) == PARTY
        assert "matched by its column 'pupil'" in g.gp.read_as.replace("PUPIL", "pupil")

    def test_row_numbers_without_a_corner_and_as_an_index(self, read):
        rows = [(row, *person) for row, person in enumerate(PARTY.items(), 1)]
        assert parties(read(self.EDGES, nodes=text(["id", "party"], rows))) == PARTY
        frame = pd.DataFrame(list(PARTY.items()), [1, 2, 3, 4, 5], ["id", "party"])
        assert parties(read(self.EDGES, nodes=frame)) == PARTY

    def test_row_numbers_are_the_key_if_nothing_else_is(self, read):
        rows = [(name, PARTY[name], 30 + int(name)) for name in sorted(PARTY)]
        assert parties(read(self.EDGES, nodes=text(["", "party", "age"], rows))) == PARTY

    def test_two_columns_that_match_are_asked_about(self, read, tmp_path, capsys):
        nodes = text(["seat", "id", "party"], [(row, *person) for row, person in enumerate(PARTY.items(), 1)])
        with pytest.raises(ValueError, match="'seat', 'id' could each.*node_key="):
            read(self.EDGES, nodes=nodes)
        assert parties(read(self.EDGES, nodes=nodes, node_key="ID")) == PARTY
        assert parties(read(self.EDGES, nodes=nodes, node_key=0))["1"] == "green"
        with pytest.raises(ValueError, match="node_key= names a column of nodes="):
            read(self.EDGES, node_key="id")

        command = ["analyze", str(tmp_path / "file"), "--nodes", str(tmp_path / "nodes"), "-n20", "--triangles"]
        assert main(command) == 1
        assert "--node-key" in capsys.readouterr().err
        assert main([*command, "--node-key", "id"]) == 0

    def test_a_real_index_or_a_faulty_id_is_not_passed_over(self, read):
        ranked = pd.DataFrame({"rank": [5, 4, 3, 2, 1], "party": list("abcde")}, [1, 2, 3, 4, 5])
        faulty = pd.DataFrame({"id": [1, 2, 3, 3, 9], "seat": [5, 4, 3, 2, 1]})
        for nodes in (ranked, faulty):
            with pytest.raises(ValueError, match="node_key="):
                read(self.EDGES, nodes=nodes)

    def test_whole_numbers_match_with_or_without_a_point(self, read, saved):
        assert (
            parties(read(self.EDGES, nodes=saved(["id", "party"], [(f"{k}.0", p) for k, p in PARTY.items()]))) == PARTY
        )
        floats = text(["from", "to", "sign"], [(f"{u}.0", f"{v}.0", s) for u, v, s in TIES])
        assert parties(read(floats, nodes=saved(["id", "party"], PARTY.items()))) == {
            f"{k}.0": p for k, p in PARTY.items()
        }

    def test_a_name_that_starts_like_a_comment_keeps_its_row(self, read):
        edges = 'from,to,sign\n"#one","%two",1\n"%two","# three",-1\n'
        nodes = "#Who is who, from the survey\nname,party\n#one,red\n# a remark\n%two,blue\n# three,red\n"
        assert parties(read(edges, nodes=nodes)) == {"#one": "red", "%two": "blue", "# three": "red"}


def dyads():
    """Yield two countries, a year, a sign, and a whole number for each country in that year."""
    codes = [2, 20, 200, 220, 255]
    for year, (a, b) in itertools.product((1990, 1991, 1992), itertools.combinations(codes, 2)):
        yield a, b, year, 1 if (a + b) % 3 else -1, 1000 + 7 * a + year % 10, 1000 + 7 * b + year % 10


class TestEnds:
    RIGHT = sorted((str(a), str(b), sign) for a, b, _, sign, _, _ in dyads())

    @pytest.mark.slow
    @pytest.mark.parametrize("measure", ["gdp", "troops"])
    @pytest.mark.parametrize("order", [(0, 1, 2, 3, 4, 5), (4, 5, 2, 3, 0, 1), (0, 4, 1, 5, 2, 3)])
    def test_figures_about_the_ends_are_not_the_ends(self, read, saved, measure, order):
        header = ["state1", "state2", "year", "sign", f"{measure}1", f"{measure}2"]
        content = saved([header[k] for k in order], [[row[k] for k in order] for row in dyads()])
        assert sorted(named_rows(read(content))) == self.RIGHT

    @pytest.mark.parametrize("ends", [("from", "to"), ("country", "partner")])
    def test_nor_where_only_the_figures_have_paired_names(self, read, ends):
        assert sorted(named_rows(read(text([*ends, "year", "sign", "troops1", "troops2"], dyads())))) == self.RIGHT

    def test_figures_that_stand_first_without_paired_names_get_a_question(self, read):
        rows = [(x, y, a, b, year, sign) for a, b, year, sign, x, y in dyads()]
        with pytest.raises(ValueError, match="two ends could be") as error:
            read(text(["ours", "theirs", "country", "partner", "year", "sign"], rows))
        assert followed(offers(error)[0]) == self.RIGHT

    def test_a_sparse_network_beside_its_parties(self, read):
        rows = [(f"p{2 * k}", f"p{2 * k + 1}", "DR"[k % 2], "DR"[k % 3 % 2], 1 if k % 4 else -1) for k in range(8)]
        right = [(u, v, sign) for u, v, _, _, sign in rows]
        for ends in (["id_a", "id_b"], ["who", "whom"], ["ego", "alter"]):
            assert named_rows(read(text([*ends, "party1", "party2", "sign"], rows))) == right

    def test_a_column_of_notes_with_gaps_is_no_end(self, read):
        rows = [("" if k % 3 else "ok", f"p{2 * k}", f"p{2 * k + 1}", 1 if k % 4 else -1) for k in range(8)]
        with pytest.raises(ValueError, match="Name the two ends"):
            read(
                text(
                    ["note", "who", "whom", "sign"],
                    [("see 1" if not row[0] and row[3] > 0 else row[0], *row[1:]) for row in rows],
                )
            )

    def test_many_loops_beside_an_edge_id_are_still_ends(self, read):
        rows = [(u, v, -1 if u < v else 1, 10 + k) for k, (u, v) in enumerate(itertools.product("abc", repeat=2))]
        assert named_rows(read(text(["who", "whom", "sign", "id"], rows))) == [row[:3] for row in rows]

    def test_groups_and_seats_are_not_the_people(self, read):
        pairs = [(10 * room + a, 10 * room + b) for room in (1, 2) for a, b in itertools.permutations(range(5), 2)]
        rows = [(u % 2 + 5, v % 2 + 5, u % 10, v % 10, u // 10, u, v, 1 if (u + v) % 3 else -1) for u, v in pairs]
        g = read(text(["party1", "party2", "seat1", "seat2", "room", "id1", "id2", "sign"], rows))
        assert named_rows(g) == [(str(u), str(v), sign) for *_, u, v, sign in rows]

    @pytest.mark.parametrize("gap", ["", "NA", "NaN", "nan", "n/a", "N/A", "#N/A", "NULL", "."])
    def test_a_missing_end_among_numbers(self, read, saved, gap):
        with pytest.warns(UserWarning, match="Skipped (2 rows in which an end is missing|what stands)") as caught:
            g = read(saved(["from", "to", "sign"], [*TIES[:2], (6, gap, 1), (gap, 2, -1), *TIES[2:]]))
        assert (named_rows(g), g.num_vertices()) == (TIES, 5)
        assert "an end is missing" in str(caught[-1].message)

    def test_a_column_with_a_gap_as_pandas_writes_it(self, read):
        frame = pd.DataFrame([(int(u), int(v), s) for u, v, s in TIES] + [(1, None, 1)], columns=["from", "to", "sign"])
        for get in (lambda: read(frame.to_csv(index=False)), lambda: gs.from_pandas(frame)):
            with pytest.warns(UserWarning, match="an end is missing"):
                assert named_rows(get()) == TIES

    @pytest.mark.parametrize(
        ("rows", "names"),
        [
            ('"Ada","Bo",1\n"Bo",NA,1\n"Bo","Nan",-1', ["Ada", "Bo", "Nan"]),
            ("Ada,Bo,1\nBo,NA,1\nBo,Nan,-1", ["Ada", "Bo", "Nan"]),
            ("99999,1e+05,1\n7,NA,1\n7,1e+05,-1", ["99999", "1e+05", "7"]),
            ("1a,10b,1\n10b,NA,1\n10b,2c,-1", ["1a", "10b", "2c"]),
            ('"ZA","AO",1\n"AO",NA,1\n"AO","BW",-1', ["ZA", "AO", "BW"]),
            ('"ZA","NA",1\n"ZA",NA,1\n"NA","BW",-1', ["ZA", "NA", "BW"]),
        ],
    )
    def test_rs_missing_value_among_words(self, read, rows, names):
        with pytest.warns(UserWarning, match="Skipped 1 row in which an end is missing.*line 3"):
            assert list(read(f'"from","to","sign"\n{rows}\n').vp.name) == names

    def test_namibia_and_a_quoted_name_stay(self, read, saved):
        assert list(read(saved(["from", "to", "sign"], [("ZA", "NA", 1), ("NA", "AO", -1)])).vp.name) == [
            "ZA",
            "NA",
            "AO",
        ]
        assert list(read('from,to,sign\nAda,"NA",1\nAda,Bo,-1\n').vp.name) == ["Ada", "NA", "Bo"]

    def test_na_among_numbers_in_quotes_stays_with_a_warning(self, read):
        with pytest.warns(UserWarning, match="'NA' has quotes"):
            assert list(read('"from","to","sign"\n"Ada","NA","1"\n"Ada","Bo","-1"\n').vp.name) == ["Ada", "NA", "Bo"]


class TestDates:
    @staticmethod
    def days(g):
        return [str(np.datetime64(int(time), "s")) for time in g.ep.time.a]

    @pytest.mark.parametrize(
        ("cell", "moment"),
        [
            (2019031409, "2019-03-14T09:00:00"),
            (1965123123, "1965-12-31T23:00:00"),
            (1552554000, "2019-03-14T09:00:00"),
            (2019023009, "2033-12-24T07:43:29"),  # There is no 30 February, so this is a Unix time.
            ("14mar2019", "2019-03-14T00:00:00"),
            ("14MAR2019 09:30:05", "2019-03-14T09:30:05"),
            ("14MAR2019:09:30:05", "2019-03-14T09:30:05"),
            ("2019m3", "2019-03-01T00:00:00"),
            ("2019w3", "2019-01-15T00:00:00"),
            ("2019h2", "2019-07-01T00:00:00"),
            ("Q2 2019", "2019-04-01T00:00:00"),
            ("2 Q 2019", "2019-04-01T00:00:00"),
        ],
    )
    def test_one_cell(self, read, cell, moment):
        assert self.days(read(f"from,to,sign,time\na,b,-1,{cell}\n")) == [moment]

    def test_hours_in_a_users_own_map(self):
        g = signed([(0, 1, 1), (1, 2, -1)])
        g.ep["time"] = g.new_ep("int64_t", vals=[2019031409, 2020011823])
        assert list(gs.periods(g, by="month")) == ["2019-03", "2020-01"]

    @pytest.mark.slow
    @pytest.mark.parametrize("written_as", ["MOYR8", "QYR8", "WKYR10", "DATE11"])
    def test_spss(self, tmp_path, written_as):
        seconds = (np.datetime64("2019-01-01") - np.datetime64("1582-10-14")) / np.timedelta64(1, "s")
        frame = pd.DataFrame({"source": ["a"], "target": ["b"], "sign": [-1.0], "time": [seconds]})
        pyreadstat.write_sav(frame, str(tmp_path / "ties.sav"), variable_format={"time": written_as})
        assert self.days(gs.read(tmp_path / "ties.sav")) == ["2019-01-01T00:00:00"]

    def test_an_old_pyreadstat_is_named(self, read, monkeypatch):
        monkeypatch.setattr(pyreadstat, "__version__", "1.3.2")
        with pytest.raises(ImportError, match="1.3.3 or later"):
            read(b"$FL2@")


class TestOrdinaryFiles:
    ELECTION = "E\t1\nT\t2005-01-10 10:00:00\nU\t10\tZoë\nV\t1\t11\t2005-01-05 09:00:00\tRené\nV\t-1\t12\t{}\tJosé\n"

    def test_a_character_that_was_cut_short(self, read):
        whole = self.ELECTION.format("2005-01-06 09:00:00").encode()
        with pytest.warns(UserWarning, match="cut short at line 5"):
            assert named_rows(read(whole[:-2] + b"\n")) == [("11", "10", 1), ("12", "10", -1)]
        with pytest.raises(ValueError, match="truncated"):
            read(whole[:-2])
        with pytest.warns(UserWarning, match="cut short at line 1"):
            assert list(read(b"Jos\xc3,Zo\xc3\xab,-1\n").vp.name) == ["Jos\N{REPLACEMENT CHARACTER}", "Zoë"]

    def test_a_vote_that_is_dated_decades_after_its_election(self, read):
        with pytest.warns(UserWarning, match="years after the election|time is missing"):
            g = read(self.ELECTION.format("2063-01-06 09:00:00"))
        assert np.isnan(g.ep.time.a).tolist() == [False, True]

    def test_cytoscapes_keys(self, read):
        keys = [("graph", "name", "string"), ("node", "name", "string"), ("edge", "name", "string")]
        keys += [("node", "score", "string"), ("edge", "score", "double")]
        declared = "".join(
            f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>' for owner, name, kind in keys
        )
        nodes = "".join(
            f'<node id="{k}"><data key="name">{name}</data><data key="score">low</data></node>'
            for k, name in ((7, "A"), (8, "B"))
        )
        edge = '<edge source="8" target="7"><data key="name">B (pd) A</data><data key="score">-2.5</data></edge>'
        graph = f'<graph edgedefault="directed"><data key="name">genes</data>{nodes}{edge}</graph>'
        g = read(f"<graphml>{declared}{graph}</graphml>")
        assert (named_rows(g), g.ep.weight.a.tolist(), list(g.vp.score)) == ([("B", "A", -1)], [-2.5], ["low", "low"])

    def test_a_list_of_records(self, read):
        records = [{"note": {"a": 1}, "Who": int(u), "Whom": v, "Sign": s} for u, v, s in TIES]
        assert named_rows(read(json.dumps(records), source="who", target="whom")) == TIES
        frame = pd.DataFrame(TIES, columns=["source", "target", "sign"])
        assert named_rows(read(frame.to_json(orient="records"))) == TIES

    def test_votes_with_a_party(self, read, saved):
        rows = [(f"m{m}", f"HB{b}", "yea" if (m + b) % 2 else "nay", "DR"[m % 2]) for m in range(4) for b in range(3)]
        g = read(saved(["voter", "bill", "vote", "party"], rows))
        assert named_rows(g) == [(voter, bill, 1 if vote == "yea" else -1) for voter, bill, vote, _ in rows]
        assert [name[0] for name in g.vp.name] == ["mH"[side] for side in g.vp.side]

    @pytest.mark.parametrize("container", ["workbook", "archive"])
    def test_likes_and_dislikes_in_one_file(self, read, tmp_path, container):
        parts = {"dislikes": [tie[:2] for tie in TIES if tie[2] < 0], "likes": [tie[:2] for tie in TIES if tie[2] > 0]}
        file = io.BytesIO()
        if container == "workbook":
            book = openpyxl.Workbook()
            for name, rows in parts.items():
                sheet = book.create_sheet(name)
                for row in [("from", "to"), *rows]:
                    sheet.append(row)
            book.save(file)
        else:
            with zipfile.ZipFile(file, "w") as archive:
                for name, rows in parts.items():
                    archive.writestr(name, text(["from", "to"], rows))
        with pytest.raises(ValueError, match="negative_member=") as error:
            read(file.getvalue())
        assert [followed(line) for line in offers(error)] == [sorted(TIES)]
        with pytest.raises(ValueError, match="read twice.*negative_member="):
            read(file.getvalue(), member="likes", negative_file=tmp_path / "file")


class TestNominations:
    ROWS = ((1, 2, 3, 4), (2, 1, 3, 5), (3, 1, "", 4), (4, 5, "", 1), (5, 4, "", 2))
    RIGHT = sorted((str(row[0]), str(row[k]), 1 if k < 3 else -1) for row in ROWS for k in (1, 2, 3) if row[k])

    def test_columns_that_are_named_for_their_sign(self, read, saved):
        assert sorted(named_rows(read(saved(["pupil", "like1", "like2", "dislike1"], self.ROWS)))) == self.RIGHT

    @pytest.mark.parametrize("nobody", [None, 0, 99])
    def test_other_ways_to_name_nobody(self, read, nobody):
        frame = pd.DataFrame([[cell or nobody for cell in row] for row in self.ROWS])
        frame.columns = ["pupil", "friend_1", "friend_2", "enemy_1"]
        if nobody == 99:
            with pytest.warns(UserWarning, match="no row, such as '99'.*missing="):
                gs.from_pandas(frame)
        assert sorted(named_rows(read(frame.to_csv(index=False), missing=99))) == self.RIGHT

    def test_columns_of_two_questions_get_advice(self, read):
        with pytest.raises(ValueError, match="people whom they named") as error:
            read(text(["pupil", "q1a", "q1b", "q2a"], self.ROWS))
        assert followed(offers(error)[0]) == self.RIGHT

    def test_classes_stay_apart(self, read):
        rows = [(room, *row) for room in ("a", "b") for row in self.ROWS]
        g = read(text(["class", "pupil", "like1", "like2", "dislike1"], rows), keep="class")
        assert [sorted(named_rows(view)) for view in gs.split(g, "class").values()] == [self.RIGHT, self.RIGHT]

    def test_classes_that_are_not_kept_apart_get_a_warning(self, read):
        with pytest.warns(UserWarning, match="several rows.*keep="):
            read(
                text(
                    ["class", "pupil", "like1", "like2", "dislike1"],
                    [(room, *row) for room in "ab" for row in self.ROWS],
                )
            )

    def test_a_rating_beside_the_choices_names_nobody(self, read):
        rows = [(*row, 1 + row[0] % 3, "ok") for row in self.ROWS]
        assert (
            sorted(named_rows(read(text(["pupil", "like1", "like2", "dislike1", "trust", "note"], rows)))) == self.RIGHT
        )

    def test_two_columns_that_could_list_the_people_are_asked_about(self, read):
        content = text(
            ["school", "sex", "no", "pupil", "like1", "like2", "dislike1"],
            [(1, 2, 6 - row[0], *row) for row in self.ROWS],
        )
        for options in ({}, {"positive": ["like1", "like2"], "negative": "dislike1"}):
            with pytest.raises(ValueError, match="who made the nominations") as error:
                read(content, **options)
            assert followed(offers(error)[1]) == self.RIGHT

    def test_namibia_can_be_chosen(self, read):
        g = read("country,ally1,enemy1\nZA,NA,AO\nNA,ZA,ZW\nAO,ZW,NA\nZW,AO,n/a\n")
        assert (g.num_vertices(), g.num_edges()) == (4, 7)

    def test_counts_of_likes_are_no_people(self, read):
        rows = [(user, 100 + user % 7, 7 * user % 25, 5 * user % 12) for user in range(1, 41)]
        with pytest.warns(UserWarning, match="both flags set"):
            g = read(text(["user", "item", "likes", "dislikes"], rows))
        assert {int(item) for _, item, _ in named_rows(g)} <= set(range(100, 107))

    def test_counts_of_likes_in_a_list_of_ties_are_still_flags(self, read):
        rows = [(1, 2, 3, 0), (2, 3, 0, 2), (3, 4, 1, 0), (4, 5, 4, 0), (5, 1, 0, 1)]
        g = read(text(["who", "whom", "likes", "dislikes"], rows))
        assert named_rows(g) == [(str(u), str(v), 1 if likes else -1) for u, v, likes, _ in rows]


class TestAdvice:
    PAIRS = tuple(itertools.permutations(["Ada", "Bo", "Cy", "Di", "Ed"], 2))
    CODES = tuple(1 if k % 3 else 2 for k in range(20))
    RIGHT = sorted((u, v, 1 if code == 1 else -1) for (u, v), code in zip(PAIRS, CODES, strict=True))

    def test_it_passes_over_what_describes_a_person(self, read):
        rows = [
            (u, v, code, 1 + len(u) % 2, 1 + len(v) % 2) for (u, v), code in zip(self.PAIRS, self.CODES, strict=True)
        ]
        with pytest.raises(ValueError) as error:
            read(text(["from", "to", "q7", "sex", "other_sex"], rows))
        assert "sex'" not in " ".join(offers(error))
        assert self.RIGHT in [followed(line) for line in offers(error)]

    def test_each_possible_column_gets_its_turn(self, read):
        rows = [
            (u, v, code, 1 + k % 2, 1 + k % 7 % 2)
            for k, ((u, v), code) in enumerate(zip(self.PAIRS, self.CODES, strict=True))
        ]
        with pytest.raises(ValueError) as error:
            read(text(["from", "to", "qa", "qq", "qz"], rows))
        assert self.RIGHT in [followed(line) for line in offers(error)]

    @pytest.mark.slow
    def test_ends_and_signs_far_to_the_right(self, read):
        filler = np.random.default_rng(0).random((20, 4000)).round(3)
        rows = [
            (*filler[k, :80], *pair, *filler[k, 80:], code)
            for k, (pair, code) in enumerate(zip(self.PAIRS, self.CODES, strict=True))
        ]
        header = [f"m{k}m" for k in range(4000)]
        with pytest.raises(ValueError) as error:
            read(text([*header[:80], "who", "whom", *header[80:], "feeling"], rows), header=True)
        assert self.RIGHT in [followed(line) for line in offers(error)]
