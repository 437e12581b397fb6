"""Splitting a network into camps: the likeliest camps, and the frustration index."""
