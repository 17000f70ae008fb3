"""The periphery SVM, which says how much a piece looks like each character (Yu et al., Section 3.4)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.svm import SvmBank
from camocr._ext.lines.shapes import LEFT, RIGHT, TOP_AND_BOTTOM
from camocr._ext.typographic.periphery import describe_insides, describe_pieces
from camocr.models.store import Arrays
from camocr.recognize.networks import stored_alphabet

LIGATURE_CAP_ROWS, LIGATURE_ROWS = 20, 32  # of the level lines that the method's models were fitted on
FEATURES = 68
# How much each kind of feature counts in the kernel's distance, beside the 32 of the outline.
INSIDE_WEIGHT, RATIO_WEIGHT, PLACE_WEIGHT, WIDTH_WEIGHT = 1.0, 0.8, 3.0, 2.0
STEEPNESS = 2.5  # nats for a margin of 1


def periphery_inputs(labels: NDArray[np.int32], spans: NDArray[np.int32]) -> NDArray[np.float32]:
    """The paper's 33 features, the gaps behind the outline, and the piece's place and width among the typo lines."""
    outline, inputs = describe_pieces(labels, spans)[1], np.empty((len(spans), FEATURES), np.float32)
    inputs[:, :32], inputs[:, 32] = outline[:, :32], RATIO_WEIGHT * np.log(outline[:, 32])
    inputs[:, 33:65] = INSIDE_WEIGHT * describe_insides(labels, spans)
    inputs[:, 65:67] = (spans[:, TOP_AND_BOTTOM] - LIGATURE_ROWS / 2) * (PLACE_WEIGHT / LIGATURE_CAP_ROWS)
    inputs[:, 67] = (spans[:, RIGHT] - spans[:, LEFT]) * (WIDTH_WEIGHT / LIGATURE_CAP_ROWS)
    return inputs


class PeripherySvm(NamedTuple):
    """Each character's machine tells it from all others, and from parts and pairs of characters."""

    machines: SvmBank
    alphabet: str

    @staticmethod
    def from_arrays(arrays: Arrays) -> PeripherySvm:
        parts = (arrays[part].astype(np.float32, "C", "same_kind") for part in ("vectors", "coefficients", "constants"))
        machines, alphabet = SvmBank(*parts), stored_alphabet(arrays)
        if (machines.inputs, machines.outputs) != (FEATURES, len(alphabet)):
            raise ValueError("its SVM has the wrong number of features or of classes")
        return PeripherySvm(machines, alphabet)

    def chances(self, labels: NDArray[np.int32], spans: NDArray[np.int32]) -> NDArray[Any]:
        """For each span and character. What a row leaves of 1 is the chance that it is not one character."""
        margins = self.machines.margins(periphery_inputs(labels, spans))
        odds = np.exp((np.float32(STEEPNESS) * margins).clip(-30, 30))
        return odds / (1 + odds.sum(1, keepdims=True))
