"""Finds where reading should start: chains of text-like components, strongest first."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.blobs import BLOB_LAYERS, find_blobs
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.linking import link
from camocr.crew import together
from camocr.methods.toolkit import Toolkit

SHARED_PIXELS = 100_000  # in fewer, a thread takes longer to start than it saves


class Seeds(NamedTuple):
    blobs: NDArray[Any]
    chains: NDArray[Any]
    knots: NDArray[np.float32]

    def knots_of(self, chain: np.void) -> NDArray[np.float32]:
        return self.knots[chain["first"] : chain["first"] + chain["count"]]


def find_seeds(pyramid: Pyramid, toolkit: Toolkit, finest: int = 0) -> Seeds:
    tuning, first = toolkit.tuning, 2 * finest

    def harvest(layers: tuple[int, int]) -> NDArray[Any]:
        return find_blobs(pyramid, toolkit.text_filter, tuning.faintest_blob, *layers, tuning.panel_score)

    if toolkit.threads > 1 and pyramid.grey.size > SHARED_PIXELS:  # the finest level's layers are most of the work
        parts = list(pairwise([first, first + 1, first + 2, first + 4, BLOB_LAYERS]))
        blobs = np.concatenate(together(harvest, parts, toolkit.threads))
    else:
        blobs = harvest((first, BLOB_LAYERS))
    return seeds_of(blobs, toolkit)


def seeds_of(blobs: NDArray[Any], toolkit: Toolkit) -> Seeds:
    chains, knots, _ = link(blobs, vars(toolkit.tuning))
    order = np.argsort(-chains["strength"], kind="stable")
    return Seeds(
        blobs, chains.take(order[: np.count_nonzero(chains["strength"] >= toolkit.tuning.weakest_seed)]), knots
    )
