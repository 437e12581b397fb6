"""Tables that are neither a list of ties nor a matrix. The error says what they seem to be."""

import numpy as np
import pandas as pd
import pytest
from graphs import named_rows

RANDOM = np.random.default_rng(0)
CHOICES = np.array([RANDOM.permutation(np.delete(np.arange(20), person))[:4] for person in range(20)])
QUESTIONS = ["like1", "like2", "dislike1", "dislike2"]
ANSWERS = pd.DataFrame(RANDOM.integers(1, 6, (40, 8))).add_prefix("q")


def error_of(read, table):
    with pytest.raises(ValueError) as caught:
        read(table.to_csv(index=False))
    return str(caught.value)


@pytest.mark.parametrize("names", [np.arange(1, 21), np.array([f"pupil {k}" for k in range(20)])])
def test_a_row_of_choices_for_each_person(read, names):
    survey = pd.DataFrame(names[CHOICES], columns=QUESTIONS)
    survey.insert(0, "pupil", names)
    expected = sorted(
        (str(names[row]), str(names[CHOICES[row, k]]), 1 if k < 2 else -1) for row in range(20) for k in range(4)
    )
    assert sorted(named_rows(read(survey.to_csv(index=False)))) == expected

    survey.columns = ["pupil", "w", "x", "y", "z"]
    message = error_of(read, survey)
    assert "columns of such nominations in positive= and negative=" in message
    assert "--observations" not in message
    assert sorted(named_rows(read(survey.to_csv(index=False), positive=["w", "x"], negative=["y", "z"]))) == expected


@pytest.mark.parametrize("table", [ANSWERS, ANSWERS.reset_index(), (ANSWERS - 3) / 4])
def test_a_table_of_observations(read, table):
    message = error_of(read, table)
    assert "--observations" in message
    assert "nomination" not in message


@pytest.mark.slow
def test_a_list_of_ties_gets_neither_hint(read):
    message = error_of(read, ANSWERS.rename(columns={"q0": "from", "q1": "to"}))
    assert "--observations" not in message
    assert "nomination" not in message


@pytest.mark.parametrize("header", ["voter,bill,vote", "Member,Motion,Ballot"])
def test_a_header_above_votes_needs_no_option(read, header):
    g = read(f"{header}\nAda,b1,yes\nAda,b2,no\nBo,b1,no\nBo,b2,no\n", two_mode=True)
    assert g.num_vertices() == 4
    assert g.ep.sign.a.tolist() == [1, -1, -1, -1]
