"""One control, as a value for each edge."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np
import pandas as pd

from ..._base.notes import Note
from ..._graph.carried_maps import MISSING, SEVERAL
from ..._numerics.arrays import Array, digest


class Kind(str, Enum):
    """What a control's values are, which decides its terms."""

    TERM = "term"  # One term, as it is.
    SAME = "same"  # 1 if the two ends have the same category, and otherwise 0.
    NUMBER = "number"  # It gets a curve, as the next three do.
    DIFFERENCE = "difference"  # Between the numbers of the two ends.
    SHARED_NEIGHBOURS = "shared neighbours"
    EVENTS = "events"
    CATEGORY = "category"  # A term for each, as for the next.
    PAIR_OF_BLOCKS = "pair of blocks"
    LAYER = "layer"  # No term. The signed degrees are kept within each category.

    @property
    def has_categories(self) -> bool:
        return self in (Kind.CATEGORY, Kind.PAIR_OF_BLOCKS, Kind.LAYER)

    @property
    def is_counted(self) -> bool:
        """Whether we count its values ourselves, on the graph that is tested."""
        return self in (Kind.SHARED_NEIGHBOURS, Kind.EVENTS)

    @property
    def is_of_edges(self) -> bool:
        """Whether the user gave a value for each edge."""
        return self in (Kind.TERM, Kind.NUMBER, Kind.CATEGORY)


@dataclass(frozen=True, eq=False)
class Control:
    name: str
    kind: Kind
    values: Array  # In the order of the graph's `Edges`: floats, or positions in `labels`.
    labels: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()  # On how it was taken.
    lacking: str = ""  # Who has no value, in words, in case that matters for the edges that are tested.
    is_own: bool = False  # Whether the report added it. If it turns out to be of no use, nobody need be told.

    def rows(self, rows: Array) -> "Control":
        return replace(self, values=self.values[rows])

    @property
    def is_missing(self) -> Array:
        return np.asarray(self.values == MISSING if self.kind.has_categories else np.isnan(self.values))

    @property
    def is_constant(self) -> bool:
        return len(self.values) == 0 or self.values.min() == self.values.max()

    def label_of(self, category: int) -> str:
        return "several" if category == SEVERAL else self.labels[category]


def named_apart(controls: Iterable[Control]) -> tuple[Control, ...]:
    """Add its position to the name of a control, if an earlier one has that name."""
    by_name: dict[str, Control] = {}
    for position, control in enumerate(controls, 1):
        name = f"{control.name} ({position})" if control.name in by_name else control.name
        by_name[name] = replace(control, name=name)
    return tuple(by_name.values())


def mark_of(controls: Iterable[Control]) -> str:
    """Return what tells these controls from others in a checkpoint, whatever they are called."""
    arrays: list[Array] = []
    for control in controls:
        arrays += [np.frombuffer(control.kind.value.encode(), np.uint8), control.values.astype(float).view(np.int64)]
    return digest(*arrays)[:16]


def joined_controls(of_parts: Sequence[Sequence[Control]], sizes: Sequence[int]) -> tuple[Control, ...]:
    """Return the controls of several networks side by side, which have these numbers of edges.

    A network that lacks a control gets one value of it throughout, which explains nothing.
    """
    by_key = [{(control.name, control.kind): control for control in controls} for controls in of_parts]
    keys = dict.fromkeys(key for controls in by_key for key in controls)
    return tuple(_joined([controls.get(key) for controls in by_key], sizes) for key in keys)


def _joined(parts: Sequence[Control | None], sizes: Sequence[int]) -> Control:
    present = [part for part in parts if part is not None]
    labels = pd.Index([label for part in present for label in part.labels], dtype=object).unique()

    def in_common_terms(part: Control) -> Array:
        if not part.kind.has_categories:
            return part.values
        return np.where(part.values == SEVERAL, SEVERAL, labels.get_indexer(part.labels)[part.values.clip(0)])

    filling = max((in_common_terms(part).max() for part in present if len(part.values)), default=0)
    pieces = [
        np.full(size, filling) if part is None else in_common_terms(part)
        for part, size in zip(parts, sizes, strict=True)
    ]
    notes = tuple(dict.fromkeys(note for part in present for note in part.notes))
    return replace(present[0], values=np.concatenate(pieces), labels=tuple(labels), notes=notes)
