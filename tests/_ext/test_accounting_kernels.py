"""Clean crops, rules, regions and leftovers, against plain references and on the smallest input."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import seeds

from camocr._ext.crops.clean import clean_ink
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.leads import Leads
from camocr._ext.read.regions import Regions
from camocr._ext.read.unread import Leftovers
from camocr._ext.rules.clearing import clear_crop, rule_samples
from camocr._ext.rules.combs import join_combs
from camocr.methods.fused.finding import find_ink
from camocr.methods.toolkit import Toolkit
from camocr.records import OPENS_WORD, Records

NOTHING = Records.joined().chars
TINY = [(1, 1), (1, 70), (70, 1), (5, 5)]


@given(seeds, st.booleans())
def test_clean_ink_is_the_box_of_what_is_nearer_the_ink_than_the_ground(seed, light):
    rng = np.random.default_rng(seed)
    inside = np.where(rng.random(rng.integers(1, 30, 2)) < 0.1, rng.integers(20, 220), 220)
    inside.flat[rng.integers(inside.size)] = 20
    grey = np.pad(inside, 1, constant_values=220).astype(np.uint8)
    ys, xs = (grey <= 120).nonzero()
    assert clean_ink(255 - grey if light else grey) == (light, xs.min(), ys.min(), xs.max() + 1, ys.max() + 1)
    grey[0, 0] = 200
    assert clean_ink(grey) is None


@pytest.mark.parametrize("shape", [(0, 0), *TINY])
def test_a_blank_crop_has_no_clean_ink(shape):
    assert clean_ink(np.zeros(shape, np.uint8)) is None


def test_clean_ink_refuses_strided_input():
    with pytest.raises(ValueError, match="contiguous"):
        clean_ink(np.zeros((9, 9), np.uint8)[:, ::2])


@pytest.mark.parametrize("shape", TINY)
def test_a_tiny_crop_has_no_rules(shape):
    toolkit, grey = Toolkit(), np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    assert clear_crop(toolkit.networks, toolkit.rule_network, Pyramid(grey)) is None


@given(seeds, st.booleans())
def test_a_crop_s_bare_rule_becomes_its_ground(rng, light):
    toolkit, grey = Toolkit(), np.full((rng.integers(30, 70), rng.integers(130, 400)), 230, np.uint8)
    grey[(row := rng.integers(10, 20)) : row + 2, 10:-10] = 30
    pyramid = Pyramid(given := 255 - grey if light else grey)
    assert clear_crop(toolkit.networks, toolkit.rule_network, pyramid).shape == (0, 3)
    assert np.ptp(pyramid.grey) < 10 and np.ptp(given) == 200


@given(seeds)
def test_a_pyramid_without_its_rules_is_that_of_its_finest_level(seed):
    rng = np.random.default_rng(seed)
    grey = np.full(rng.integers(130, 260, 2), 230, np.uint8)
    grey[(row := rng.integers(20, 110)) : row + 2, 10:-10] = 30
    before, pyramid = grey.copy(), find_ink(grey, Toolkit(), by_glyphs=True)[0].pyramid
    assert np.array_equal(grey, before) and pyramid.grey.min() > 200
    afresh = Pyramid(pyramid.grey.copy())
    assert all(np.array_equal(pyramid.level(k), afresh.level(k)) for k in range(len(afresh)))


def test_the_rule_network_is_taught_the_ink_under_a_rule():
    alone = np.full((120, 300), 230, np.uint8)
    alone[45:75, 150:154] = 30
    ruled = alone.copy()
    ruled[60:62, 10:290] = 30
    features, darkness = rule_samples(Pyramid(ruled), Pyramid(alone))
    assert len(features) == len(darkness) and darkness.max() > 0.9 and np.median(darkness) == 0
    with pytest.raises(ValueError, match="differ in size"):
        rule_samples(Pyramid(ruled), Pyramid(alone[1:]))


@given(seeds, st.integers(0, 9), st.integers(0, 5))
def test_a_joint_takes_out_the_space_between_the_characters_of_its_cells(seed, count, joint_count):
    rng, chars = np.random.default_rng(seed), np.zeros(count, NOTHING.dtype)
    xs = np.cumsum(rng.choice([15, 30, 33, 60], count))
    chars["frame"][:, 0], chars["opens"] = xs, rng.integers(3, size=count)
    joints = np.c_[rng.integers(200, size=joint_count), rng.choice([0, 9, 20], joint_count), np.full(joint_count, 31)]
    wanted = chars["opens"].copy()
    for k in range(1, count):
        misses = [max(abs((xs[k - 1] + xs[k]) / 2 - x), y, abs(xs[k] - xs[k - 1] - pitch)) for x, y, pitch in joints]
        wanted[k] *= not (wanted[k] == OPENS_WORD and min(misses, default=99) < 0.4 * 31)
    join_combs(chars, joints.astype(np.float32))
    assert np.array_equal(chars["opens"], wanted)


def test_joining_combs_refuses_strided_input():
    with pytest.raises(ValueError, match="contiguous"):
        join_combs(NOTHING.copy(), np.zeros((2, 6), np.float32)[:, ::2])


def test_a_window_is_proposed_with_its_own_bar():
    grey = np.full((300, 640), 225, np.uint8)
    grey[100:200, 120:520] = 40
    grey[120:180, 150:490] -= np.uint8(14) * (np.arange(340) % 34 < 8)
    ((x, y, angle, length, thickness),) = Regions(Pyramid(grey), NOTHING, 0.9).windows()
    assert np.allclose((x, y, 100 * angle, length, thickness), (320, 150, 0, 400, 100), atol=9)


@pytest.mark.parametrize("shape", TINY)
def test_the_smallest_pictures_have_no_rule_region_or_leftover(shape):
    pyramid = Pyramid(np.random.default_rng(0).integers(0, 256, shape, np.uint8))
    regions = Regions(pyramid, NOTHING, 0.9)
    assert regions.windows() == regions.reliefs(pyramid.grey) == regions.reliefs(pyramid.grey[:0]) == []
    assert not len(rule_samples(pyramid, pyramid)[0])
    assert Leftovers(Leads(), NOTHING, *shape).places(pytest.fail, 0).shape == (0, 4, 2)
