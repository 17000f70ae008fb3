"""Kernels of the method of Mancas-Thillou and Gosselin."""
