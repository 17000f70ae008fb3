"""Rendering, simulation and the scikit-learn fits. Inference never imports this package."""
