"""Tables in odd layouts, and the advice for those that can't be read. Each test knows the right network."""

import shlex
import warnings

import numpy as np
import pandas as pd
import pytest
from graphs import named_rows

import gt_signed as gs
from gt_signed._cli import report as report_command
from gt_signed._cli.main import main

PEOPLE = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo"]
IDS = [1, 2, 4, 7, 8, 12]
SIGNS = np.array(
    [
        [0, 1, -1, 0, 1, 1],
        [1, 0, -1, 1, 0, 0],
        [-1, 1, 0, -1, 1, 0],
        [0, 1, -1, 0, 1, -1],
        [1, 0, 0, 1, 0, 1],
        [-1, 1, 1, 0, 1, 0],
    ]
)
LIKE = (SIGNS > 0).astype(int)
DISLIKE = (SIGNS < 0).astype(int)


def ties(rows=PEOPLE, columns=None, signs=SIGNS):
    columns = rows if columns is None else columns
    return sorted((str(rows[u]), str(columns[v]), signs[u, v]) for u, v in zip(*np.nonzero(signs), strict=True))


def text(rows, header=None, delimiter=",", end=""):
    rows = list(rows) if header is None else [header, *rows]
    return "".join(delimiter.join(map(str, row)) + end + "\n" for row in rows)


def coded(positive, negative, header=("from", "to", "effect")):
    return text([(u, v, positive if sign > 0 else negative) for u, v, sign in ties()], header)


def labelled(matrix, names=PEOPLE):
    return text([(name, *row) for name, row in zip(names, matrix, strict=True)], ["", *PEOPLE])


NUMBERED = ties(range(6))
VOTES = ties([1, 2, 3, 4], [501, 502, 503, 504, 505, 506], SIGNS[:4])
ROLL_HEADER = ["congress", "chamber", "rollnumber", "icpsr", "cast_code", "prob"]


def roll_calls(congress=90, chamber="Senate", flip=1):
    rows = [(congress, chamber, roll, member, 1 if sign * flip > 0 else 6) for roll, member, sign in VOTES]
    rows += [(congress, chamber, 1, 501, 9), (congress, chamber, 2, 502, 9)]
    return [(*row, 80.5 + k % 7) for k, row in enumerate(rows)]


def country_votes(yes, no):
    rows = [(roll, f"land {land}", f"L{land}", yes if sign > 0 else no) for roll, land, sign in VOTES]
    return text([(1, "land 501", "L501", "abstain"), *rows], ["rcid", "country", "country_code", "vote"])


COUNTRY_VOTES = [(roll, f"land {land}", sign) for roll, land, sign in VOTES]
RATINGS = [(u, v, 3 + sign * (1 + k % 2)) for k, (u, v, sign) in enumerate(ties())]
SURVEY = np.where(SIGNS == 0, 9, SIGNS)  # Its diagonal has the code too.
THINGS = [f"bill {k}" for k in range(6)]

# For each kind: the file, the arguments, words from the condition that is true of it, and the right ties.
CASES = {
    "codes": (coded(1, 2), {}, "1 is positive", ties()),
    "codes the other way": (coded(2, 1), {}, "2 is positive", ties()),
    "zero and one": (coded(1, 0), {}, "0 is a negative tie", ties()),
    "unknown words": (coded("rova", "Hina"), {}, "'rova' is positive", ties()),
    "one unknown word": (coded("friend", "rival"), {}, "'rival' negative", ties()),
    "words like flags": (coded("-->", "--|"), {}, "'-->' is positive", ties()),
    "words that a shell would run": (coded("$(up)", "it's; down"), {}, "'$(up)' is positive", ties()),
    "one code given": (coded(1, 2), {"positive": 1}, "'2' is negative", ties()),
    "ratings": (text([*RATINGS, ("Ada", "Di", 3)]), {}, "from 1 for hostile to 5", ties()),
    "ratings with a code": (text([*RATINGS, ("Ada", "Di", 3), *[("Bo", "Ed", 9)] * 3]), {}, "1 for hostile", ties()),
    "ratings in a matrix": (
        text(np.where(SIGNS, 2 + SIGNS, 0) + np.eye(6, k=3, dtype=int) * (SIGNS == 0) * 2),
        {},
        "hostile to 3 for friendly, and 0 means no answer",
        NUMBERED,
    ),
    "missing answers": (text(SURVEY, delimiter=" "), {}, "9 means no answer", NUMBERED),
    "roll calls": (text(roll_calls(), ROLL_HEADER), {}, "1 is positive", VOTES),
    "roll calls with codes": (
        text(roll_calls(), ROLL_HEADER),
        {"sign": "cast_code", "positive": 1, "negative": 6},
        "'rollnumber' to 'icpsr'",
        VOTES,
    ),
    "roll calls of two congresses": (
        text(roll_calls() + roll_calls(91, flip=-1), ROLL_HEADER),
        {},
        "of its own, and 1 is positive",
        VOTES,
    ),
    "country votes": (country_votes("yes", "no"), {}, "column 'vote'", COUNTRY_VOTES),
    "country votes in French": (country_votes("oui", "non"), {}, "'oui' is positive", COUNTRY_VOTES),
    "two columns of signs": (
        text([(*tie, -tie[2]) for tie in ties()], ["from", "to", "before", "after"]),
        {},
        "'before'",
        ties(),
    ),
    "row numbers": (text([(k, *tie) for k, tie in enumerate(ties())]), {}, "column 1 to 2", ties()),
    "a wave before the ends": (
        text([(1 + k % 2, *tie) for k, tie in enumerate(ties())], ["round", "who", "whom", "sign"]),
        {},
        "'who' to 'whom'",
        ties(),
    ),
    "a source that is a database": (
        text([(*tie, "KEGG") for tie in ties()], ["tf", "target", "sign", "source"]),
        {},
        "'tf' to 'target'",
        ties(),
    ),
    "pairs of flags": (
        text(
            [(u, v, int(s > 0), int(s < 0), 1, 0) for u, v, s in ties()],
            ["from", "to", "like", "foe", "praise", "blame"],
        ),
        {},
        "'like', 'foe'",
        ties(),
    ),
    "two modes": (
        text(ties(range(1, 7)), ["user", "movie", "rating"]),
        {},
        "different things",
        ties(range(1, 7)),
    ),
    "rectangle": (
        text([(name, *row) for name, row in zip(PEOPLE, SIGNS[:4], strict=False)], ["", *THINGS]),
        {},
        "different things",
        ties(PEOPLE, THINGS, SIGNS[:4]),
    ),
    "rectangle of codes": (
        text(
            [(name, *np.choose(row + 1, [6, 9, 1])) for name, row in zip(PEOPLE, SIGNS[:4], strict=False)],
            ["", *THINGS],
        ),
        {},
        "1 is positive",
        ties(PEOPLE, THINGS, SIGNS[:4]),
    ),
    "rectangle with ids and names": (
        text([(IDS[k], PEOPLE[k], *SIGNS[k]) for k in range(4)], ["id", "name", *THINGS]),
        {},
        "different things",
        ties(IDS, THINGS, SIGNS[:4]),
    ),
    "votes whose ids overlap by accident": (
        text([(1, *tie) for tie in ties([1, 2, 3, 4], IDS, SIGNS[:4])], ["session", "ballot_no", "land", "vote"]),
        {},
        "different things",
        ties([1, 2, 3, 4], IDS, SIGNS[:4]),
    ),
    "roll calls of two chambers": (
        text(roll_calls() + [(90, "House", roll, int(k) + 99, 1, 50.5) for roll, k, _ in VOTES], ROLL_HEADER),
        {},
        "of its own, and 1 is positive",
        VOTES,
    ),
    "repeated ties with codes": (
        text(
            [(u, v, day, 1 if s > 0 else 2) for u, v, s in ties() for day in range(20)], ["who", "whom", "day", "sign"]
        ),
        {},
        "1 is positive",
        sorted(ties() * 20),
    ),
    "header or tie": ("0,1,2\n" + text(ties(range(5, 11))), {}, "holds names", ties(range(5, 11))),
    "comment or tie": (text([*ties(), ("#x", "Bo", 1)]), {}, "are comments", ties()),
    "colons": (text(ties(), delimiter=":"), {}, "colons", ties()),
    "stack": (text(np.vstack([LIKE, DISLIKE]), delimiter=" "), {}, "matrix 1 holds the positive", NUMBERED),
    "stack with trailing tabs": (text(np.vstack([DISLIKE, LIKE]), None, "\t", "\t"), {}, "2 holds the pos", NUMBERED),
    "stack with names and titles": (
        f"Liking\n{labelled(LIKE)}\nDisliking\n{labelled(DISLIKE)}",
        {},
        "matrix 1 holds the positive",
        ties(),
    ),
    "stack with one header": (text(np.vstack([LIKE, DISLIKE]), PEOPLE), {}, "matrix 1 holds the positive", ties()),
    "stack with codes": (
        text(np.vstack([LIKE + 9 * (SIGNS == 0), DISLIKE])),
        {},
        "1 holds the positive ties and matrix 2 the negative ones, and 9 means",
        NUMBERED,
    ),
    "stack of waves": (text(np.vstack([-SIGNS, SIGNS.T, SIGNS])), {}, "matrix 3 alone", NUMBERED),
}


def offers_in(message):
    """Return each piece of advice as its sentence and its line to paste."""
    lines = message.splitlines()
    return [(line, lines[k + 1].strip()) for k, line in enumerate(lines) if line.startswith("If ")]


def check_offers(message, follow, condition, expected):
    """Every piece of advice must give the signed network that it promises, and the true one the right network."""
    right = []
    for sentence, line in offers_in(message):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            g = follow(line)
        n_negative = (g.ep.sign.a < 0).sum()
        assert 0 < n_negative < g.num_edges()
        assert f"gives {g.num_vertices()} vertices and {g.num_edges()} edges, {n_negative} of them" in sentence
        if condition in sentence:
            right.append(sorted(named_rows(g)))
    assert right == [expected], message


@pytest.mark.slow
@pytest.mark.parametrize("kind", CASES)
def test_following_the_advice_in_python(read, kind):
    content, options, condition, expected = CASES[kind]
    with pytest.raises(ValueError) as caught:
        read(content, **options)
    check_offers(str(caught.value), lambda line: eval(line, {"gs": gs}), condition, expected)


class GotGraph(Exception):
    """Ends the command once it has read its file."""


@pytest.mark.slow
@pytest.mark.parametrize("kind", CASES)
def test_following_the_advice_in_a_shell(tmp_path, capsys, monkeypatch, kind):
    def stop(g, **_options):
        raise GotGraph(g)

    def follow(line):
        with pytest.raises(GotGraph) as caught:
            main(shlex.split(line)[1:])
        return caught.value.args[0]

    monkeypatch.setattr(report_command, "make_report", stop)
    content, options, condition, expected = CASES[kind]
    (tmp_path / "my ties").write_text(content)
    assert main(["report", str(tmp_path / "my ties"), *[f"--{name}={value}" for name, value in options.items()]]) == 1
    check_offers(capsys.readouterr().err, follow, condition, expected)


def test_following_the_advice_for_a_data_frame():
    frame = pd.DataFrame(roll_calls(), columns=ROLL_HEADER)
    with pytest.raises(ValueError, match="role") as caught:
        gs.from_pandas(frame)
    check_offers(str(caught.value), lambda line: eval(line, {"gs": gs, "frame": frame}), "1 is positive", VOTES)


def test_following_the_advice_when_nothing_is_left(read):
    rows = [(wave, wave, u, v, sign) for wave, (u, v, sign) in zip(np.arange(50) % 2, ties(), strict=False)]
    with pytest.warns(UserWarning, match="only self-loops") as caught:
        read(text(rows, ["x1", "x2", "who", "whom", "sign"]), source="x1", target="x2")
    assert "role    source  target" in str(caught[0].message)
    rows = [(u, u, v, sign) for u, v, sign in ties(range(1, 7))]
    with pytest.warns(UserWarning, match="only self-loops") as caught:
        read(text(rows, ["node1", "node2", "other", "sign"]))
    message = str(caught[0].message)
    check_offers(message, lambda line: eval(line, {"gs": gs}), "'node1' to 'other'", ties(range(1, 7)))


def test_the_first_rows_are_shown_with_their_roles(read):
    with pytest.raises(ValueError) as caught:
        read("from,note,to,sign\na,\x1b[2J,b,1\nb,a very long remark indeed,c,2\n")
    assert str(caught.value).splitlines()[2:7] == [
        "  column  0       1               2       3",
        "  role    source  -               target  sign",
        "  name    from    note            to      sign",
        "  line 2  a       \\x1b[2J         b       1",
        "  line 3  b       a very long...  c       2",
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (labelled(SIGNS, ["Adda", *PEOPLE[1:]]), "The row 'Adda' has no column. The column 'Ada' has no row"),
        (labelled(SIGNS, [*PEOPLE[:-1], "Floh"]), "The row 'Floh' has no column"),
        (labelled(SIGNS[:-1], PEOPLE[:-1]), "5 rows and 6 columns. The column 'Flo' has no row"),
        (labelled(SIGNS, [""] * 6), "matrix"),
        (coded(2, 2), "probably codes"),
        (text(ties()) + "Ada,Bo\n", "Malformed row"),
    ],
)
def test_no_advice_is_given_where_the_file_must_be_mended(read, content, message):
    with pytest.raises(ValueError, match=message) as caught:
        read(content)
    assert not offers_in(str(caught.value))
    assert "two_mode" not in str(caught.value)


@pytest.mark.parametrize("delimiter", ["\t", ",", ";"])
@pytest.mark.parametrize("n_empty", [1, 3])
@pytest.mark.parametrize("first", [(1, 2, 1), (1, len(NUMBERED), 1)])  # The second could count the rows below it.
def test_trailing_delimiters(read, delimiter, n_empty, first):
    rows = [first, *ties(range(3, 9))]
    g = read(text(rows, None, delimiter, delimiter * n_empty))
    assert named_rows(g) == [(str(u), str(v), sign) for u, v, sign in rows]
    with_remark = text(rows, None, delimiter, delimiter * n_empty).removesuffix("\n") + "a remark"
    assert named_rows(read(with_remark)) == named_rows(g)


@pytest.mark.parametrize(
    ("header", "leading", "names"),
    [
        ([["", "", *IDS]], [IDS, PEOPLE], IDS),
        ([IDS], [IDS, PEOPLE], IDS),
        ([["name", "id", *IDS]], [PEOPLE, IDS], IDS),
        ([["id", "name", *[f"X{k}" for k in IDS]]], [IDS, PEOPLE], IDS),
        ([["id", "name", *PEOPLE]], [IDS, PEOPLE], PEOPLE),
        ([], [IDS, PEOPLE], IDS),
        ([["id", "name", *[f"V{k}" for k in range(1, 7)]]], [IDS, PEOPLE], IDS),
        ([["", "", *IDS], ["", "", *PEOPLE]], [IDS, PEOPLE], PEOPLE),
    ],
)
@pytest.mark.filterwarnings("ignore:Left out the columns")
def test_ids_beside_names(read, header, leading, names):
    def file(matrix):
        return text([*header, *[(*labels, *row) for *labels, row in zip(*leading, matrix, strict=True)]], None, "\t")

    for g in (read(file(SIGNS)), read(file(LIKE), negative_file=file(DISLIKE))):
        assert sorted(named_rows(g)) == ties(names)
        assert list(g.vp.full_name if names is IDS else g.vp.name) == PEOPLE


@pytest.mark.parametrize(("positive", "negative"), [("activate", "inhibit"), ("up", "down")])
def test_tabs_beside_empty_columns_and_remarks(read, positive, negative):
    rows = [(u, "", v, "", positive if s > 0 else negative, "", "ref: 100") for u, v, s in ties()]
    content = text(rows, ["ENTITYA", "IDA", "ENTITYB", "IDB", "EFFECT", "RESIDUE", "NOTES"], "\t")
    if positive == "activate":
        assert sorted(named_rows(read(content))) == ties()
        return
    with pytest.raises(ValueError) as caught:
        read(content)
    check_offers(str(caught.value), lambda line: eval(line, {"gs": gs}), "'up' is positive", ties())


@pytest.mark.parametrize(("yes", "no"), [("t", "f"), (1, 0)])
def test_actions_that_are_listed_from_both_ends(read, yes, no):
    rows = [row for u, v, sign in ties() for row in ((u, v, sign, yes), (v, u, sign, no))]
    content = text(rows, ["item_a", "item_b", "sign", "a_is_acting"])
    with pytest.warns(UserWarning, match=f"where={{'a_is_acting': '{yes}'}}"):
        read(content)
    assert sorted(named_rows(read(content, where={"a_is_acting": str(yes)}))) == ties()


def test_a_row_of_groups_above_the_names_of_a_matrix(read):
    assert sorted(named_rows(read(",girls,,,boys,,\n" + labelled(SIGNS)))) == ties()


def test_a_column_of_votes_needs_no_codes(read):
    with pytest.warns(UserWarning, match="abstain"):
        assert sorted(named_rows(read(country_votes("Yea", "Nay"), sign="vote"))) == COUNTRY_VOTES
