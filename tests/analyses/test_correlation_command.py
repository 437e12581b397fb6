"""gt-signed report on observations and on a matrix of correlations."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from said import note, numbers

import gt_signed as gs
from gt_signed._cli.main import main
from gt_signed._io.observations import matrix_of, read_observations
from gt_signed._io.options import Options
from gt_signed._io.tables.missing_codes import codes_in_variable

RANDOM = np.random.default_rng(0)
VALUES = RANDOM.normal(size=(80, 10)) + RANDOM.normal(size=(80, 1)) * np.resize([0.6, -0.6], 10)
TABLE = pd.DataFrame(VALUES, columns=[f"item {k}" for k in range(10)])
QUICK = ["-n", "39", "--seed", "0", "-j", "1"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("table.csv", index=False)
    TABLE.corr().to_csv("matrix.csv")
    TABLE.mask(TABLE > 2.5).to_csv("gaps.csv", index=False)
    TABLE.assign(group="a").to_csv("words.csv", index=False)
    TABLE.corr().mask(TABLE.corr().abs() < 0.2, 0).to_csv("cut.csv")
    TABLE.corr().abs().to_csv("sizes.csv")


@pytest.mark.parametrize(
    "write",
    [
        lambda path: TABLE.to_csv(path, index=False),
        lambda path: TABLE.to_csv(path),
        lambda path: TABLE.to_csv(path, sep=";", decimal=","),
        lambda path: TABLE.to_csv(path, index_label=False),
        lambda path: TABLE.set_index(pd.date_range("2020", periods=80)).to_csv(path, sep="\t", index_label="when"),
        lambda path: TABLE.set_index(np.arange(80) * 7).to_csv(path, index_label="ID"),
        lambda path: TABLE.set_index(np.arange(80) * 7).to_csv(path, index_label="Respondent ID"),
        lambda path: pd.DataFrame(VALUES).to_csv(path, index=False),
        lambda path: np.savetxt(path, VALUES),
        lambda path: TABLE.to_csv(path, compression="gzip"),
        lambda path: TABLE.to_excel(path, engine="openpyxl"),
    ],
)
def test_the_usual_layouts_give_the_same_numbers(write, tmp_path):
    write(tmp_path / "data.xlsx")  # The content decides the format.
    assert np.allclose(read_observations(tmp_path / "data.xlsx", Options()), VALUES)


def test_a_list_of_pairs_gives_its_matrix():
    r = np.corrcoef(VALUES.T)
    u, v = np.triu_indices(10, 1)
    matrix = matrix_of(gs.from_pandas(pd.DataFrame({"source": u, "target": v, "r": r[u, v]})))
    assert np.allclose(matrix, r - np.eye(10))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "data", "options"),
    [
        ("table.csv --observations", TABLE, {}),
        ("table.csv --observations --independent --threshold 0.01", TABLE, {"independent": True, "threshold": 0.01}),
        ("matrix.csv --n-observations 80", TABLE.corr(), {"n_observations": 80}),
    ],
)
def test_the_screen_and_the_page_show_what_the_function_gives(flags, data, options, capsys, tmp_path):
    assert main(["report", *flags.split(), *QUICK, "--out", "page.html"]) == 0
    result = gs.correlation_test(data, n_samples=39, rng=0, **options)
    page = (tmp_path / "page.html").read_text("utf-8")
    for text in (" ".join(capsys.readouterr().out.split()), page):
        assert f"p = {result.p_value:.2g})" in text
        assert f"{(1 + result.statistic) / 2:.1%}" in text
        assert note(result, "assumptions") in html.unescape(text)
    assert page.count("data:image/svg") == 1
    assert "Masuda" in page


@pytest.mark.slow
def test_a_matrix_without_its_number_of_observations_is_told_to_give_it(capsys):
    assert main(["report", "matrix.csv", *QUICK]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "No verdict" in shown
    assert "--n-observations T" in shown


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("table.csv --observations --n-observations 80", "Leave out one"),
        ("table.csv --observations --sign 2 --by x", "--by and --sign can't apply"),
        ("--demo --observations", "--demo can't apply"),
        ("matrix.csv --threshold 0.1", "are for correlations"),
        ("matrix.csv --observations", "symmetric matrix"),
        ("matrix.csv --n-observations 5", "rank 10"),
        ("table.csv --n-observations 80", "--observations"),
        ("cut.csv --n-observations 80", "thresholded"),
        ("sizes.csv --n-observations 80", "No correlation is negative"),
        ("gaps.csv --observations", "--missing 'NA' leaves out those rows"),
        ("words.csv --observations", "At line 2, the column 'group' holds 'a'"),
    ],
)
def test_mistakes_get_one_line(flags, message, capsys):
    assert main(["report", *flags.split(), *QUICK]) == 1
    assert message in capsys.readouterr().err


RATINGS = (4 + 1.3 * TABLE).round().clip(1, 7).astype(int)
SKIPPED = np.arange(80) % 10 == 0


def with_code(code):
    return RATINGS.assign(**{"item 3": RATINGS["item 3"].mask(SKIPPED, code)})


@pytest.mark.parametrize("code", [9, 99, -9, -99])
def test_a_code_for_no_answer_gets_a_warning_and_a_note(code):
    with pytest.warns(RuntimeWarning, match=rf"value {code} stands apart .* 1 variable \('item 3'\)") as caught:
        result = gs.correlation_test(with_code(code), n_samples=19, rng=0)
    assert str(caught[0].message) in result.notes
    assert "--missing" not in str(caught[0].message)


@pytest.mark.slow
@pytest.mark.parametrize(
    "draw",
    [
        lambda random, size: random.normal(size=size),
        lambda random, size: random.integers(0, 11, size),
        lambda random, size: random.integers(-3, 4, size),
        lambda random, size: random.integers(0, 101, size),
        lambda random, size: random.poisson(3, size),
        lambda random, size: random.geometric(0.3, size) - 1,
    ],
)
def test_ordinary_variables_are_seldom_taken_to_have_codes(draw):
    variables = draw(np.random.default_rng(0), (500, 200)).astype(float)
    assert sum(len(codes_in_variable(values)) > 0 for values in variables) <= 1


@pytest.mark.slow
@pytest.mark.parametrize(("cell", "flag"), [(99, "99"), (-9, "-9"), (np.nan, "NA"), ("refused", "refused")])
def test_the_command_leaves_out_rows_with_a_missing_value_and_says_so(cell, flag, capsys, tmp_path):
    with_code(cell).to_csv("survey.csv", index=False)
    assert main(["report", "survey.csv", "--observations", "--missing", flag, *QUICK, "--out", "page.html"]) == 0
    result = gs.correlation_test(RATINGS[~SKIPPED], n_samples=39, rng=0)
    shown = " ".join(capsys.readouterr().out.split())
    assert f"{(1 + result.statistic) / 2:.1%}" in shown
    assert result.network["values"] == [1, 7]
    assert " 1 to 7." in shown
    methods = (tmp_path / "page.html").read_text("utf-8").split("Methods")[-1]
    for text in (shown, methods):
        assert " 8 of 80 " in text


def test_a_table_without_a_complete_row_is_refused(capsys):
    RATINGS.assign(empty=99).to_csv("survey.csv", index=False)
    assert main(["report", "survey.csv", "--observations", "--missing", "99"]) == 1
    assert "Every row has a missing value" in capsys.readouterr().err


def triangles_printed(capsys, *flags):
    """Return the table of triangles that the command prints for data.csv, and its warnings."""
    assert main(["report", "data.csv", "--observations", *QUICK, *flags]) == 0
    out, err = capsys.readouterr()
    return out[out.index("triangle:+++") :].partition("\n\n")[0], err


SCORES = (10 + TABLE).round(1)


@pytest.mark.slow
@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(
    ("table", "index", "warning"),
    [
        (pd.concat([SCORES, SCORES.sum().to_frame("Total").T]), True, "1 row with totals"),
        (pd.concat([SCORES, SCORES.agg(["mean", "sum"])]).rename_axis("ID"), True, "2 rows with totals"),
        (pd.concat([SCORES, SCORES.sum().round().to_frame().T]), False, "1 row with totals"),
        (SCORES.assign(**{"Subject ID": np.arange(80) * 3}), False, "1 column of ids"),
        (SCORES.assign(ID=np.arange(80) * 3).set_index("ID", append=True), True, "1 column of ids"),
    ],
)
def test_totals_and_ids_are_no_data(capsys, table, index, warning):
    SCORES.to_csv("data.csv", index=False)
    expected, _ = triangles_printed(capsys)
    table.to_csv("data.csv", index=index)
    found, said = triangles_printed(capsys)
    assert found == expected
    assert warning in said


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("title", ["Table 2. Scores by sample\n\n", "Scores" + "," * 9 + "\n"])
def test_a_title_above_the_observations(capsys, tmp_path, title):
    SCORES.to_csv("data.csv", index=False)
    expected, _ = triangles_printed(capsys)
    (tmp_path / "data.csv").write_text(title + SCORES.to_csv(index=False))
    found, said = triangles_printed(capsys)
    assert (found, "as a title" in said) == (expected, True)


def test_the_function_has_the_same_protections():
    options = {"n_samples": 20, "rng": 0}
    expected = gs.correlation_test(SCORES[2:], **options).samples
    messy = SCORES.assign(id=np.arange(80))
    messy.iloc[0, 0], messy.iloc[1, 3] = -99, np.nan
    messy.loc["Total"] = 1000
    with pytest.warns(RuntimeWarning, match="Left out 1 (row with totals|column of ids)"):
        result = gs.correlation_test(messy, missing=-99, **options)
    assert result.samples.equals(expected)
    assert numbers(note(result, "missing_rows"))[:2] == [2, 80]
    with pytest.raises(ValueError, match="a matrix has none"):
        gs.correlation_test(SCORES.corr(), n_observations=80, missing=[])


def test_south_dakota_is_an_observation_and_a_lipid_a_variable():
    table = SCORES.rename(index={79: "SD"}).assign(lipid=np.arange(80) * 37 % 101)
    with pytest.warns(RuntimeWarning, match="1 column of ids \\('student_id'\\)"):
        result = gs.correlation_test(table.assign(student_id=np.arange(80)), n_samples=20, rng=0)
    assert (result.settings["n_observations"], result.network["vertices"]) == (80, 11)


@pytest.mark.slow
def test_a_result_saves_the_commands_page_under_a_name_in_html(tmp_path):
    assert main(["report", "table.csv", "--observations", *QUICK, "--out", "command.html"]) == 0
    result = gs.correlation_test(TABLE.rename(columns={"item 0": "<b>"}), n_samples=39, rng=0)
    result.save("result.json")
    gs.load_result("result.json").save("result.HTML")
    of_command, of_result = ((tmp_path / name).read_text("utf-8") for name in ("command.html", "result.HTML"))
    for pattern in ('<div class="verdict">.*?</div>', "<table.*?</table>", "<figure>.*?</figure>", "<h2>.*?</h2>"):
        assert re.findall(pattern, of_result, re.DOTALL) == re.findall(pattern, of_command, re.DOTALL) != []
