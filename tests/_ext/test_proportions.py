"""The sizes that tell c from C and O from 0, against what was drawn."""

import numpy as np
import pytest
from drawn import face, needs_faces, sign
from hypothesis import given
from strategies import greys

from camocr._ext.glyphs.glyph_line import proportions_of_glyphs
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.proportions import FEATURES
from camocr._ext.read.settling import proportions_of_strip
from camocr.methods.fused import contest_of
from camocr.methods.fused.ink_first import search_layers
from camocr.methods.toolkit import Toolkit

pytestmark = needs_faces

TOOLKIT = Toolkit()
OVER_LOW_LETTERS, OVER_CAPITALS = 41, 45  # features: hundredths of an octave above their height, and then below


def line_of(text, size):
    pixels = np.asarray(sign([text], size, font=face("sans")))
    (line,) = search_layers(Pyramid(pixels), TOOLKIT, TOOLKIT.glyph_networks).lines()
    return line


def names(labels):
    return ["".join(TOOLKIT.priors.alphabet[label] for label in row if label >= 0) for row in labels]


def test_each_glyph_that_has_look_alikes_gets_a_row():
    features, places, labels = proportions_of_glyphs(TOOLKIT.networks, line_of("Hand-made Cream 4075", 30))
    assert features.shape == (3, FEATURES) and places.tolist() == [4, 9, 15]
    assert names(labels) == ["-–—", "cC", "oO0"]


@pytest.mark.parametrize("size", [20, 31, 48])
@pytest.mark.parametrize("text", ["HEN manner Crane", "HEN manner crane"])
def test_a_height_is_measured_against_the_letters_nearby(text, size):
    line = line_of(text, size)
    (row,), (place,), _ = proportions_of_glyphs(TOOLKIT.networks, line)
    heights = 100 * np.log2(np.ptp(line.quads[..., 1], axis=1))
    for first, others in ((OVER_LOW_LETTERS, heights[3:9]), (OVER_CAPITALS, heights[:3])):
        assert abs(int(row[first]) - int(row[first + 1]) - (heights[place] - others.mean())) < 8


@given(greys())
def test_the_rows_of_any_strip_name_its_sites(grey):
    if grey.size and len(reading := contest_of(np.ascontiguousarray(grey), TOOLKIT)[1]):
        features, places, labels = proportions_of_strip(TOOLKIT.networks, reading)
        assert features.max(initial=0) < 64 and (np.diff(places) > 0).all() and ((labels >= 0).sum(1) > 1).all()
        assert (labels == reading.sites["labels"][places, :1]).any(1).all()
