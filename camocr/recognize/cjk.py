"""The models for Chinese, Japanese and Korean, under a reader's options. Each loads when it is first needed."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.cjk import outputs
from camocr._ext.cjk.classifying import CellClassifier
from camocr._ext.cjk.decoding import Bigrams
from camocr._ext.cjk.following import CjkScout
from camocr._ext.cjk.outputs import Kind
from camocr._ext.lines.features import WINDOW_SIZE
from camocr._ext.lines.outputs import SCOUT_OUTPUTS
from camocr.alphabet import PLAIN_FORMS, is_square
from camocr.lazy import lazy
from camocr.models.library import Library
from camocr.models.store import Arrays, mlp_layers
from camocr.recognize.cjk_options import CjkOptions, cjk_alphabet_of

TABLES = "singles", "backoffs", "followers", "seconds", "costs"
FOREIGN_COST = 250  # as stored, from which a writing does not have a class
EVEN_COST = 77  # of every class that it has, without the prior


class CjkModels:
    def __init__(self, library: Library, options: CjkOptions, tunables: dict[str, float], language_prior: bool) -> None:
        self.library, self.options, self.tunables, self.language_prior = library, options, tunables, language_prior

    @lazy
    def scout(self) -> CjkScout:
        return CjkScout(self.library.network("cjk_scout", WINDOW_SIZE, SCOUT_OUTPUTS), self.tunables)

    @lazy
    def cutter(self) -> Mlp:
        return self.library.network("cjk_cutter", WINDOW_SIZE, outputs.CUTTER_OUTPUTS)

    @lazy
    def alphabet(self) -> str:
        return cjk_alphabet_of(self.library)

    @lazy
    def codes(self) -> NDArray[np.uint32]:
        return np.frombuffer(self.alphabet.encode("utf-32-le"), np.uint32)

    @lazy
    def kinds(self) -> NDArray[np.uint8]:
        letters, narrow = np.char.isalnum(self.codes.view("U1")), self.codes < 128
        cases = [
            (letters & narrow) | (self.codes == ord(outputs.SIDEWAYS)),
            narrow,
            letters & (self.codes >= ord("々")),
        ]
        return np.select(cases, [Kind.LATIN, Kind.NARROW_MARK, Kind.SQUARE], Kind.WIDE_MARK).astype(np.uint8)

    def _prior(self, arrays: Arrays, writing: str) -> Bigrams:
        singles, backoffs, followers, seconds, costs = (arrays[f"{writing}_{name}"] for name in TABLES)
        if len(singles) != len(arrays["alphabet"]):
            raise ValueError("its tables do not fit its alphabet")
        if self.language_prior:
            return Bigrams(singles, backoffs, followers, seconds, costs, self.kinds)
        even = np.where(singles < FOREIGN_COST, EVEN_COST, singles).astype(np.uint8)
        return Bigrams(even, 0 * backoffs, 0 * followers, seconds[:0], costs[:0], self.kinds)

    @lazy
    def priors(self) -> dict[str, Bigrams]:
        return self.library.build(
            "cjk_priors", lambda arrays: {writing: self._prior(arrays, writing) for writing in self.options.writings}
        )

    @lazy
    def _costs(self) -> NDArray[np.uint8]:
        """Of each class, in the writing where it is commonest."""
        return np.min([self.library.arrays("cjk_priors")[f"{own}_singles"] for own in self.options.writings], 0)

    @lazy
    def allowed(self) -> NDArray[np.bool_]:
        allowed = self._costs < FOREIGN_COST
        if self.options.charset is not None:
            wanted = set(self.options.charset.translate(PLAIN_FORMS))
            wanted |= {outputs.SIDEWAYS} if any(char.isascii() for char in wanted) else set()
            allowed &= np.array([char in wanted for char in self.alphabet])
        return allowed

    def allows(self, char: str) -> bool:
        """Whether it is a letter of the writings, even one that the classifier does not know."""
        place = self.alphabet.find(char)
        return bool(self.allowed[place]) if place >= 0 else is_square(char)

    def _classifier(self, arrays: Arrays) -> CellClassifier:
        if not np.array_equal(arrays["alphabet"], self.library.arrays("cjk_priors")["alphabet"]):
            raise ValueError("its alphabet is not that of cjk_priors.npz")
        costs = np.where(self.language_prior, self._costs, EVEN_COST) / outputs.COST_STEPS
        return CellClassifier(
            Mlp(mlp_layers(arrays)), Mlp(mlp_layers(arrays, "coarse_")), arrays["coarse_gains"], arrays["prototypes"],
            arrays["prototype_scales"], arrays["prototype_biases"], np.where(self.allowed, -costs, -np.inf).astype("f"),
        )  # fmt: skip

    @lazy
    def classifier(self) -> CellClassifier:
        return self.library.build("cjk_classifier", self._classifier)
