"""What knows about graph-tool: edges, the guard, maps, cleaning, splitting, its versions, generator and threads."""
