"""Kernels that only the method of Yu et al. uses."""
