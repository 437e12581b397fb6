"""The signed patterns on three and four vertices: naming, counting and finding them.

These words are used throughout:

shape      An unsigned connected graph, such as the triangle. `catalogue` lists them, each with an order of its edges.
spelling   A sign for each edge of a shape, in that order.
class      The spellings that differ only in how the vertices are numbered. A class is also called a pattern.
motif      A copy of a pattern in a graph. Its vertices may have other edges among them.
graphlet   A copy whose vertices have no other edge among them. Kernels count motifs, and graphlets follow from those.
census     The number of copies of every class.
signing    A sign for each edge of a graph.
2-path     Two edges that share a vertex.
apex       A vertex that is joined to both ends of an edge, and so makes a triangle with it.
pass       One walk over the graph, which counts some of the shapes.
tally      An array that a kernel adds its counts to.
"""
