"""The seed filter, the word filter and the relighting of a bar."""

import numpy as np
import pytest
from drawn import TEXT, noisy, sign
from hypothesis import given
from scipy import ndimage
from strategies import greys, seeds

from camocr._ext.base.mlp import Mlp
from camocr._ext.glyphs.stretches import weigh_readings
from camocr._ext.ink.relighting import relit
from camocr._ext.read.seed_filter import SEED_FILTER_FEATURES
from camocr._ext.read.selection import filter_words, place_words
from camocr._ext.read.sweep import Sweep
from camocr._ext.read.word_filter import WORD_FILTER_FEATURES, candidate_rows
from camocr.methods.fused.finding import candidates_of, find_ink
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import Tuning

TOOLKIT = Toolkit()


def constant(inputs, odds):
    return Mlp([(np.zeros((inputs, 1), np.int8), np.ones(1, "f"), np.full(1, odds, "f"))])


def swept(grey):
    return candidates_of(find_ink(grey, TOOLKIT), TOOLKIT, True)


@pytest.mark.parametrize(("odds", "lines"), [(9, 3), (-9, 0)])
def test_the_seed_filter_decides_which_seeds_are_followed(odds, lines):
    (ink,) = find_ink(np.asarray(sign()), TOOLKIT)
    sweep = Sweep(TOOLKIT.networks, constant(SEED_FILTER_FEATURES, odds), *ink.pyramid.grey.shape[::-1])
    assert sweep.features(ink.seeds.chains, ink.seeds.knots, 0).max() <= 63
    readings, _ = sweep.read(ink.pyramid, ink.seeds.chains, ink.seeds.knots)
    assert sum(reading.score > 8 for reading in readings) == lines
    assert (sweep.features(ink.seeds.chains, ink.seeds.knots, 0) is None) == (lines > 0)  # its ground is then claimed


@pytest.mark.parametrize("seed", range(3))
def test_the_word_filter_decides_which_words_stand(seed):
    found = swept(noisy(sign(size=14), 28, seed))
    rows = candidate_rows(found.networks, found.every)
    filter_words(found.networks, TOOLKIT.word_filter, found.every)
    assert sum(map(len, rows)) > 3
    for reading, own in zip(found.every, rows, strict=True):
        words = np.cumsum(reading.letters["after_space"])
        shares = (1 / (1 + np.exp(-TOOLKIT.word_filter.logits(own)[:, 0])))[words]
        assert len(own) == len(set(words)) and own.max(initial=0) <= 63
        assert reading.letters["dropped"][shares < TOOLKIT.tuning.least_share].all()
        assert (reading.letters["probability"] <= shares + 1e-4).all()


@pytest.mark.parametrize("wiped", [False, True])
def test_a_line_of_glyphs_keeps_only_the_ground_on_which_a_word_stands(wiped):
    doubter, grey = Toolkit(tuning=Tuning(standing_word=2, overruling=2)), np.array(sign())
    rivals, inks = swept(grey.copy()).swept, find_ink(grey, doubter, by_glyphs=True)
    if wiped:  # so that the strips find nothing where the glyphs were
        for level in range(len(inks[0].pyramid)):
            inks[0].pyramid.level(level)[:] = 235
    found = candidates_of(inks, doubter, True)
    weigh_readings(found.networks, found.lines)
    place_words(found.networks, [*found.every, *rivals], *grey.shape[::-1])
    standing = sum(np.count_nonzero(one.letters["dropped"] == 0) for one in rivals)
    assert len(found.lines) == 3 and standing == wiped * len("".join(TEXT.split()))


def test_filters_of_the_wrong_size_are_refused():
    with pytest.raises(ValueError, match="seed filter"):
        Sweep(TOOLKIT.networks, constant(3, 0), 9, 9)
    with pytest.raises(ValueError, match="word filter"):
        filter_words(TOOLKIT.networks, constant(3, 0), [])
    filter_words(TOOLKIT.networks, constant(WORD_FILTER_FEATURES, 0), [])
    place_words(TOOLKIT.networks, [], 0, 0)
    assert candidate_rows(TOOLKIT.networks, []) == []


@given(seeds)
def test_a_relit_window_is_its_depth_below_a_closing(rng):
    grey = np.where(rng.random((70, 150)) < 0.08, rng.integers(20, 50, (70, 150)), 60).astype(np.uint8)
    printed, step, (left, top, right, bottom) = relit(grey, (75, 35, 0, 120, 40), True)
    ys, xs = np.mgrid[top:bottom, left:right] + 0.5
    inside = (np.abs(ys - 35) < 0.43 * 40) & (np.abs(xs - 75) < 60 - 0.16 * 40)
    greys = np.where(inside, grey[top:bottom, left:right], 0).astype(float)
    ground = ndimage.grey_closing(greys, 9, mode="nearest")
    depth = (ground - greys) / (ground + 10) * inside
    wanted = (232 - 200 * depth / np.quantile(depth[depth > 0], 0.97, method="inverted_cdf")).clip(0)
    assert step == 1 and np.abs(printed - wanted).max() < 5


@pytest.mark.parametrize("angle", [20, 75, 200, 310])
def test_a_relit_relief_is_its_height(angle):
    height = np.zeros((90, 240))
    height[30:60, 40:200] = np.arange(160) % 26 < 7
    down, across = np.gradient(height := ndimage.gaussian_filter(height, 1.5))
    grey = noisy(125 + 220 * (across * np.cos(np.radians(angle)) + down * np.sin(np.radians(angle))), 1)
    printed, _, (left, top, right, bottom) = relit(grey, (120, 45, 0, 200, 46), False)
    assert np.corrcoef(printed.ravel(), height[top:bottom, left:right].ravel())[0, 1] < -0.6


@given(greys(0, 30), seeds)
def test_any_bar_of_any_picture_is_relit_or_passed_over(grey, rng):
    bar = (*rng.uniform(-3, 33, 2), rng.uniform(-4, 4), *np.sort(rng.uniform(0, 130, 2))[::-1])
    for window in (True, False):
        if shown := relit(np.ascontiguousarray(grey), bar, window):
            printed, step, (left, top, right, bottom) = shown
            assert printed.shape == (-((top - bottom) // step), -((left - right) // step))
    assert relit(np.ascontiguousarray(grey), (np.nan,) * 5, True) is None


def test_relighting_refuses_strided_input():
    with pytest.raises(ValueError, match="contiguous"):
        relit(np.zeros((9, 9), np.uint8)[:, ::2], (2, 2, 0, 4, 2), True)
