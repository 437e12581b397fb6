"""The census of one signing, or the expected census of independent signs.

`q` holds, by slot, the chance that the edge is negative: 0 or 1 as integers for a signing, floats for a model. A copy
of a shape adds to each spelling the product of its edges' chances, and the two uses share every line.

A kernel handles the vertices from `first` to `last`. It adds to a tally that has an axis of length 2 for each edge of
the shape, in the catalogue's order, with 0 for positive and 1 for negative. Tallies count motifs.
"""
