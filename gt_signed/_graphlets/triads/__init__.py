"""The 138 signed triads of a directed graph.

These words are used throughout:

arc         A directed edge. Its *state* is 0 if it is absent, 1 if it is positive and 2 if it is negative.
triad       Three vertices with all the arcs among them.
closed      A triad is closed if each of its three pairs of vertices has an arc, and *open* if exactly two pairs have.
semicycle   A choice of one arc from each pair of a closed triad.
skeleton    The undirected graph with an edge for each pair of vertices that has an arc.
kind        Seen from one end, an edge of the skeleton has the kind 3 a + b. Here a is the state of the arc that leaves
            that end, and b the state of the arc that enters it. Kind 0 is a pair without an edge.
"""
