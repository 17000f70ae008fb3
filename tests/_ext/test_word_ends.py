"""The looks at both ends of a word, and at what may be an emblem in it."""

import numpy as np
import pytest
from hypothesis import given
from scipy import ndimage
from strategies import greys, seeds

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.emblems import emblem_rows
from camocr._ext.read.word_ends import END_FEATURES, doubt_ends, end_rows
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_RUN, OPENS_WORD, Records

TOOLKIT = Toolkit()
LANGUAGE = TOOLKIT.networks.language
CAP, WIDTH, MIDDLE = 12, 8, 30


def line_of(text, left=30):
    """Records of level characters, in which a space is as wide as a letter."""
    chars = Records.blank(len(text.replace(" ", ""))).chars
    for char, place in zip(chars, (k for k, letter in enumerate(text) if letter != " "), strict=True):
        x0, x1, y0, y1 = left + WIDTH * place, left + WIDTH * (place + 1), MIDDLE - CAP // 2, MIDDLE + CAP // 2
        char["box"], char["quad"] = (x0, y0, x1, y1), [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
        char["frame"], char["code"], char["probability"] = ((x0 + x1) / 2, MIDDLE, 0, CAP), ord(text[place]), 0.8
        char["opens"] = OPENS_WORD * (text[place - 1] == " ") if place else OPENS_RUN
    return chars


def rough(rng):
    return (128 + 300 * ndimage.gaussian_filter(rng.normal(size=(60, 200)), 1.5)).clip(0, 255).astype(np.uint8)


@given(seeds)
def test_the_square_is_the_photograph_beyond_the_end_with_its_ink_high(rng):
    rows = end_rows(LANGUAGE, Pyramid(grey := rough(rng)), line_of("harbour"))
    assert [(edge[0], way) for _, edge, way in rows] == [(30, -1), (86, 1)]
    for row, (x, y, _, _), way in rows:
        xs, ys = x + way * CAP * np.linspace(-0.65, 0.95, 16), y + 1.6 * CAP * (np.arange(16) - 7.5) / 16
        square = ndimage.map_coordinates(grey.astype(float), np.meshgrid(ys - 0.5, xs - 0.5), order=1)
        low, high, mean = square[:7].min(), square[:7].max(), square[:7].mean()
        ways = [(18 + 30 * ink / (high - low + 14)).clip(0, 63) for ink in (square - low, high - square)]
        errors = [np.abs(row.reshape(16, 16) - one)[1:].max() for one in ways]
        assert (min(errors) if abs(2 * mean - low - high) < 4 else errors[int(2 * mean > low + high)]) < 2.5


@given(seeds)
def test_each_end_with_room_multiplies_its_word_s_probability(rng):
    weights = rng.integers(-9, 9, (END_FEATURES, 1)).astype(np.int8)
    network, pyramid = Mlp([(weights, np.full(1, 1e-3, "f"), np.zeros(1, "f"))]), Pyramid(rough(rng))
    rows = end_rows(LANGUAGE, pyramid, chars := line_of("to the  sea"))
    odds = TOOLKIT.tuning.whole_odds - network.logits(np.array([row for row, _, _ in rows]))[:, 0]
    first, second, third, fourth = 1 / (1 + np.exp(-odds))  # one space leaves no room for a letter
    doubt_ends(LANGUAGE, network, pyramid, chars)
    assert np.allclose(chars["probability"], 0.8 * np.repeat([first, second, third * fourth], [2, 3, 3]), atol=2e-3)


def test_plain_ground_is_not_looked_at():
    assert end_rows(LANGUAGE, Pyramid(np.full((60, 200), 200, np.uint8)), line_of("harbour")) == []


@given(greys(), seeds)
def test_any_records_on_any_picture(grey, rng):
    chars = line_of("ab c", int(rng.integers(-40, 40)))[: rng.integers(4)]
    chars["frame"][:, 2:] *= rng.choice([0, 1, -1, 1e6])
    if grey.size:
        doubt_ends(LANGUAGE, TOOLKIT.end_network, Pyramid(np.ascontiguousarray(grey)), chars)
    assert ((chars["probability"] >= 0) & (chars["probability"] <= 0.8 + 1e-6)).all()


def test_wrong_arguments_are_refused():
    pyramid, chars = Pyramid(np.zeros((1, 1), np.uint8)), line_of("ab")
    with pytest.raises(ValueError, match="ends of words"):
        doubt_ends(LANGUAGE, TOOLKIT.word_filter, pyramid, chars)
    chars.flags.writeable = False
    with pytest.raises(ValueError, match="read-only"):
        doubt_ends(LANGUAGE, TOOLKIT.end_network, pyramid, chars)


@given(greys(1), seeds)
def test_only_a_doubtful_character_with_a_neighbour_may_be_an_emblem(grey, rng):
    chars = Records.blank(3).chars
    chars["frame"] = [(x, 20, 0, 16) for x in (10, 24, 38)]
    chars["quad"] = chars["frame"][:, None, :2] + np.array([[-6, -8], [6, -8], [6, 8], [-6, 8]])
    chars["confidence"], chars["probability"] = [0.99, 0.3, 0.99], [0.95, 0.3, 0.95]
    places, rows = emblem_rows(pyramid := Pyramid(grey), chars, 0.9)
    assert places.tolist() == [1] and rows.max() <= 63
    chars["opens"] = OPENS_RUN
    assert not len(emblem_rows(pyramid, chars, 0.9)[0]) and not len(emblem_rows(pyramid, chars[:0], 0.9)[0])
    chars["opens"], chars["quad"] = 0, rng.choice([0, -1e9, 30, 1e9, np.nan], (3, 4, 2))
    assert len(emblem_rows(pyramid, chars, 1)[0]) <= 3
