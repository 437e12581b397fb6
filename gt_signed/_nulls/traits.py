"""What the rest of the package may know about a null model. Each model declares this as data."""

from dataclasses import dataclass

from .._core.notes import Note


@dataclass(frozen=True, kw_only=True)
class Traits:
    """The properties of one kind of null model."""

    label: str  # Its name in results, saved files and checkpoints, so it must never change.
    model: str  # The name of its class.
    keeps: str  # What every sample shares with the graph, in words that can follow "forced by".
    keeps_signed_degrees: bool = False  # Exactly or on average.
    moves_weights: bool = False  # Whether samples have weights, or only signs.
    test_instead: str | None = None  # For a model that only describes: the `null` that makes it a test.

    @property
    def is_test(self) -> bool:
        """Whether its p-values are evidence. Those of a model that is fitted to the signs are not."""
        return self.test_instead is None

    @property
    def notes(self) -> tuple[Note, ...]:
        """What every result under this model must say."""
        if self.is_test:
            return ()
        text = (
            "Plain STP is fitted to these very signs, so its z describes and does not test: it finds patterns in coin "
            f"flips, and its p-values are no evidence. The exact test is {self.test_instead}."
        )
        return (Note("not_a_test", text),)


def traits_of_users_model(name: str) -> Traits:
    """We know nothing of what a user's model keeps, so we claim nothing."""
    return Traits(label=name, model=name, keeps="the null model")
