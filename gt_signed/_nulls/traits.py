"""What the rest of the package may know about a null model. Each model declares this as data."""

from dataclasses import dataclass

from .._base.notes import Note


@dataclass(frozen=True, kw_only=True)
class Traits:
    """The properties of one kind of null model."""

    label: str  # Its name in results, saved files and checkpoints, so it must never change.
    model: str  # The name of its class.
    keeps: str  # What every sample shares with the graph, in words that can follow "forced by".
    keeps_signed_degrees: bool = False  # Exactly or on average.
    moves_weights: bool = False  # Whether samples have weights, or only signs.
    why_no_test: str | None = None  # For a model that only describes: the sentences that every result must carry.

    @property
    def is_test(self) -> bool:
        """Whether its p-values are evidence. Those of a model that is fitted to the signs are not."""
        return self.why_no_test is None

    @property
    def notes(self) -> tuple[Note, ...]:
        """What every result under this model must say."""
        return () if self.why_no_test is None else (Note("not_a_test", self.why_no_test),)


def traits_of_users_model(name: str) -> Traits:
    """We know nothing of what a user's model keeps, so we claim nothing."""
    return Traits(label=name, model=name, keeps="the null model")
