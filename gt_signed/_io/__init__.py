"""Signed networks from files, data frames and matrices.

A file passes through these steps, which `read` runs in order:

1. `unpack` takes off compression and archives.
2. `formats` recognises the format. The module for that format finds the vertices and the edges.
3. `tables` turns cells into signs.
4. `assemble` makes the graph.

Data frames and matrices (`frames`), and networkx graphs (`records`), start at the third step.

If a step fails, `advice` tries other arguments, and adds those that work to the error.
"""
