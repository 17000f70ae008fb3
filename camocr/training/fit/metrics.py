"""Measures the usual size of each character in some faces, which the second stage compares the ink with."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.outputs import READING_PITCH
from camocr.training.simulate.faces import CAP, Face
from camocr.training.simulate.typeset import usual_advance

MOST_FACES = 60
UNSEEN = 1.0, 0.0, 11.0  # a character that only crops show is taken for a capital


def measure_characters(alphabet: str, faces: Sequence[Face]) -> NDArray[np.float32]:
    """A row for each character: its median top and bottom in capital heights, and its breadth in a strip's columns."""
    faces = [face for face in faces if abs(face.slant) < 0.04 and not face.fixed_pitch] or faces
    faces, rows = faces[:: len(faces) // MOST_FACES + 1], []
    for char in alphabet:
        sizes = [
            (
                -g.top / CAP,
                -(g.top + len(g.coverage)) / CAP,
                (g.coverage.shape[1] - 1) / usual_advance(face, char, 0.75 * CAP),
            )
            for face in faces
            if (g := face.glyph(char))
        ]
        rows.append(np.median(sizes, 0) * (1, 1, READING_PITCH) if sizes else UNSEEN)
    return np.array(rows, np.float32)
