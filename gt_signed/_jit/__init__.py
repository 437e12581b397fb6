"""The tools that kernels are made with.

A *kernel* is a function that Numba compiles to machine code. Each kernel lies beside the Python code that calls it,
and sees only numbers and arrays.
"""
