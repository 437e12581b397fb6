"""Comparing a graph with samples from a null model: the statistics, the workers, and the results."""
