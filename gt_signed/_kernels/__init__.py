"""Numba kernels. They see plain arrays only, and import nothing from the rest of the package."""
