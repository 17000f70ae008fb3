"""Turns the probabilities of a paper's own classifier into labels, without the default method's networks."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr.models.library import Library
from camocr.recognize.labels import Sites, label_characters, sites_of
from camocr.recognize.language import Priors
from camocr.recognize.networks import allowed_in
from camocr.recognize.traits import plain_traits


class OwnLabels:
    def __init__(
        self,
        library: Library,
        alphabet: str,
        tunables: dict[str, float],
        charset: str | None,
        languages: tuple[str, ...] | None,
        language_prior: bool,
    ) -> None:
        allowed = allowed_in(alphabet, charset, languages)
        traits = plain_traits(alphabet, allowed, {}, None)
        priors = Priors(library, alphabet, traits, allowed, tunables, language_prior, charset or "", languages)
        self.language, self.allowed, self.codes = priors.of(priors.usual), np.array(allowed), list(map(ord, alphabet))

    def sites(self, chances: NDArray[Any]) -> Sites:
        """From a row for each piece. Under a charset, the allowed classes share the probability of them all."""
        kept, total = (chances + np.float32(1e-12)) * self.allowed, chances.sum(1, keepdims=True) + np.float32(1e-9)
        shares = np.minimum(kept.sum(1, keepdims=True) / total, 1)
        sites = sites_of(kept / shares)
        sites["allowed"] = shares[:, 0]
        return sites

    def write(self, chars: NDArray[Any], sites: Sites) -> None:
        label_characters(chars, sites, self.language, self.codes)
