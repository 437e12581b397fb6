"""From cells to edges, whatever held the cells."""
