"""Turns a user's labelled crops into lines that the classifiers can learn from."""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import MIDDLE
from camocr.errors import FormatError, OptionError
from camocr.evaluation.truth import load_truth
from camocr.layout.flat import flatten_line, track_through
from camocr.loading.image import load_grey
from camocr.loading.pixels import Pixels
from camocr.methods.aligning import cells_in_crop
from camocr.methods.aligning.text import prepared_texts
from camocr.methods.toolkit import Toolkit
from camocr.training.simulate.lines import LinePhoto

CAP = 20


def labelled_line(grey: Pixels, label: str, toolkit: Toolkit) -> LinePhoto | None:
    """The crop made level and dark on light. None if its label is empty, or there is no ink to give it to."""
    try:
        text = prepared_texts(label, toolkit, float(np.hypot(*grey.shape)))[0]
    except OptionError:
        return None
    records = cells_in_crop(grey, text, toolkit)
    ink = records.painted(grey.shape) > 0
    if np.count_nonzero(ink) <= len(records) or ink.all():
        return None
    track = track_through(records.chars)._replace(inverted=bool(grey[ink].mean() > grey[~ink].mean()))
    flat, quads = flatten_line(Pyramid(grey), track, CAP, 1.0), records.chars["quad"]
    sides = (quads[:, :2] + quads[:, :1:-1]) / 2  # the middles of each character's left and right edge
    extents = np.square(sides[:, :, None] - flat.frames[:, MIDDLE]).sum(3).argmin(2).astype(np.float32) + 0.5
    pitch = float(np.clip(np.median(np.diff(extents.mean(1))), 0.5 * CAP, 1.4 * CAP)) if len(extents) > 2 else 0.8 * CAP
    return LinePhoto(
        np.ascontiguousarray(flat.grey), text.chars, extents, text.spaces > 0, len(flat.grey) / 2, CAP, 0, pitch
    )


def labelled_lines(folder: Path) -> list[LinePhoto]:
    truths, toolkit = load_truth(folder), Toolkit()
    found = [labelled_line(load_grey(truth.image), truth.text or "", toolkit) for truth in truths]
    lines = [line for line in found if line is not None]
    if not lines:
        raise FormatError(f"no crop in {folder} has both a text and ink that can hold it")
    if lost := len(truths) - len(lines):
        warnings.warn(
            f"{lost} of {len(truths)} crops have no text, or no ink that can hold it, and are left out", stacklevel=1
        )
    return lines
