"""The simulator's signs and displays, and the recipes that learn from them."""

import string

import numpy as np
import pytest

from camocr._ext.base.mlp import Mlp
from camocr.models.library import Library
from camocr.models.store import mlp_layers
from camocr.training.fit.export import network_input
from camocr.training.fit.strip_networks import widened
from camocr.training.simulate import mounts, signs
from camocr.training.simulate.faces import Face
from camocr.training.simulate.fonts import FontLibrary, Fonts
from camocr.training.simulate.meters import MeterSimulator
from camocr.training.simulate.odd_faces import SegmentFace
from camocr.training.simulate.surfaces import Surfaces
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import typeset
from camocr.training.simulate.vocabulary import invented_vocabulary


@pytest.mark.parametrize("look", ["sign", "display", "meter"])
def test_a_hard_look_still_shows_its_letters(look):
    writer = Writer(invented_vocabulary(string.ascii_lowercase), 0)
    simulator = MeterSimulator(Fonts.all_from(FontLibrary([Face()])), writer, np.random.default_rng(0))
    spreads = []
    for photo in (simulator.any_of({look: 1}) for _ in range(100)):
        top, left = max(round(photo.middle - photo.cap / 2), 0), max(round(photo.extents[0, 0]), 0)
        spreads.append(np.ptp(photo.pixels[top : top + round(photo.cap), left : round(photo.extents[-1, 1])]))
    assert np.percentile(spreads, 5) > 12


def test_a_sign_s_letters_stay_where_they_were_set():
    rng = np.random.default_rng(0)
    setting, surfaces = typeset("HOTEL", Face(), rng, 0.2), Surfaces(rng, 2)
    ink = setting.ink / np.float32(255)
    for _ in range(30):
        own = signs.coloured(signs.tilted(ink, setting, rng), setting, rng)
        assert sum(own[char.region].sum() for char in setting.chars) > 0.8 * own.sum()
        assert np.isfinite(signs.made(own, 32, rng, surfaces)).all()


def test_a_display_s_fraction_may_be_small_and_its_legends_leave_the_digits_whole():
    rng = np.random.default_rng(0)
    setting = typeset("88.8", SegmentFace(rng), rng, fraction=0.6)
    heights = [len(char.coverage) for char in setting.chars]
    assert heights[0] == heights[1] and heights[3] == pytest.approx(0.6 * heights[0], abs=1)
    ink, legend = setting.ink / np.float32(255), typeset("max", Face(), rng).ink / np.float32(255)
    for _ in range(30):
        added = mounts.with_legends(ink, legend, rng) - ink
        assert added.min() >= 0 and all(added[char.region].mean() < 0.05 for char in setting.chars)


def test_a_widened_network_answers_as_it_did():
    arrays = Library().arrays("quick")
    features = np.random.default_rng(0).integers(20, size=(30, len(arrays["weights0"])), dtype=np.uint8)
    values, layers = network_input(features), widened(arrays, (300, 200), 0)
    for weights, biases in layers:
        logits = values @ weights + biases
        values = logits.clip(min=0)
    assert [len(biases) for _, biases in layers[:2]] == [300, 200]
    assert np.abs(logits - Mlp(mlp_layers(arrays)).logits(features)).mean() < 0.3
