"""The method of Sharma et al.: a word's text cluster, its direction, and paths traced between its characters."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.plsl.word_ink import text_cluster
from camocr._ext.plsl.word_pieces import KINDS, SeparatedWord
from camocr._ext.read.recognition import Reading
from camocr.loading.pixels import Pixels
from camocr.methods.by_crops import read_by_crops
from camocr.methods.fused.crop_search import CropSearch
from camocr.methods.toolkit import Toolkit
from camocr.recognize.labels import with_letters
from camocr.records import OPENS_RUN, OPENS_WORD, Points, Records
from camocr.segment.plsl import stand_upright

LEVEL = math.radians(15)
THROUGH_INK = 0.2  # of the distance between two centres: the handicap of a path that crosses ink
FARTHEST = 0.42  # and how far from their middle a path may lie


def _segmented(pixels: Pixels) -> Records:
    word = SeparatedWord(text_cluster(Pyramid(pixels).grey)[0].view(np.uint8))
    records = Records(*word.pieces()[:3])
    if word.ideographic and word.angle > math.pi / 2 - LEVEL:
        stand_upright(records)
    return records


def _paths_between(word: SeparatedWord, centres: Points) -> list[int]:
    """One path between each two characters that were read: the most central, and a clear one before another."""
    places, through_ink, chosen = word.places, word.kinds != KINDS.index("gap"), []
    columns = np.sort(word.columns_of(centres))
    firsts, stops = np.searchsorted(np.sort(places), [columns[:-1], columns[1:]]).tolist()
    order = np.argsort(places)
    for left, right, first, stop in zip(columns.tolist(), columns[1:].tolist(), firsts, stops, strict=False):
        middle, between = (left + right) / 2, order[first:stop]
        misses = np.abs(places[between] - middle) / (right - left + 1e-6) + THROUGH_INK * through_ink[between]
        if len(between) and misses.min() < FARTHEST:
            chosen.append(int(between[misses.argmin()]))
        else:
            chosen.append(word.force(min(max(int(middle), 0), word.shape[1] - 1)))
    return chosen


def checked(reading: Reading, toolkit: Toolkit) -> Records:
    """The recogniser settles the polarity and the direction, drops the paths inside a character, and adds labels."""
    letters, frames = reading.letters, reading.frames
    centres = frames[letters["column"].astype(int).clip(0, len(frames) - 1)]
    down_x, down_y = centres[:, DOWN].sum(0).tolist()
    x, y = (centres[-1, MIDDLE] - centres[0, MIDDLE]).tolist() if len(centres) > 2 else (down_y, -down_x)
    angle = math.atan2(y, x)
    ink, _ = text_cluster(reading.pyramid.grey, reading.track.inverted)
    word = SeparatedWord(ink.view(np.uint8), 0 if abs(angle) < LEVEL else angle, False)
    if not word.shape[1]:
        return Records.joined()
    chars, masks, cuts, numbers = word.pieces(_paths_between(word, centres[:, MIDDLE]))
    letters = letters[numbers]
    chars["frame"], chars["opens"] = centres[numbers], OPENS_WORD * letters["after_space"]
    chars["opens"][:1] = OPENS_RUN
    return Records(with_letters(chars, letters, toolkit.networks.language, toolkit.networks.codes), masks, cuts)


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    if not recognise:
        return _segmented(pixels)
    (search := CropSearch(pixels, toolkit)).run()
    reading = search.finished()
    return checked(reading, toolkit) if len(reading) else Records.joined()


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return read_by_crops(pixels, toolkit, recognise, line)


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    return text_cluster(Pyramid(pixels).grey)[0]
