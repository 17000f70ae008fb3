"""The default method: find seeds, follow and read their lines, keep the credible words, cut them out."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cut.cutting import cut_characters
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Networks, Reading
from camocr._ext.read.selection import select_words
from camocr._ext.read.sweep import Sweep
from camocr.detect.binarize import binarize
from camocr.detect.colour import hue_mix
from camocr.methods.fused.seeds import find_seeds
from camocr.methods.fused.crop_search import CropSearch
from camocr.loading.pixels import Pixels
from camocr.records import Records
from camocr.methods.toolkit import Toolkit

STACK = 2  # a crop this many times as high as wide may hold letters under each other


def find_lines(pixels: Pixels, toolkit: Toolkit, networks: Networks | None = None) -> list[Reading]:
    """Every line of a photograph, read, with the words that do not stand marked as dropped."""
    (height, width), networks = pixels.shape[:2], networks or toolkit.networks
    sweep = Sweep(networks, width, height)

    def read(pyramid: Pyramid, finest: int = 0) -> list[Reading]:
        seeds = find_seeds(pyramid, toolkit.text_filter, finest)
        return sweep.read(pyramid, seeds.chains, seeds.knots)

    readings = read(Pyramid(pixels))
    if mix := hue_mix(pixels):
        readings += read(Pyramid(pixels, mix), 1)  # cameras keep hue at half the resolution
    select_words(networks, readings, width, height)
    return readings


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    networks = toolkit.networks if recognise else toolkit.blind_networks
    records = Records(*cut_characters(networks, find_lines(pixels, toolkit, networks)))
    if recognise:
        return records
    from camocr.methods.fused.any_script import with_ideographs

    return with_ideographs(records, Pyramid(pixels), toolkit)


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    networks = toolkit.networks if recognise else toolkit.blind_networks
    reading = CropSearch(pixels, toolkit, networks).run()
    if not recognise:
        from camocr.methods.fused.any_script import crop_ideographs

        if ideographs := crop_ideographs(reading, toolkit):
            return ideographs
    if len(pixels) > STACK * pixels.shape[1] and reading.score < 0.8 * max(len(reading), 2):
        stack = [one for one in find_lines(pixels, toolkit, networks) if one.stacked]
        if sum(one.score for one in stack) > max(reading.score, 0):
            return Records(*cut_characters(networks, stack))
    return Records(*cut_characters(networks, [reading]))


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    return binarize(pixels)
