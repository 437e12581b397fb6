"""From cells to edges, whatever held the cells.

A file is first split into a `Grid`, which is rows of text cells. If the grid is an edge list, `header` finds its column
names and it becomes a `Table`, as a data frame does too. Then `choose` picks the columns, `ties` reads the signs, and
`edge_list` makes the graph. If the grid is a matrix, `layouts` finds its names and entries, and `matrix_table` makes
the graph.

A "tie" is an edge as the file has it, and its two "ends" are the source and the target.
"""
