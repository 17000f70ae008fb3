"""The default method. docs/fused.md describes it, and methods/tuning.py holds its numbers.

    1 find ink      pixels   -> components of each polarity and size         _ext/ink
    2 find lines    those    -> chains, each followed into a track           _ext/lines
    3 flatten       a track  -> a level strip                                _ext/lines/strip
    4 read          a strip  -> letters and words                            _ext/read
    5 cut           those    -> each character's box and mask                _ext/cut

Steps 2 to 4 take turns line by line, since a line that is read saves trying the seeds that lie in it.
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
