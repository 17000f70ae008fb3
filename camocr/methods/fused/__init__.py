"""The default method. docs/fused.md describes it, and methods/tuning.py holds its numbers.

    1 find ink       a level, less what is explained -> components                      _ext/ink
    2 read glyphs    regular chains -> typo lines -> labelled glyphs -> words           _ext/glyphs
         |                  |                                    |
         | other chains     | doubtful words, on their line      | sure words
    3 follow lines          |                                    |                      _ext/lines
    4 read strips    a track -> a level strip -> letters         |                      _ext/read
    5 outline        cut the strip's ink apart                   components are masks   _ext/cut, glyphs/lifting

Steps 1 and 2 take turns level by level, and steps 3 and 4 line by line, since what is read need not be looked at again.
A crop, and text that is only segmented, skip step 2.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cut.cutting import cut_characters
from camocr._ext.glyphs.lifting import lift_lines
from camocr.crew import shares_of, together
from camocr.loading.pixels import Pixels
from camocr.methods.fused.finding import Ink, find_ink, read_lines, unread_tracks
from camocr.methods.toolkit import Toolkit
from camocr.records import Records


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return page_of(find_ink(pixels, toolkit, by_glyphs=recognise), toolkit, recognise)


def page_of(inks: list[Ink], toolkit: Toolkit, recognise: bool) -> Records:
    networks = toolkit.networks if recognise else toolkit.blind_networks
    readings = read_lines(inks, toolkit, recognise)
    work = [partial(lift_lines, networks, own) for own in shares_of(inks[0].lines, toolkit.threads) if own]
    work += [partial(cut_characters, networks, own) for own in shares_of(readings, toolkit.threads) if own]
    records = Records.joined(together(lambda outline: Records(*outline()), work, toolkit.threads))
    if recognise:
        records.unread = unread_tracks(readings, records, toolkit) if toolkit.keeps_unread else []
        return records
    from camocr.methods.fused.any_script import with_ideographs

    return with_ideographs(records, inks[0], toolkit)


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    from camocr.methods.fused.crop_search import CropSearch

    networks, tuning = toolkit.networks if recognise else toolkit.blind_networks, toolkit.tuning
    reading = (search := CropSearch(pixels, toolkit, networks)).run()
    if not recognise:
        from camocr.methods.fused.any_script import crop_ideographs

        if ideographs := crop_ideographs(reading.pyramid, (reading.score - reading.junk) / (len(reading) + 1), toolkit):
            return ideographs
    if len(pixels) > tuning.stack_shape * pixels.shape[1] and reading.score < tuning.stack_merit * max(len(reading), 2):
        stack = [one for one in read_lines(find_ink(pixels, toolkit), toolkit, recognise) if one.stacked]
        if sum(one.score for one in stack) > max(reading.score, 0):
            return Records(*cut_characters(networks, stack))
    return Records(*cut_characters(networks, [search.finished() if recognise else reading]))


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    from camocr.detect.binarize import binarize

    return binarize(pixels)
