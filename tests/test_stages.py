"""Every documented single stage checks its input alike."""

import numpy as np
import pytest
from drawn import word

import camocr
from camocr.detect.global_ink import average_size, size_filter, threshold_globally
from camocr.detect.smc import extract_text, irregularity
from camocr.layout.deskew import cluster_rows, skew_angle
from camocr.layout.links import link_lines, out_length_neighbours
from camocr.layout.typo_lines import fit_typo_lines, is_upside_down
from camocr.layout.words import word_gaps
from camocr.methods.typographic import split_ligatures, text_components
from camocr.recognize.voting import feature_points
from camocr.segment.candidates import best_cuts, cut_candidates
from camocr.segment.log_gabor import phase_cuts, stroke_thickness
from camocr.segment.plsl import segmentation_lines, text_cluster

GREY = np.asarray(word("Hamburg", squeeze=2))
INK = GREY < 128
TAKE_INK = [
    irregularity,
    skew_angle,
    stroke_thickness,
    lambda ink: cut_candidates(ink).columns,
    lambda ink: len(segmentation_lines(ink)),
    lambda ink: split_ligatures(ink)[0],
    lambda ink: phase_cuts(np.resize(GREY, getattr(ink, "shape", GREY.shape)), ink),
]
TAKE_BOXES = [size_filter, cluster_rows, fit_typo_lines, lambda boxes: out_length_neighbours(boxes)[0]]
TAKE_OTHERS = [
    threshold_globally,
    extract_text,
    text_cluster,
    text_components,
    feature_points,
    is_upside_down,
    best_cuts,
    lambda value: average_size([value, 3]),
    lambda value: word_gaps(value, [1, 2], 10),
    lambda value: link_lines(value, [True]),
    lambda value: link_lines(camocr.label(INK), value),
]


@pytest.mark.parametrize("stage", TAKE_INK)
def test_any_type_of_mask_gives_the_same_answer(stage):
    for ink in (INK.astype(int), INK * np.uint8(255), INK * 0.5, INK.tolist(), np.asfortranarray(INK)):
        assert np.array_equal(stage(ink), stage(INK))


@pytest.mark.parametrize("stage", TAKE_INK)
@pytest.mark.parametrize("shape", [(0, 0), (0, 5), (1, 1), (6, 9)])
def test_blank_ink_is_no_error(stage, shape):
    assert stage(np.zeros(shape, bool)) is not None


@pytest.mark.parametrize("stage", TAKE_BOXES)
def test_any_type_of_boxes_gives_the_same_answer(stage):
    boxes = camocr.label(INK).boxes
    for same in (boxes.tolist(), boxes.astype(float), boxes.astype(np.uint16)):
        assert repr(stage(same)) == repr(stage(boxes))


@pytest.mark.parametrize("stage", TAKE_INK + TAKE_BOXES + TAKE_OTHERS)
@pytest.mark.parametrize("bad", [None, "text", [[1, 2], [3]], np.full((4, 4), np.nan), np.zeros((2, 3, 9))], ids=type)
def test_bad_input_is_a_camocr_error(stage, bad):
    with pytest.raises(camocr.CamocrError):
        stage(bad)


def test_typo_lines_need_a_box():
    with pytest.raises(camocr.CamocrError, match="at least 1"):
        fit_typo_lines([])
