"""Finds where reading should start: chains of text-like components, strongest first."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.blobs import find_blobs
from camocr._ext.lines.linking import link
from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid

FAINTEST_BLOB = 0.4  # the text filter's probability
WEAKEST_SEED = 0.5  # summed over a chain's letters


class Seeds(NamedTuple):
    blobs: NDArray[Any]
    chains: NDArray[Any]
    knots: NDArray[np.float32]

    def knots_of(self, chain: np.void) -> NDArray[np.float32]:
        return self.knots[chain["first"] : chain["first"] + chain["count"]]


def find_seeds(pyramid: Pyramid, text_filter: Mlp, finest: int = 0) -> Seeds:
    blobs = find_blobs(pyramid, text_filter, FAINTEST_BLOB, finest)
    chains, knots, _ = link(blobs)
    order = np.argsort(-chains["strength"], kind="stable")
    return Seeds(blobs, chains.take(order[: np.count_nonzero(chains["strength"] >= WEAKEST_SEED)]), knots)
