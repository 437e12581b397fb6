"""Measures of one graph: its balance in triangles, in walks and at each vertex, and its status scores."""
