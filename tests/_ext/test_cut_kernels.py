"""Kernels that cut characters apart, against plain references."""

from itertools import combinations, pairwise

import numpy as np
import plain
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import greys, inks, seeds

from camocr._ext.cut.cut_table import choose_points
from camocr._ext.cut.intervals import choose_intervals
from camocr._ext.cut.masks import lift_pieces
from camocr._ext.cut.paths import trace_path
from camocr._ext.ink.relabel import relabel
from camocr._ext.plsl.pitch import cut_regularly
from camocr.records import Records
from camocr.segment.candidates import best_cuts, cut_candidates
from camocr.segment.plsl import separate


@given(greys(strided=True), st.integers(0, 256))
def test_profiles_and_equation_eleven(grey, level):
    found = cut_candidates(grey < level, grey)
    assert found.profiles.shape == (3, grey.shape[1])
    if grey.size:
        assert np.allclose(found.profiles, plain.profiles(grey < level, grey), atol=1e-3)
        assert np.allclose(found.validity, [plain.validity(row) for row in found.profiles], atol=1e-3)
        assert found.validity[:, found.columns].any(0).all()


def test_wider_ligatures_get_more_candidates_and_none_are_close():
    def comb(width):
        return np.arange(40)[:, None] < 20 + np.arange(width) % 2 * (5 + np.arange(width) % 7)

    narrow, wide = cut_candidates(comb(40)).columns, cut_candidates(comb(160)).columns
    assert (len(narrow), len(wide)) == (2, 8) and np.diff(wide).min() >= 4


@given(seeds, st.integers(2, 9), st.integers(1, 8), st.sampled_from([0, 0.3, 0.7]))
def test_the_table_matches_exhaustive_search(rng, points, band, forbidden):
    scores = np.where(rng.random((points, band)) < forbidden, -np.inf, rng.normal(0, 2, (points, band))).astype("f")
    best, chosen = plain.best_mean_by_search(scores), best_cuts(np.asfortranarray(scores))
    assert plain.best_mean_by_table(scores) == pytest.approx(best)
    if best == -np.inf:
        assert len(chosen) == 0
    else:
        assert (chosen[0], chosen[-1]) == (0, points - 1) and plain.mean_score(scores, chosen) == pytest.approx(best)


@pytest.mark.parametrize("shape", [(0, 0), (1, 1), (3, 0)])
def test_a_table_without_pieces(shape):
    assert len(best_cuts(np.zeros(shape))) == 0


@given(greys(1, 12, strided=True), st.integers(0, 100), st.integers(0, 6), st.booleans())
def test_a_clear_path_matches_the_plain_one(grey, start, reach, upwards):
    ink, start, order = grey < 60, start % grey.shape[1], -1 if upwards else 1
    path = trace_path(ink.view(np.uint8), start, reach, 0, upwards)
    assert (path if path is None else path[::order].tolist()) == plain.clear_path(ink[::order], start, reach)


def test_a_path_crosses_only_as_much_ink_as_it_may():
    bridge = np.zeros((12, 9), np.uint8)
    bridge[4:7] = 1
    assert trace_path(bridge, 4, 3, 2) is None
    assert trace_path(bridge, 4, 3, 3).tolist() == [4] * 12


@given(inks(strided=True), st.sampled_from([0, 90, 30, None]), st.booleans())
def test_a_word_s_pieces_repaint_its_ink(ink, angle, ideographic):
    word = separate(ink, angle, ideographic)
    records = Records(*word.pieces()[:3])
    painted = records.painted(ink.shape) > 0
    assert (painted != ink).sum() <= 0.1 * ink.sum() + 2
    if angle in (0, 90):
        assert np.array_equal(painted, ink) and records.masks.sum() == ink.sum()
    if angle == 0 and ink.any():
        rows, columns = np.nonzero(ink)
        tight = ink[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
        assert np.array_equal(
            word.profiles, [np.where(tight.any(0), t.argmax(0), len(t)) for t in (tight, tight[::-1])]
        )


@given(greys(2), seeds)
def test_lifted_masks_repaint_their_owners(grey, rng):
    height, width = grey.shape
    owners = (grey < 128) * np.sort(rng.integers(1, 5, width))
    frames = np.array([[x + 0.5, height / 2, 0, height] for x in range(width)], np.float32)
    chars, masks, kept = lift_pieces(grey, frames, np.ascontiguousarray(owners.T, np.uint16), height, False, 4, 128)
    assert np.array_equal(np.append(0, np.flatnonzero(kept) + 1)[Records(chars, masks).painted(grey.shape)], owners)


@given(seeds, st.integers(0, 13))
def test_intervals_match_exhaustive_search(rng, steps):
    odds = rng.normal(0, 2, (steps, 3)).astype(np.float32)

    def gain(a, b):
        return odds[a, 1] + odds[b, 2] + odds[[(a + b) // 2, (a + b + 1) // 2], 0].max() - 1

    def best(start):
        return max([0, *(gain(a, b) + best(b) for a, b in combinations(range(start, steps), 2) if b - a >= 3)])

    intervals, score = choose_intervals(odds, -1)
    assert score == pytest.approx(best(0), abs=1e-4) == sum(gain(a, b) for a, b in intervals)


@given(st.integers(12, 28), st.integers(1, 6))
def test_regular_cuts_pass_over_gaps_that_are_off_the_pitch(pitch, count):
    gains = np.full((3, pitch * count + 1), -9, np.float32)
    gains[0, 0] = gains[1, -1] = 0
    gains[2, ::pitch], gains[2, pitch // 4 :: pitch] = 1, 1
    points, _ = cut_regularly(gains, 20, 8, 1)
    assert [b - a for a, b in pairwise(points)] == [pitch] * count


def test_regular_cuts_need_room():
    assert [len(cut_regularly(np.zeros((3, places), np.float32), 20, 8, 1)[0]) for places in (0, 1)] == [0, 0]


@given(inks(), seeds)
def test_relabelling_slices_at_the_given_columns(ink, rng):
    column, xs = int(rng.integers(80)), np.arange(ink.shape[1])
    image, boxes = relabel(ink.astype(np.int32), np.array([0, 1], np.int32), np.array([column, 2**31 - 1], np.int32))
    assert np.array_equal(image, ink * (1 + (xs >= column)))
    for label, box in enumerate(boxes.tolist(), 1):
        rows, columns = np.nonzero(image == label)
        assert box == [columns.min(), rows.min(), columns.max() + 1, rows.max() + 1] if len(rows) else box[2] == 0


@given(seeds, st.integers(2, 8))
def test_the_best_sum_matches_exhaustive_search(rng, points):
    def total(chosen):
        return sum(scores[start, stop - start - 1] for start, stop in pairwise(chosen))

    scores = rng.normal(0, 2, (points, points)).astype("f")
    ways = [(0, *inner, points - 1) for size in range(points) for inner in combinations(range(1, points - 1), size)]
    assert total(choose_points(scores, True)) == pytest.approx(max(map(total, ways)))
