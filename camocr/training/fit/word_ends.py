"""Fits the network that says whether a word goes on beyond what was read of it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.word_ends import end_rows
from camocr.methods.fused import outlined
from camocr.methods.fused.finding import find_ink, read_lines
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.records import OPENS_RUN, OPENS_WORD, Records
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.mixed import fit_on_mixture
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.mishaps import spoil
from camocr.training.simulate.whole_photo import WholePhoto

DRAWS = 3  # of mishaps, for each photograph
LIKELY = 0.5  # the probability from which a word is learnt from
SPOILT_OUTER, SPOILT_INNER = 0.16, 0.015  # of the ends of runs, and of other words' ends
MERELY_MISSED, HARMLESS = 0.12, 0.15  # of those, the letter is left as it is, or the mishap lies beside the word
OWN, NEXT = (-0.05, -0.2), (0.16, 0.24)  # capital heights beyond an end, at which the truth is looked up


def _mishaps(pixels: NDArray[np.uint8], records: Records, rng: np.random.Generator) -> Records:
    """Spoil the ends of some words, and return what would then be read."""
    chars, kept = records.chars, np.ones(len(records), bool)
    outer = np.r_[chars["opens"] >= OPENS_RUN, True]
    for first, stop in pairwise(records.starts(OPENS_WORD)):
        kept[first:stop] = likely = chars["probability"][first] > LIKELY
        for way, k, border in ((-1, first, first), (1, stop - 1, stop)) if likely and stop - first > 2 else ():
            if rng.random() > (SPOILT_OUTER if outer[border] else SPOILT_INNER) or not chr(chars["code"][k]).isalnum():
                continue
            (x0, y0, x1, y1), mask, frame, luck = chars["box"][k], records.mask(k), chars["frame"][k], rng.random()
            if mask.all():
                continue
            width = float(np.hypot(*(chars["quad"][k, 1] - chars["quad"][k, 0])))
            greys = float(pixels[y0:y1, x0:x1][mask].mean()), float(np.median(pixels[y0:y1, x0:x1][~mask]))
            kept[k] = luck < HARMLESS
            if kept[k]:
                shift = way * (width / np.hypot(*frame[2:]) + rng.uniform(0.15, 0.7))
                frame = frame + np.array([shift * frame[3], -shift * frame[2], 0, 0], np.float32)
            if luck < 1 - MERELY_MISSED and not spoil(pixels, frame, width, way, greys, rng):
                kept[k] = True
    return records.kept(kept)


def _codes_beyond(photo: WholePhoto, edge: NDArray[np.float32], steps: NDArray[np.float64]) -> NDArray[np.int16]:
    (x, y, dx, dy), (height, width) = edge, photo.codes.shape
    return photo.codes[
        (y - steps * dx).astype(int).clip(0, height - 1), (x + steps * dy).astype(int).clip(0, width - 1)
    ]


def _samples(toolkit: Toolkit, photo: WholePhoto, rng: np.random.Generator) -> Iterator[Samples]:
    inks = find_ink(photo.pixels, toolkit, by_glyphs=True)
    records = outlined(inks[0].lines, read_lines(inks, toolkit), toolkit, True)
    records.rate_words()
    for _ in range(DRAWS):
        left = _mishaps(pixels := inks[0].pyramid.grey.copy(), records, rng)
        for row, edge, way in end_rows(toolkit.networks.language, Pyramid(pixels), left.chars):
            own, following = _codes_beyond(photo, edge, way * np.array([OWN, NEXT]))
            if own.any():
                yield row[None], np.array([(following > 0).any() and (following != own[own != 0][0]).any()])


def fit_word_ends(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    return fit_on_mixture("word_ends", corpus, schedule, partial(_samples, toolkit))
