"""Finds where reading should start: chains of text-like components, strongest first."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.blobs import find_blobs
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.linking import link
from camocr.methods.toolkit import Toolkit


class Seeds(NamedTuple):
    blobs: NDArray[Any]
    chains: NDArray[Any]
    knots: NDArray[np.float32]

    def knots_of(self, chain: np.void) -> NDArray[np.float32]:
        return self.knots[chain["first"] : chain["first"] + chain["count"]]


def find_seeds(pyramid: Pyramid, toolkit: Toolkit, finest: int = 0) -> Seeds:
    blobs = find_blobs(pyramid, toolkit.text_filter, toolkit.tuning.faintest_blob, finest, toolkit.tuning.panel_score)
    chains, knots, _ = link(blobs, vars(toolkit.tuning))
    order = np.argsort(-chains["strength"], kind="stable")
    return Seeds(
        blobs, chains.take(order[: np.count_nonzero(chains["strength"] >= toolkit.tuning.weakest_seed)]), knots
    )
