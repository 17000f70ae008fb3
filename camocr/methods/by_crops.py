"""Lets a method that works on crops read a photograph, with the default method's words or, pure, with Yu's."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from camocr._ext.ink.pyramid import Pyramid
from camocr.deadline import check_time
from camocr.detect.colour import CHANNELS
from camocr.layout.flat import FlatLine, flatten_line, track_through
from camocr.loading.pixels import Pixels
from camocr.methods import fused
from camocr.methods.fused.finding import find_ink
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_RUN, OPENS_WORD, Records

CROP_CAP_ROWS, CROP_ROWS, MARGIN = 32, 56, 0.22


class WordCrop(NamedTuple):
    image: Pixels
    flat: FlatLine
    opens: int
    photo: Pixels  # in grey


def _carried_back(found: Records, flat: FlatLine, photo: Pixels) -> Records:
    """Characters of a level crop, with their geometry in the photograph."""
    owners = found.painted(flat.grey.shape)
    ink, ground = flat.grey[owners > 0].mean(), np.median(flat.grey[owners == 0]) if not owners.all() else 255
    light = bool(ink > ground)
    threshold = int(255 - (ink + ground) / 2 if light else (ink + ground) / 2) + 1
    lifted, kept = flat._replace(inverted=light).lift(photo, owners, len(found), threshold)
    found = found.kept(kept)
    for name in ("code", "confidence", "other_codes", "other_chances", "opens", "probability"):
        lifted.chars[name] = found.chars[name]
    lifted.chars["opens"] = np.minimum(lifted.chars["opens"], OPENS_WORD)
    lifted.cuts = {index: flat.to_photo(*cut.T) for index, cut in found.cuts.items()}
    return lifted


def word_crops(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Iterator[WordCrop]:
    """Each word that is found, made level and in its own colours."""
    if toolkit.pure:
        from camocr.methods import typographic

        rough, pyramid = typographic.page(pixels, toolkit, False), Pyramid(pixels)
    else:
        rough, pyramid = fused.page_of(inks := find_ink(pixels, toolkit), toolkit, recognise), inks[0].pyramid
    planes = [Pyramid(pixels, mix) for mix in CHANNELS] if pixels.ndim == 3 and len(rough) else []
    for start, stop in pairwise(rough.starts(OPENS_WORD)):
        track = track_through(rough.chars[start:stop])
        flat, *colours = (flatten_line(plane, track, CROP_CAP_ROWS, MARGIN, CROP_ROWS) for plane in (pyramid, *planes))
        image = np.dstack([colour.grey for colour in colours]) if colours else flat.grey
        yield WordCrop(np.ascontiguousarray(image), flat, int(rough.chars["opens"][start]), pyramid.grey)


def read_by_crops(
    pixels: Pixels, toolkit: Toolkit, recognise: bool, read_crop: Callable[[Pixels, Toolkit, bool], Records]
) -> Records:
    words, opens = [], OPENS_RUN
    for crop in word_crops(pixels, toolkit, recognise):
        check_time()
        found, opens = read_crop(crop.image, toolkit, recognise), max(opens, crop.opens)
        if len(found) and len(word := _carried_back(found, crop.flat, crop.photo)):
            word.chars["opens"][0], opens = opens, OPENS_WORD
            words.append(word)
    return Records.joined(words)
