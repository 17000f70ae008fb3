"""Reads a long, clean crop by its glyphs, which spares it the scout, the strip and the cuts."""

from __future__ import annotations

from camocr._ext.crops.clean import clean_ink
from camocr._ext.glyphs.lifting import lift_lines
from camocr._ext.glyphs.stretches import weigh_readings
from camocr._ext.ink.pyramid import Pyramid
from camocr.methods.fused.ink_first import glyph_search, read_words
from camocr.methods.fused.second_stage import SecondStage
from camocr.methods.toolkit import Toolkit
from camocr.records import Records

EDGE = 1  # pixels by which two thresholds may differ on where ink ends


def read_clean_crop(pyramid: Pyramid, toolkit: Toolkit) -> Records | None:
    """None unless one line of glyphs holds all the ink, and no word of it is in doubt."""
    (height, width), tuning = pyramid.grey.shape, toolkit.tuning
    if width < tuning.long_crop * height or not (ink := clean_ink(pyramid.grey)) or toolkit.glyph_networks is None:
        return None
    search = glyph_search(pyramid, toolkit, toolkit.glyph_networks)
    search.take(ink.light)
    if len(lines := search.lines()) != 1:
        return None
    read_words(lines, SecondStage(toolkit, [*lines]), toolkit.glyph_networks)
    weigh_readings(toolkit.networks, lines)
    records = Records(*lift_lines(toolkit.networks, lines))
    if not len(records) or records.chars["probability"].min() < tuning.doubtful_word:
        return None
    (left, top, _, _), (_, _, right, bottom) = (
        records.chars["box"].min(0).tolist(),
        records.chars["box"].max(0).tolist(),
    )
    return records if max(left - ink.left, top - ink.top, ink.right - right, ink.bottom - bottom) <= EDGE else None
