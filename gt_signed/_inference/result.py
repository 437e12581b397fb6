"""The base of every result that can be saved, and the function that loads one of any kind."""

from dataclasses import Field, fields
from typing import Any, ClassVar, TypeVar

import pandas as pd

from .._base.files import PathLike
from .._base.sections import Section
from .._base.text import Printable
from . import storage
from .storage import Document

SomeResult = TypeVar("SomeResult", bound="Result")

_CLASS_OF_KIND: dict[str, type["Result"]] = {}


class Result(Printable):
    """A result that prints, saves, loads and has a section in a report.

    A new kind is a dataclass that names its kind, as in ``class Mine(Result, kind="mine")``, and writes `_parts`.
    Its fields may be numbers, text, lists, tuples, dicts with text for keys, Series and DataFrames. Those whose
    names start with an underscore are not saved. The other methods here have defaults that it may replace.
    """

    _kind: ClassVar[str]

    def __init_subclass__(cls, kind: str | None = None) -> None:
        super().__init_subclass__()
        if kind is not None:
            cls._kind = kind
            _CLASS_OF_KIND[kind] = cls

    def save(self, path: PathLike) -> None:
        """Write the whole result as JSON, for `load_result`.

        Parameters
        ----------
        path : str or Path
            The file. An existing one is replaced.
        """
        storage.write(path, self._kind, self._format_version(), self._encode())

    def _format_version(self) -> int:
        """Return the lowest version of the format that can hold this result."""
        return storage.VERSION

    def _encode(self) -> Document:
        document = {}
        for field in _saved_fields(type(self)):
            value = getattr(self, field.name)
            if field.name == "notes":
                document.update(storage.encode_notes(value))
            else:
                document[field.name] = storage.encode_value(value)
        return document

    @classmethod
    def _decode(cls: type[SomeResult], document: Document) -> SomeResult:
        values: dict[str, object] = {}
        for field in _saved_fields(cls):
            if field.name == "notes":
                values["notes"] = storage.decode_notes(document)
            else:
                values[field.name] = storage.decode_value(document[field.name])
        return cls(**values)

    def _section(self) -> Section:
        """Describe this result as a section of a report. By default that shows what printing shows."""
        parts = self._parts()
        return Section(title=self._kind.replace("_", " ").capitalize(), parts=parts, brief=parts[:1])

    def _spreadsheet(self) -> pd.DataFrame:
        """Return the table for a CSV file."""
        raise NotImplementedError


def _saved_fields(cls: Any) -> list[Field[Any]]:
    return [field for field in fields(cls) if not field.name.startswith("_")]


def section_of(result: Result) -> Section:
    return result._section()


def encode_whole(result: Result) -> Document:
    """Return a result with its kind, so that it can be saved inside another."""
    return {"kind": result._kind, **result._encode()}


def decode_whole(document: Document) -> Result:
    return _CLASS_OF_KIND[document["kind"]]._decode(document)


def spreadsheet_of(result: Result) -> pd.DataFrame:
    return result._spreadsheet()


def load_result(path: PathLike) -> Any:
    """Read what a result's ``save`` wrote, in this or any earlier release.

    Parameters
    ----------
    path : str or Path
        A JSON file.

    Returns
    -------
    result
        An object of the class that was saved, such as `BalanceTest` or `Significance`.

    See Also
    --------
    read : Reads a network.

    Examples
    --------
    >>> result = gs.significance(gs.edge_copying(200, rng=0), n_samples=50, rng=7)
    >>> result.save("result.json")
    >>> again = gs.load_result("result.json")
    >>> again.seed, again.table.equals(result.table)
    (7, True)
    """
    document = storage.read(path)
    kind = document.get("kind")
    if isinstance(kind, str) and kind not in _CLASS_OF_KIND:
        raise ValueError(f"{path} holds a result of the kind {kind!r}, which this release lacks. Upgrade gt_signed.")
    try:
        return decode_whole(document)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise ValueError(f"{path} is a damaged gt_signed result ({error!r}). Save the result again.") from None
