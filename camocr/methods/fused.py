"""The default method: find seeds, follow and read their lines, keep the credible words, cut them out."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cutting import cut_characters
from camocr._ext.pyramid import Pyramid
from camocr._ext.recognition import Reading
from camocr._ext.selection import select_words
from camocr._ext.sweep import Sweep
from camocr.detect.binarize import binarize
from camocr.detect.colour import hue_mix
from camocr.detect.seeds import find_seeds
from camocr.layout.crop_search import CropSearch
from camocr.pixels import Pixels
from camocr.records import Records
from camocr.toolkit import Toolkit
from camocr.knob import K


def find_lines(pixels: Pixels, toolkit: Toolkit) -> list[Reading]:
    """Every line of a photograph, read, with the words that do not stand marked as dropped."""
    height, width = pixels.shape[:2]
    sweep = Sweep(toolkit.networks, width, height)

    def read(pyramid: Pyramid) -> list[Reading]:
        seeds = find_seeds(pyramid, toolkit.text_filter)
        return sweep.read(pyramid, seeds.chains, seeds.knots)

    readings = read(Pyramid(pixels))
    if K("HUE", 1) and (mix := hue_mix(pixels)):
        readings += read(Pyramid(pixels, mix))
    select_words(toolkit.networks, readings, width, height)
    return readings


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return Records(*cut_characters(toolkit.networks, find_lines(pixels, toolkit)))


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return Records(*cut_characters(toolkit.networks, [CropSearch(pixels, toolkit).run()]))


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    return binarize(pixels)
