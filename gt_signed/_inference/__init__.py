"""Comparing a graph with samples from a null model: the statistics, the verdict and the results."""
