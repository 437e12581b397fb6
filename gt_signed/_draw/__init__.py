"""Figures, and the page that shows sections. They take tables and graphs, so that results can import them."""
