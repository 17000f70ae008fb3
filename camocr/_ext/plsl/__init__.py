"""Kernels of the method of Sharma et al."""
