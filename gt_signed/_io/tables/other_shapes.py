"""Noticing a table that is neither a list of ties nor a matrix, so that an error can say what to do with it."""

import numpy as np

from .columns import is_end_name, may_name_signs
from .grid import cell_texts
from .nominations import how_to_read_nominations
from .numerals import numbers
from .table import Table

_FEWEST_ROWS = 5
_FEWEST_VARIABLES = 5  # A narrower table of numbers is more likely a list of ties.
_MAX_SEARCHED = 20  # So many columns are enough to show a table's shape.

_OBSERVATIONS = (
    "This could also be a table of observations, with a column for each variable. To test their correlations, use "
    "gt-signed report with --observations, or correlation_test in Python."
)


def hint_at_shape(table: Table) -> str:
    """Say what else the table seems to be, or return an empty text."""
    if table.width < 3 or len(table.column(0).codes) < _FEWEST_ROWS:
        return ""
    if _holds_nominations(table):
        return how_to_read_nominations()
    return _OBSERVATIONS if _holds_observations(table) else ""


def _holds_nominations(table: Table) -> bool:
    """Whether the first column names each person once, and at least two others draw on those names."""
    codes, values = table.column(0)
    if len(values) != len(codes):
        return False
    people = set(cell_texts(values))
    n_columns = 0
    for position in range(1, min(table.width, _MAX_SEARCHED)):
        named = set(cell_texts(table.column(position).values)) - {""}
        # Ratings from 1 to 5 could pass for the first five people, so a column must name a fair share of them.
        n_known = len(named & people)
        n_columns += n_known > len(named) / 2 and n_known > len(people) / 3
    return n_columns >= 2


def _holds_observations(table: Table) -> bool:
    """Whether the table is long, and has many columns of numbers, none of them named as in a list of ties."""
    is_long = len(table.column(0).codes) > 2 * table.width
    if table.width < _FEWEST_VARIABLES or not is_long:
        return False
    if any(is_end_name(name) or may_name_signs(name) for name in table.keys):
        return False
    for position in range(1, min(table.width, _MAX_SEARCHED)):  # The first column may hold labels.
        codes, values = table.column(position)
        if np.isnan(numbers(values))[codes].mean() > 1 / 2:
            return False
    return True
