"""Asking which part of a file to read, where it has several: the sheets of a workbook, or the files of an archive."""

from .._base.spelling import argument
from .errors import Guess, UnclearTable
from .tables.words import name_sign

_MAX_SHOWN = 12


def unclear_member(holder: str, names: list[str]) -> UnclearTable:
    """Return the error that asks. `holder` starts its sentence, as in "The archive holds"."""
    rest = " and more" if len(names) > _MAX_SHOWN else ""
    guesses = [
        Guess(
            (f"{positive!r} holds the positive ties and {negative!r} the negative ones",),
            {"member": positive, "negative_member": negative},
        )
        for positive in names[:_MAX_SHOWN]
        for negative in names[:_MAX_SHOWN]
        if name_sign(positive) > 0 > name_sign(negative)
    ]
    return UnclearTable(
        f"{holder} {names[:_MAX_SHOWN] or 'nothing'}{rest}. Choose the network with {argument('member')}. "
        f"If its negative ties stand apart, name their place with {argument('negative_member')}.",
        guesses,
    )
