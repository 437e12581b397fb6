"""Predicting the signs of ties, and which ties are missing."""
