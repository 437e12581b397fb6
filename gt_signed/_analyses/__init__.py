"""A module or a package for each question that a user can ask. They all run on the engine in `_inference`."""
