"""What the models that run a Markov chain share."""

import numpy as np

from .._base.notes import Note, warned
from .._numerics.arrays import Array
from .base import Model, Options
from .chain import BURN_IN, Spacing
from .traits import Traits

_SLOW = 0.5  # A model warns if successive samples have a higher autocorrelation than this.


class ChainModel(Model):
    """A model whose samples come from Markov chains of 64, which all start at the observed graph."""

    def _set_spacing(self, measured: Spacing, effort: float) -> Array:
        """Take on the spacing that a pilot run measured. Return the moves between two samples."""
        moves = np.ceil(measured.moves * effort).astype(np.int64)
        self.autocorrelation = measured.autocorrelation
        self.spacing = int(moves.sum())
        self.burn_in = BURN_IN * self.spacing
        return np.asarray(moves)

    def _chain_options(self, effort: float) -> Options:
        return {"effort": float(effort), "spacing": self.spacing, "burn_in": self.burn_in}

    def _mixing_notes(self, traits: Traits) -> tuple[Note, ...]:
        if self.autocorrelation <= _SLOW:
            return ()
        text = (
            f"The {traits.model} chain mixes slowly on this graph: at effort=1 successive samples have an "
            f"autocorrelation of {self.autocorrelation:.2f}. Raise effort until the results stop changing."
        )
        return (warned("slow_mixing", text),)
