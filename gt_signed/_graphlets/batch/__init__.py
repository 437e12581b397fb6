"""The censuses of 512 signings in one walk of the graph. Each signing is called a *sample*.

`bits` has a row of eight 64-bit words for each edge, with a bit set where that sample makes the edge negative. A *mask*
is any such row of 512 bits, which says yes or no for each sample. One bit operation on masks serves all the samples.

There are two ways to get from masks to numbers. `counters` counts how often each bit is set in a long stream of masks.
`lanes` spreads a mask into 512 small integers, which can be added and multiplied.

Kernels and tallies are those of `scalar`, with one more axis at the end of each tally: a lane for each sample. A kernel
that lists its shapes has a tally `by_mask` instead, with a row for each of the masks that its `class_masks` returns.
"""
