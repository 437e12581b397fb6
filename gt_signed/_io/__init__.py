"""Signed networks from files, data frames and matrices. Every source ends in `assemble`."""
