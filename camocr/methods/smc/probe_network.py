"""The 63-feature network that reads 16 by 16 characters (Mancas-Thillou and Gosselin, Section 5)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.smc.probes import probe_features
from camocr.models.library import checked_network
from camocr.models.store import Arrays
from camocr.recognize.networks import stored_alphabet

FEATURES, HIDDEN = 63, 120


class ProbeNetwork(NamedTuple):
    """Its outputs are the alphabet and then "not one character"."""

    network: Mlp
    alphabet: str

    @staticmethod
    def from_arrays(arrays: Arrays) -> ProbeNetwork:
        alphabet = stored_alphabet(arrays)
        return ProbeNetwork(checked_network(arrays, FEATURES, len(alphabet) + 1), alphabet)

    def chances(self, labels: NDArray[np.int32], spans: NDArray[np.int32]) -> NDArray[np.float32]:
        logits = self.network.logits(probe_features(labels, spans))
        odds = np.exp(np.maximum(logits - logits.max(1, keepdims=True), -30))
        return odds / odds.sum(1, keepdims=True)
