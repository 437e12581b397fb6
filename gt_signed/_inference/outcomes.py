"""The four words in which every test gives its answer."""

SHOWN = "shown"
NOT_SHOWN = "not shown"  # That does not mean that the effect is absent.
CONTRADICTED = "contradicted"  # The data lean the other way, beyond chance.
UNDETERMINED = "undetermined"  # No data could have shown it, or the null model only describes.
