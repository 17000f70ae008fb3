"""The default method. docs/fused.md describes it, and methods/tuning.py holds its numbers.

    1 find ink       a level, less its rules and what is explained -> components        _ext/ink, rules
    2 read glyphs    regular chains -> typo lines -> labelled glyphs -> words           _ext/glyphs
         |                  |                                    |
         | other chains     | doubtful words, on their line      | sure words
    3 follow lines          |                                    |                      _ext/lines
    4 read strips    a track -> a level strip -> letters         |                      _ext/read
    5 outline        cut the strip's ink apart                   components are masks   _ext/cut, glyphs/lifting
    6 account        what may hide more of a word; what looks like text and gave none   _ext/read/word_ends, unread
    7 other scripts  what is left, if it looks like Chinese, Japanese or Korean         other_scripts.py, methods/cjk

Steps 1 and 2 take turns level by level, and steps 3 and 4 line by line, since what is read need not be looked at again.
Text that is only segmented skips step 2. A long, clean crop needs only steps 1 and 2 on one layer. Any other crop skips
them, and repeats 3 and 4 while that pays: _ext/crops.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cut.cutting import cut_characters
from camocr._ext.glyphs.glyph_line import GlyphLine
from camocr._ext.glyphs.lifting import lift_lines
from camocr._ext.read.leads import Leads
from camocr._ext.read.recognition import Reading
from camocr._ext.read.unread import Leftovers
from camocr._ext.read.word_ends import doubt_ends
from camocr._ext.rules.combs import join_combs
from camocr.crew import shares_of, together
from camocr.loading.pixels import Pixels
from camocr.methods.fused.closer_look import with_closer_looks
from camocr.methods.fused.crops import contest_of, line
from camocr.methods.fused.emblems import without_emblems
from camocr.methods.fused.finding import Ink, find_ink, read_lines
from camocr.methods.fused.other_scripts import page_in_any_script
from camocr.methods.toolkit import Toolkit
from camocr.records import Records, from_the_top

__all__ = ["contest_of", "ink", "line", "outlined", "page", "page_of"]


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    records = page_of(inks := find_ink(pixels, toolkit, by_glyphs=recognise), toolkit, recognise)
    if not recognise:
        return records
    return page_in_any_script(without_emblems(records, inks[0].pyramid, toolkit), pixels, inks[0].pyramid, toolkit)


def outlined(lines: list[GlyphLine], readings: list[Reading], toolkit: Toolkit, recognise: bool) -> Records:
    networks = toolkit.networks if recognise else toolkit.blind_networks
    work = [partial(lift_lines, networks, own) for own in shares_of(lines, toolkit.threads) if own]
    work += [partial(cut_characters, networks, own) for own in shares_of(readings, toolkit.threads) if own]
    return Records.joined(together(lambda outline: Records(*outline()), work, toolkit.threads))


def _plainly_read(pixels: Pixels, toolkit: Toolkit) -> Records:
    inks = find_ink(pixels, toolkit, by_glyphs=True)
    return outlined(inks[0].lines, read_lines(inks, toolkit), toolkit, True)


def page_of(inks: list[Ink], toolkit: Toolkit, recognise: bool) -> Records:
    leads = Leads() if recognise else None
    records = outlined(inks[0].lines, read_lines(inks, toolkit, recognise, leads), toolkit, recognise)
    if recognise and toolkit.settler is not None and toolkit.tuning.looks_further:
        records = with_closer_looks(records, inks[0], toolkit, partial(_plainly_read, toolkit=toolkit))
    if (joints := inks[0].joints) is not None and len(joints):
        join_combs(records.chars, joints)
    if recognise and len(records):
        doubt_ends(toolkit.networks.language, toolkit.end_network, inks[0].pyramid, records.chars)
    if leads:
        leftovers = Leftovers(leads, records.chars, *inks[0].pyramid.grey.shape[::-1])
        records.unread = from_the_top(leftovers.places(toolkit.unread_network, toolkit.tuning.unread_odds))
        if toolkit.keeps_hunches:
            records.hunches = leftovers.places(toolkit.unread_network, toolkit.tuning.hunch_odds)
    if recognise:
        return records
    from camocr.methods.fused.any_script import with_ideographs

    return with_ideographs(records, inks[0], toolkit)


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    from camocr.detect.binarize import binarize

    return binarize(pixels)
