"""The simulator's old books, typescripts, redrawn glyphs and very small text."""

import random
import unicodedata

import numpy as np
import pytest
from drawn import face, needs_faces

import camocr
from camocr.alphabet import ALPHABET
from camocr.evaluation.measures import edit_distance
from camocr.training.simulate.faces import Face
from camocr.training.simulate.fonts import FontLibrary, Fonts
from camocr.training.simulate.impressions import impressed
from camocr.training.simulate.lines import LineSimulator
from camocr.training.simulate.old_greek import READ_AS, VARIANTS, polytonic, with_variants
from camocr.training.simulate.redrawing import redrawn
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import typeset
from camocr.training.simulate.vocabulary import invented_vocabulary

MODERN = "η ώρα είναι αυτή και ο ουρανός έχει φως θαρρώ"


def test_old_greek_is_labelled_as_the_modern_text():
    rng = random.Random(0)
    texts = {with_variants(polytonic(MODERN, rng), "".join(VARIANTS)) for _ in range(50)}
    assert len(texts) > 40 and {text.translate(READ_AS).replace("ò", "ό") for text in texts} == {MODERN}
    assert not any(unicodedata.combining(char) for text in texts for char in text)
    assert ALPHABET.translate(READ_AS) == ALPHABET


def test_an_impression_stays_by_its_letters_and_differs_between_them():
    rng = np.random.default_rng(0)
    setting = typeset("oooooooo", Face(), rng, tracking=0.3)
    ink = impressed(setting.ink / np.float32(255), setting, 1, 1.5, rng)
    weights = np.array([ink[char.region].sum() for char in setting.chars])
    assert ink.dtype == np.float32 and ink.min() >= 0 and ink.max() <= 1
    assert weights.sum() > 0.8 * ink.sum() and weights.max() > 1.3 * weights.min() > 0


@needs_faces
@pytest.mark.parametrize("char", "aHöễ7")
def test_a_redrawn_glyph_differs_and_stays_on_its_baseline(char):
    glyph, rng = Face(face("sans")).glyph(char), np.random.default_rng(0)
    others = [redrawn(char, glyph, rng) for _ in range(20)]
    assert len({one.coverage.tobytes() for one in others}) == 20
    assert all(abs(one.top + len(one.coverage) - glyph.top - len(glyph.coverage)) <= 1 for one in others)
    assert all(0.6 < one.coverage.sum() / glyph.coverage.sum() < 1.6 for one in others)


def test_a_tick_box_is_drawn_in_any_face_and_is_empty_or_not_as_labelled():
    setting = typeset("☐☒" * 10, Face(), np.random.default_rng(0), tracking=0.2)
    for char in setting.chars:
        box = setting.ink[char.region]
        inside = box[len(box) // 4 : -len(box) // 4, box.shape[1] // 4 : -box.shape[1] // 4]
        assert (inside.max() > 128) == (char.text == "☒")


def test_glyphs_start_on_a_grid():
    setting = typeset("llllllll", plain := Face(), np.random.default_rng(0), grid=5)
    assert {(char.x - plain.glyph("l").left) % 5 for char in setting.chars} == {0}


@needs_faces
@pytest.mark.parametrize(
    ("look", "name"), [("letterpress", "times"), ("typescript", "courier"), ("tiny", "arial"), ("thumbnail", "sans")]
)
def test_a_look_is_legible_and_its_labels_are_true(look, name):
    fonts = Fonts.all_from(FontLibrary([Face(face(name))]))
    simulator = LineSimulator(fonts, Writer(invented_vocabulary("abdehikmnoprstu", 0), 0), np.random.default_rng(0))
    photos = [getattr(simulator, look)() for _ in range(30)]
    errors = [
        edit_distance(one.text, camocr.read_line(one.pixels).text.replace(" ", "")) / len(one.text) for one in photos
    ]
    assert np.median(errors) < 0.2
