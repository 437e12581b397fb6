"""The censuses of 512 signings in one walk of the graph.

`bits` has a row of eight 64-bit words for each edge, with a bit set where that sample makes the edge negative.
Kernels and tallies are those of `scalar`, with one more axis on each tally: a lane for each sample.
"""
