"""Positions and scores of vertices, from the signed matrices."""
