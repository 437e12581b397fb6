"""Measures of balance, for the whole graph and for its vertices and edges."""
