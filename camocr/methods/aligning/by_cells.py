"""Finds a known Chinese, Japanese or Korean text by recognition, on a line that can be read."""

from __future__ import annotations

import numpy as np

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import Track
from camocr.alphabet import PLAIN_FORMS
from camocr.layout.columns_of_characters import IN_COLUMN
from camocr.layout.tracks import rescaled
from camocr.loading.pixels import Pixels
from camocr.methods.aligning.text import Text, shared_doubt
from camocr.methods.cjk.crops import best_line
from camocr.methods.cjk.lines import SQUARE_PITCH, CjkLine, read_track
from camocr.methods.cjk.tuning import WEIGHTS, Tuning
from camocr.methods.toolkit import Toolkit
from camocr.records import Records

BOX_FILL = 0.8  # of another engine's box, by a full character


def _forced(line: CjkLine | None, text: Text, toolkit: Toolkit) -> Records | None:
    """None unless the line reads well, and empty if it has too few cells."""
    if line is None or line.confidence < Tuning.fair_line:
        return None
    labels = np.array([toolkit.cjk.alphabet.find(char) for char in text.chars.translate(PLAIN_FORMS)], np.int32)
    choices = line.cells.forced(labels, WEIGHTS)
    records = Records(*line.cells.outline(np.column_stack([choices["left"], choices["right"]])))
    own = records.chars["probability"] = choices["confidence"][records.chars["code"]]
    records.chars["confidence"] = shared_doubt(own, max(len(line.choices) - len(labels), 0))
    if line.column:
        records.chars["typo_class"] = IN_COLUMN
    return records


def read_in_crop(pixels: Pixels, text: Text, toolkit: Toolkit) -> Records | None:
    if not toolkit.cjk_options.writings:
        return None
    return _forced(best_line(pixels, Pyramid(pixels), toolkit.cjk), text, toolkit)


def read_in_box(pyramid: Pyramid, box: Track, text: Text, toolkit: Toolkit) -> Records | None:
    if not toolkit.cjk_options.writings:
        return None
    followed = toolkit.cjk.scout.follow(
        pyramid, rescaled(box, BOX_FILL)._replace(pitch=SQUARE_PITCH), Tuning.least_odds, False
    )
    return _forced(followed and read_track(pyramid, followed.track, toolkit.cjk), text, toolkit)
