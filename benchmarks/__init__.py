"""Measurements against the targets. Each module prints Markdown tables, which the docs quote."""
