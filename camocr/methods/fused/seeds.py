"""Finds where reading should start: chains of text-like components, strongest first."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.blobs import BLOB_LAYERS, find_blobs
from camocr._ext.ink.pyramid import Pyramid
from camocr.crew import together
from camocr.methods.toolkit import Toolkit

SHARED_PIXELS = 100_000  # in fewer, a thread takes longer to start than it saves


class Seeds(NamedTuple):
    blobs: NDArray[Any]
    chains: NDArray[Any]
    knots: NDArray[np.float32]

    def knots_of(self, chain: np.void) -> NDArray[np.float32]:
        return self.knots[chain["first"] : chain["first"] + chain["count"]]


def harvest(pyramid: Pyramid, toolkit: Toolkit, first: int = 0, stop: int = BLOB_LAYERS) -> NDArray[Any]:
    """The blobs of some layers that pass the sieve and the text filter."""
    tuning = toolkit.tuning
    sieve = toolkit.sieve, (tuning.sieve_odds, tuning.sure_odds, tuning.odds_by_text)
    return find_blobs(pyramid, toolkit.text_filter, tuning.faintest_blob, first, stop, tuning.panel_score, *sieve)


def find_seeds(pyramid: Pyramid, toolkit: Toolkit, finest: int = 0) -> Seeds:
    first = 2 * finest
    if toolkit.threads > 1 and pyramid.grey.size > SHARED_PIXELS:  # the finest level's layers are most of the work
        parts = list(pairwise([first, first + 1, first + 2, first + 4, BLOB_LAYERS]))
        blobs = np.concatenate(together(lambda layers: harvest(pyramid, toolkit, *layers), parts, toolkit.threads))
    else:
        blobs = harvest(pyramid, toolkit, first)
    return seeds_of(pyramid, blobs, toolkit)


def seeds_of(pyramid: Pyramid, blobs: NDArray[Any], toolkit: Toolkit) -> Seeds:
    return Seeds(blobs, *toolkit.chain_filter.seeds(pyramid, blobs))
