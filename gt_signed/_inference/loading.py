"""Opening saved results of any kind and release."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .._core.files import PathLike
from .._nulls.choose import caution
from . import storage
from .networks import NetworkComparison
from .null_test import NullTest
from .results import Comparison, Significance
from .triads import TriadSignificance


def load_result(path: PathLike) -> Any:
    """Read what a result's ``save`` wrote, in this or any earlier release.

    Examples
    --------
    >>> result = gs.significance(gs.edge_copying(200, rng=0), n_samples=50, rng=7)
    >>> result.save("result.json")
    >>> again = gs.load_result("result.json")
    >>> again.seed, again.table.equals(result.table)
    (7, True)
    """
    document = storage.read(path)
    try:
        return _KINDS[document["kind"]](document)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise ValueError(f"{path} is a damaged gt_signed result ({error!r}). Save the result again.") from None


def _significance(document: dict[str, Any]) -> Significance:
    """Add a note for whatever the release that saved the result left unsaid or judged otherwise."""
    result = Significance(**storage.decode(document))
    notes = [*result.notes, caution(result.settings["null"])]
    if document["verdict"] != result.verdict:
        notes.append(f"This result was saved with the verdict {document['verdict']!r}, by an earlier rule.")
    return replace(result, notes=tuple(dict.fromkeys(filter(None, notes))))


_KINDS: dict[str, Callable[[dict[str, Any]], Any]] = {
    "significance": _significance,
    "comparison": lambda document: Comparison(
        {null: _significance(part) for null, part in document["results"].items()}
    ),
    "null_test": lambda document: NullTest(**storage.decode_statistic(document)),
    "networks": lambda document: NetworkComparison(
        {name: _significance(part) for name, part in document["results"]},
        dict(document["errors"]),
        tuple(document["names"]),
    ),
    "triads": lambda document: TriadSignificance(**storage.decode(document)),
}
