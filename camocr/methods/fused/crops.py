"""Reads a crop of one line: by its glyphs if it is clean, and otherwise by a contest among its strips."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from camocr._ext.crops.contest import Contest
from camocr._ext.crops.crop import Crop
from camocr._ext.cut.cutting import cut_characters, cut_pieces
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Reading
from camocr._ext.rules.clearing import clear_crop
from camocr._ext.rules.combs import join_combs
from camocr.deadline import check_time
from camocr.loading.pixels import Pixels
from camocr.methods.fused.clean_crops import read_clean_crop
from camocr.methods.fused.emblems import without_emblems
from camocr.methods.fused.finding import find_ink, read_lines
from camocr.methods.fused.other_scripts import line_in_any_script
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import FIRST_FORMAT_PRICE
from camocr.records import Records


def contest_of(pixels: Pixels, toolkit: Toolkit) -> tuple[Contest, Reading]:
    """The attempts at a crop's line, and the one that wins."""
    return _contest(Crop(toolkit.crop_models, pixels), toolkit, True)


def _contest(crop: Crop, toolkit: Toolkit, recognise: bool) -> tuple[Contest, Reading]:
    contest = Contest(crop)
    share = FIRST_FORMAT_PRICE if recognise and toolkit.settler is None else 1
    return contest, contest.run(share * toolkit.tuning.attempt_price, check_time)


def without_rules(ruled: Contest, toolkit: Toolkit) -> tuple[Contest, NDArray[np.float32] | None]:
    """The contest that stands, with the joints of its combs if the crop had rules and reads without them."""
    if toolkit.settler is None or not ruled.may_be_ruled:
        return ruled, None
    pyramid = Pyramid(ruled.crop.pyramid.grey)
    if (joints := clear_crop(toolkit.networks, toolkit.rule_network, pyramid)) is None:
        return ruled, None
    bare = Contest(Crop(toolkit.crop_models, pyramid.grey))
    bare.run(toolkit.tuning.dearest_attempt, check_time)
    if bare.value <= toolkit.tuning.contending_share * ruled.value:  # so the rules were not what was wrong
        return ruled, None
    bare.run(toolkit.tuning.attempt_price, check_time)
    return bare, joints


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    if not recognise:
        return _line(Crop(toolkit.blind_crop_models, pixels), pixels, toolkit, False)
    crop = Crop(toolkit.crop_models, pixels)

    def latin() -> Records:
        return without_emblems(_line(crop, pixels, toolkit, True), crop.pyramid, toolkit)

    return line_in_any_script(latin, pixels, crop.pyramid, toolkit)


def letters_in(pixels: Pixels, toolkit: Toolkit) -> Records:
    """For fitting: all that the Latin reader takes for letters."""
    return _line(Crop(toolkit.crop_models, pixels), pixels, toolkit, True)


def _line(crop: Crop, pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    networks, tuning = toolkit.networks if recognise else toolkit.blind_networks, toolkit.tuning
    if recognise and (clean := read_clean_crop(crop.pyramid, toolkit)):
        return clean
    (contest, reading), joints = _contest(crop, toolkit, recognise), None
    if recognise:
        contest, joints = without_rules(contest, toolkit)
    else:
        from camocr.methods.fused.any_script import crop_ideographs

        if ideographs := crop_ideographs(reading.pyramid, (reading.score - reading.junk) / (len(reading) + 1), toolkit):
            return ideographs
    if joints is None and len(pixels) > pixels.shape[1] and reading.score < tuning.fair_merit * max(len(reading), 2):
        stack = [one for one in read_lines(find_ink(pixels, toolkit), toolkit, recognise) if one.stacked]
        if sum(one.score for one in stack) > max(reading.score, 0):
            return Records(*cut_characters(networks, stack))
    records = Records(*cut_pieces(networks, contest.pieces(tuning.word_price, check_time)))
    if joints is not None:
        join_combs(records.chars, joints)
    return records
