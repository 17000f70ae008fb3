"""Draws the built-in reference characters for `spot`."""

from __future__ import annotations

import numpy as np

from camocr.alphabet import PRINTABLE
from camocr.models.store import Arrays
from camocr.recognize.references import draw_characters
from camocr.training.simulate import sources

CHARACTERS = PRINTABLE + "¥°¿¡ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞŒŸàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþœÿß"


def draw_references() -> Arrays:
    """Nimbus Sans has the proportions of Arial, which the paper uses."""
    font = next(path for path in sources.package_files("fonts-urw-base35") if path.name == "NimbusSans-Regular.otf")
    drawn = draw_characters(font, CHARACTERS)
    return {
        "alphabet": np.array([ord(char) for char in drawn], np.uint32),
        "widths": np.array([image.shape[1] for image in drawn.values()], np.int32),
        "images": np.hstack(list(drawn.values())),
    }
