"""Turns a user's labelled crops into lines that the classifiers can learn from."""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track
from camocr._ext.plsl.word_ink import text_cluster
from camocr._ext.plsl.word_pieces import SeparatedWord
from camocr.errors import FormatError
from camocr.evaluation.truth import load_truth
from camocr.layout.flat import flatten_line
from camocr.layout.typo_lines import fit_typo_lines
from camocr.loading.image import load_grey
from camocr.loading.pixels import Pixels
from camocr.training.simulate.lines import LinePhoto

CAP = 20
SHORT = "acemnorsuvwxzgpqy"  # a word of these alone shows its x-height, and not that of its capitals
X_HEIGHT = 0.72


def _boxes(ink: NDArray[np.bool_], count: int) -> NDArray[np.int32] | None:
    """The characters' boxes, if PLSL finds as many as the label has, as letters or as ideographs."""
    for ideographic in (False, True):
        word = SeparatedWord(ink.view(np.uint8), 0, ideographic)
        chars = word.pieces([] if count == 1 else None)[0]
        if len(chars) == count:
            return chars["box"]
    return None


def labelled_line(grey: Pixels, label: str) -> LinePhoto | None:
    """None if the crop does not come apart into the label's characters."""
    text, (ink, light) = "".join(label.split()), text_cluster(grey)
    if not text or (boxes := _boxes(ink, len(text))) is None:
        return None
    lines = fit_typo_lines(boxes)
    base = sum(lines.base) / 2
    cap = base - sum(lines.top) / 2
    if all(char in SHORT for char in text):
        cap /= X_HEIGHT if not all(char in "gpqy" for char in text) else 1
        base = sum(lines.top) / 2 + X_HEIGHT * cap
    knots = np.array([[x, base - cap / 2, 0, cap] for x in (lines.left, lines.right)], np.float32)
    flat = flatten_line(Pyramid(grey), Track(knots, inverted=light), CAP, 1.0)
    extents = ((boxes[:, ::2] - lines.left) * CAP / cap + CAP).astype(np.float32)
    spaces = np.array([k > 0 and n == 0 for k, word in enumerate(label.split()) for n in range(len(word))])
    pitch = float(np.clip(np.median(np.diff(extents.mean(1))), 0.5 * CAP, 1.4 * CAP)) if len(text) > 2 else 0.8 * CAP
    return LinePhoto(np.ascontiguousarray(flat.grey), text, extents, spaces, len(flat.grey) / 2, CAP, 0, pitch)


def labelled_lines(folder: Path) -> list[LinePhoto]:
    truths = load_truth(folder)
    found = [labelled_line(load_grey(truth.image), truth.text or "") for truth in truths]
    lines = [line for line in found if line is not None]
    if not lines:
        raise FormatError(f"no crop in {folder} comes apart into the characters of its text; use level crops")
    if len(lines) < len(truths):
        lost = len(truths) - len(lines)
        warnings.warn(
            f"{lost} of {len(truths)} crops do not come apart into their text, and are left out", stacklevel=1
        )
    return lines
