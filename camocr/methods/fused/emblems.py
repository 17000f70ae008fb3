"""Drops what the readers made of a crest, a seal or an icon in a line."""

from __future__ import annotations

import numpy as np

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.emblems import find_emblems
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_WORD, Records


def without_emblems(records: Records, pyramid: Pyramid, toolkit: Toolkit) -> Records:
    """One that stood within a word parts it. A model of format 1 has other confidences than the network knows."""
    if toolkit.settler is None:
        return records
    if not (places := find_emblems(toolkit.emblem_network, pyramid, records.chars, toolkit.tuning.standing_word)):
        return records
    records.chars["opens"][places] = np.maximum(records.chars["opens"][places], OPENS_WORD)
    letters = records.kept(~np.isin(np.arange(len(records)), places))
    letters.unread, letters.hunches = records.unread, records.hunches
    return letters
