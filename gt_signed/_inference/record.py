"""What the result of every test against a null model holds."""

from dataclasses import dataclass
from typing import Any, TypedDict

import pandas as pd

from .._base.notes import Note, has_note
from .._nulls.choose import traits_in
from .._nulls.traits import Traits
from . import storage
from .result import Result
from .statistics import few_samples_notes
from .storage import Document


@dataclass(frozen=True, repr=False, eq=False)
class Record(Result):
    """The samples of a run, and all that is needed to repeat it and to judge it."""

    samples: pd.DataFrame | pd.Series
    seed: int
    settings: dict[str, Any]
    network: dict[str, Any]
    versions: dict[str, str]
    ess: pd.Series | float | None
    notes: tuple[str, ...]

    @property
    def _traits(self) -> Traits:
        return traits_in(self.settings)

    def _spreadsheet(self) -> pd.DataFrame:
        """A table in a file of its own must carry the notes along."""
        table = self.table  # type: ignore[attr-defined]  # A field in some subclasses, and a property in others.
        return table.assign(notes=" ".join(self.notes)) if self.notes else table


class RunFields(TypedDict):
    """The fields of a `Record` that the run knows, to be passed on by keyword."""

    seed: int
    settings: dict[str, Any]
    network: dict[str, Any]
    versions: dict[str, str]


def encode_run(record: Record) -> Document:
    return {
        "seed": record.seed,
        "settings": record.settings,
        "network": record.network,
        "versions": record.versions,
        **storage.encode_notes(record.notes),
    }


def decode_run(document: Document) -> RunFields:
    return RunFields(
        seed=document["seed"], settings=document["settings"], network=document["network"], versions=document["versions"]
    )


def notes_for_today(document: Document) -> tuple[Note, ...]:
    """Return a saved result's notes, and those that the release which saved it left unsaid."""
    notes = list(storage.decode_notes(document))
    for needed in (*traits_in(document["settings"]).notes, *few_samples_notes(len(document["samples"]))):
        if needed in notes:  # An earlier release wrote it without its code.
            notes[notes.index(needed)] = needed
        elif not has_note(notes, needed.code):
            notes.append(needed)
    return tuple(notes)
