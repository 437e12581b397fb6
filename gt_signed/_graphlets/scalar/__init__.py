"""The census of one signing, or the expected census when signs are drawn independently.

All kernels here share these conventions.

`q` holds, by slot, the chance that the edge is negative. For one signing it holds the integers 0 and 1, and for a
model it holds floats. A copy of a shape adds to each spelling the chance that its edges have those signs, which is a
product. So the same lines give exact counts from integers, and expected counts from floats.

A kernel handles the vertices from `first` up to, but not including, `last`.

It adds motif counts to a tally that has an axis of length 2 for each edge of the shape, in the catalogue's order. On
each axis, 0 is positive and 1 is negative. A copy may land on any spelling of its class.
"""
