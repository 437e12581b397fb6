"""Laying out drawn signs as the batch kernels read them."""

from ..jit import Array, kernel


@kernel
def pack(words: Array, origin: Array, first: int, last: int, bits: Array) -> None:
    """Copy words[word, position of an edge] to bits[edge of the adjacency, word]."""
    for word in range(len(words)):
        for edge in range(first, last):
            bits[edge, word] = words[word, origin[edge]]
