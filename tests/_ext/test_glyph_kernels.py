"""Erasing, gathering, slicing and describing glyphs, against plain references."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import greys, seeds

from camocr._ext.glyphs.describing import FEATURES
from camocr._ext.glyphs.samples import KnownLayer
from camocr._ext.glyphs.search import GlyphSearch
from camocr._ext.ink.erasing import unexplained_ground
from camocr._ext.ink.pyramid import Pyramid
from camocr.methods.fused.seeds import harvest
from camocr.methods.toolkit import Toolkit

ALONG_X = (1, 0, 0)
SIDE = 16  # of the square that a glyph is scaled to


@given(seeds, st.integers(0, 40), st.integers(0, 200), st.integers(0, 2), st.integers(0, 3))
def test_a_band_erases_the_pixels_whose_centres_it_holds(rng, height, width, level, count):
    starts, alongs = rng.uniform(-20, 220, (count, 2)) * (1, 0.25), rng.normal(0, 60, (count, 2))
    downs = alongs[:, ::-1] * (-1, 1) * rng.uniform(0.05, 0.5, (count, 1))
    bands = np.hstack([starts, downs, starts + alongs, downs]) * 2**level
    centres, depth = np.dstack(np.indices((height, width))[::-1]) + 0.5, np.full((height, width), -np.inf)
    for start, along, down in zip(starts, alongs, downs, strict=True):
        u, v = (centres - start) @ along / (along @ along), (centres - start) @ down / (down @ down)
        depth = np.maximum(depth, 0.5 - np.maximum(abs(u - 0.5), abs(v)))
    left = unexplained_ground(bands.astype(np.float32)[::-1], level, width, height)
    assert np.array_equal(left[abs(depth) > 1e-3], depth[abs(depth) > 1e-3] < 0)


def bars(rng, count, link=False):
    """Upright bars 20 pixels high in a row, and the columns of each."""
    widths, gaps = rng.integers(5, 9, count), rng.integers(3, 6, count)
    rights = 40 + np.cumsum(widths + gaps)
    pixels = np.full((70, rights[-1] + 40), 230, np.uint8)
    for left, right in (spans := np.column_stack([rights - widths, rights])):
        pixels[25:45, left:right] = 20
    pixels[44, spans[0, 0] : spans[-1, 1]] = 20 if link else pixels[44, spans[0, 0] : spans[-1, 1]]
    return pixels, spans


def laid_out(pixels, spans, layer=0):
    known = KnownLayer(Pyramid(pixels), layer)
    return known, known.lay_out(spans[len(spans) // 2].mean(), 35, 0, 20)


@given(seeds, st.integers(1, 12), st.booleans())
def test_a_line_has_its_own_components_and_not_those_of_the_next(rng, count, light):
    pixels, spans = bars(rng, count)
    pixels = np.vstack([pixels[:50], pixels[20:]])
    known, glyphs = laid_out(255 - pixels if light else pixels, spans, light)
    found = known.candidates(ALONG_X)
    whole = found[(found["pieces"] == 1) & (found["cut_before"] + found["cut_after"] == 0)]
    assert glyphs == count and np.allclose(whole[["left", "right"]].tolist(), spans)
    assert np.array_equal(whole["area"], 20 * np.diff(spans)[:, 0])


@given(seeds, st.integers(2, 4))
def test_a_component_is_sliced_at_each_thin_link_and_no_ink_is_lost(rng, count):
    pixels, spans = bars(rng, count, link=True)
    known, glyphs = laid_out(pixels, spans)
    slices = (found := known.candidates(ALONG_X))[found["stop"] - found["first"] == 1]
    assert glyphs == 1 and slices["area"].sum() == (pixels < 128).sum()
    for (_, before), (after, _) in pairwise(spans):
        assert ((before <= slices["right"]) & (slices["right"] <= after)).any()


@given(seeds)
def test_a_glyph_s_square_is_its_own_grey(instruction_set, rng):
    pixels, spans = bars(rng, 1)
    known, _ = laid_out(pixels, spans)
    whole = (found := known.candidates(ALONG_X))[found["area"].argmax(), None]
    darkness = known.features(whole["first"].copy(), whole["stop"].copy())[0, : SIDE * SIDE].reshape(SIDE, SIDE)
    # The square takes in 0.15 heights at each side of a glyph that is at least 0.4 wide, and 0.1 above and below.
    steps, width = (np.arange(SIDE) + 0.5) / SIDE - 0.5, np.diff(spans)[0, 0]
    depth = np.minimum.outer(width / 2 - abs(steps) * (max(width, 8) + 6), 10 - abs(steps) * 24)
    assert (darkness[depth > 1] >= 50).all() and not darkness[depth < -1].any()


@given(greys(1, 60), seeds)
def test_any_picture_and_place_give_features_in_range(grey, rng):
    known = KnownLayer(Pyramid(grey), rng.integers(2))
    known.lay_out(*rng.uniform(-5, 60, 2), rng.uniform(-4, 4), rng.uniform(1, 20))
    found = known.candidates(ALONG_X)
    features = known.features(found["first"], found["stop"])
    assert features.shape == (len(found), FEATURES) and features.max(initial=0) <= 63


@given(greys(1, 60))
def test_where_no_line_is_taken_the_search_leaves_every_blob(grey):
    toolkit, pyramid = Toolkit(), Pyramid(grey)
    search = GlyphSearch(
        toolkit.networks, toolkit.glyph_networks, toolkit.sieve, toolkit.text_filter, toolkit.rule_network, pyramid
    )
    for layer in range(2 * len(pyramid)):
        search.take(layer)
    every = harvest(pyramid, toolkit)
    assert not search.lines() and search.blobs().tobytes() == every.tobytes()
    with pytest.raises(IndexError):
        search.take(2 * len(pyramid))
