"""The method of Sharma et al.: a word's text cluster, its direction, and paths traced between its characters."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.plsl.word_ink import text_cluster
from camocr._ext.plsl.word_pieces import SeparatedWord
from camocr._ext.read.recognition import Reading
from camocr.detect.colour import clearest_grey
from camocr.loading.pixels import Pixels
from camocr.methods import smc
from camocr.methods.by_crops import read_by_crops
from camocr.methods.fused import contest_of
from camocr.methods.toolkit import Toolkit
from camocr.recognize.labels import with_letters
from camocr.recognize.own_labels import OwnLabels
from camocr.records import OPENS_RUN, OPENS_WORD, Points, Records
from camocr.segment.atoms import atoms_of
from camocr.segment.plsl import separate_word, stand_upright

LEVEL = math.radians(15)
THROUGH_INK = 0.2  # of the distance between two centres: the handicap of a path that crosses ink
FARTHEST = 0.42  # and how far from their middle a path may lie


def own_labels(toolkit: Toolkit) -> OwnLabels:
    """The paper has no recogniser, so that of the other method for crops labels its pieces."""
    return smc.own_labels(toolkit)


def _by_paths(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    word = separate_word(clearest_grey(pixels))
    chars, masks, cuts, numbers = word.pieces()
    records = Records(chars, masks, cuts)
    if word.ideographic and word.angle > math.pi / 2 - LEVEL:
        stand_upright(records)
    if recognise and len(records):
        pieces, labels, starts = atoms_of(word.level_pieces()), own_labels(toolkit), numbers.astype(np.intp)
        chances = smc.network_of(toolkit).chances(pieces.image, pieces.spans(starts, starts + 1))
        labels.write(chars, labels.sites(chances[:, :-1]))
    return records


def _paths_between(word: SeparatedWord, centres: Points) -> list[int]:
    """One path between each two characters that were read: the most central, and a clear one before another."""
    places, through_ink, chosen = word.places, word.crossings > 0, []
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
    word = separate_word(reading.pyramid.grey, reading.track.inverted, 0 if abs(angle) < LEVEL else angle)
    if not word.shape[1]:
        return Records.joined()
    chars, masks, cuts, numbers = word.pieces(_paths_between(word, centres[:, MIDDLE]))
    letters = letters[numbers]
    chars["frame"], chars["opens"] = centres[numbers], OPENS_WORD * letters["after_space"]
    chars["opens"][:1] = OPENS_RUN
    return Records(with_letters(chars, letters, toolkit.networks.language, toolkit.networks.codes), masks, cuts)


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    if toolkit.pure or not recognise:
        return _by_paths(pixels, toolkit, recognise)
    _, reading = contest_of(pixels, toolkit)
    return checked(reading, toolkit) if len(reading) else Records.joined()


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return read_by_crops(pixels, toolkit, recognise, line)


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    return text_cluster(Pyramid(pixels).grey)[0]
