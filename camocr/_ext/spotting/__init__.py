"""Kernels of the method of Iwamura et al."""
