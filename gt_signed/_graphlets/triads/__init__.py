"""The 138 signed triads of a directed graph."""
