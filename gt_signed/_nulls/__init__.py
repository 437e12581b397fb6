"""The null models, a file each, and the solver behind STP."""
