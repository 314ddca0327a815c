"""Compiling and caching kernels, and what they are built from. Only this knows Numba."""
