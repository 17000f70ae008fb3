"""Turns fitted scikit-learn estimators into the arrays that the kernels evaluate."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import ACTIVATION_LIMIT, BLOCK, Mlp
from camocr.models.store import Arrays, mlp_layers

Layer = tuple[NDArray[Any], NDArray[Any]]

# Networks are fitted on (feature - CENTRE) / SPREAD; exporting folds this into the first layer.
CENTRE, SPREAD = 7.0, 20.0


def network_input(features: NDArray[np.uint8]) -> NDArray[np.float32]:
    scaled = features.astype(np.float32)
    scaled -= CENTRE
    scaled *= 1 / SPREAD
    return scaled


def _quantised(weights: NDArray[Any]) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
    """Scale each output as finely as 8 bits allow while no block of inputs can overflow a 16-bit sum."""
    blocks = np.pad(weights, ((0, -len(weights) % BLOCK), (0, 0))).reshape(-1, BLOCK, weights.shape[1])

    def worst_sum(values: NDArray[Any]) -> NDArray[Any]:
        return np.maximum(values.clip(min=0).sum(1), -values.clip(max=0).sum(1)).max(0) * ACTIVATION_LIMIT

    scales = np.maximum(np.abs(weights).max(0) / 127, worst_sum(blocks) / 32767) + 1e-12
    while (over := worst_sum(np.rint(blocks / scales)) > 32767).any():
        scales[over] *= 1.01
    return np.rint(weights / scales).astype(np.int8), scales.astype(np.float32)


def layer_arrays(coefficients: NDArray[Any], biases: NDArray[Any], prefix: str, k: int, centre: float = 0) -> Arrays:
    """Layer `k` of a network, whose coefficients go with its inputs less `centre`."""
    weights, scales = _quantised(coefficients)
    biases = (biases - centre * weights.sum(0) * scales).astype(np.float32)
    return {f"{prefix}weights{k}": weights, f"{prefix}scales{k}": scales, f"{prefix}biases{k}": biases}


def mlp_arrays(estimator: Any, prefix: str = "") -> Arrays:
    """The layers of an MLPClassifier that was fitted on `network_input`."""
    arrays: Arrays = {}
    for k, (coefficients, biases) in enumerate(zip(estimator.coefs_, estimator.intercepts_, strict=True)):
        centre, spread = (0, 1) if k else (CENTRE, SPREAD)
        arrays |= layer_arrays(coefficients.astype(np.float64) / spread, biases, prefix, k, centre)
    return arrays


def float_layers(arrays: Arrays) -> list[Layer]:
    """The reverse of `mlp_arrays`, for going on from a stored network."""
    (weights, biases), *rest = [(weights * scales, biases) for weights, scales, biases in mlp_layers(arrays)]
    return [(weights * SPREAD, biases + CENTRE * weights.sum(0)), *rest]


def compiled_mlp(estimator: Any) -> Mlp:
    return Mlp(mlp_layers(mlp_arrays(estimator)))


def svm_arrays(estimator: Any, prefix: str) -> Arrays:
    """A two-class SVC with an RBF kernel and a numeric gamma."""
    return {
        f"{prefix}vectors": estimator.support_vectors_.astype(np.float32),
        f"{prefix}coefficients": estimator.dual_coef_[0].astype(np.float32),
        f"{prefix}constants": np.array([estimator.gamma, estimator.intercept_[0]], np.float32),
    }
