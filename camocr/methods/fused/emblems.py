"""Drops what the readers made of a crest, a seal or an icon in a line."""

from __future__ import annotations

import numpy as np

from camocr._ext.cut.records import quads_of
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.emblems import find_emblems
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_WORD, Records, from_the_top


def without_emblems(records: Records, pyramid: Pyramid, toolkit: Toolkit) -> Records:
    """One that stood within a word parts it, and one that may yet be a character is listed as unread.

    A model of format 1 has other confidences than the network knows.
    """
    sure = toolkit.tuning.standing_word
    if toolkit.settler is None or not (chances := find_emblems(toolkit.emblem_network, pyramid, records.chars, sure)):
        return records
    places = list(chances)
    records.chars["opens"][places] = np.maximum(records.chars["opens"][places], OPENS_WORD)
    letters = records.kept(~np.isin(np.arange(len(records)), places))
    doubtful = quads_of(records.chars[[place for place in places if chances[place] < sure]])
    letters.unread, letters.hunches = from_the_top(np.concatenate([records.unread, doubtful])), records.hunches
    return letters
