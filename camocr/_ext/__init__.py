"""Typed Cython kernels. They import nothing from the packages above."""
