"""Kernels that describe shapes, against plain references."""

import re

import numpy as np
import plain
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from strategies import greys, inks, seeds

from camocr._ext.base.smoothing import smoothed
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.features import windows
from camocr._ext.lines.strip import resample, square
from camocr._ext.smc.probes import POLYNOMIALS, PROBE_TABLE, probe_features
from camocr._ext.spotting.feature_points import NO_EDGE, edge_directions, find_points
from camocr._ext.spotting.voting import Electorate
from camocr._ext.typographic.autoregression import EARLIER, RIDGE, autoregressive_features
from camocr._ext.typographic.periphery import describe_insides, describe_pieces, vote_templates
from camocr.recognize.voting import model_histograms

pytestmark = pytest.mark.usefixtures("instruction_set")


def as_piece(ink):
    """The ink inside a border of another label."""
    return np.pad(ink.astype(np.int32), 1, constant_values=2), np.array(
        [[1, 1, ink.shape[1] + 1, len(ink) + 1, 1, 1]], "i"
    )


@given(greys(1), seeds, st.sampled_from([5, 32, 48, 64]), st.booleans())
def test_resampling_is_bilinear(grey, rng, rows, inverted):
    frames = np.hstack([rng.uniform(-10, 90, (6, 2)), rng.uniform(-18, 18, (6, 2))]).astype(np.float32)
    places = frames[:, :2, None] - 0.5 + frames[:, 2:, None] * (np.arange(rows) - (rows - 1) / 2) / 18
    wanted = ndimage.map_coordinates(grey.astype(float), [places[:, 1], places[:, 0]], order=1, mode="nearest")
    assert np.abs(resample(Pyramid(grey), frames, inverted, rows) - (255 - wanted if inverted else wanted)).max() < 3


@given(seeds, st.integers(1, 50), st.sampled_from([32, 48]))
def test_a_line_is_resampled_just_as_its_columns_are_one_by_one(rng, count, rows):
    pyramid, turn = Pyramid(rng.integers(0, 256, (120, 160), np.uint8)), np.exp(1j * rng.normal(0, 0.1))
    places = complex(*rng.uniform(0, 110, 2)) + turn * rng.uniform(0.3, 3) * np.arange(count)
    downs = 1j * turn * np.linspace(*rng.uniform(20, 29) + rng.uniform(0, 1, 2), count)
    frames = np.c_[places.real, places.imag, downs.real, downs.imag].astype(np.float32)
    singly = np.vstack([resample(pyramid, frames[k : k + 1], False, rows) for k in range(count)])
    assert np.array_equal(resample(pyramid, frames, False, rows), singly)


@given(greys(1), seeds, st.sampled_from([0.1, 1]))
def test_a_square_is_bilinear(grey, rng, size):
    middle, (along, down) = rng.uniform(0, 1, 2) * grey.shape[::-1], size * rng.uniform(-30, 30, (2, 2))
    frames = np.array([[*(middle - along / 2), *down], [*(middle + along / 2), *down]], np.float32)
    steps = np.arange(16) - 7.5
    places = middle - 0.5 + steps[:, None, None] * along / 15 + steps[:, None] * down / 16
    wanted = ndimage.map_coordinates(grey.astype(float), [places[..., 1], places[..., 0]], order=1, mode="nearest")
    assert np.abs(square(Pyramid(grey), frames) - wanted).max() < 3


@given(seeds, st.integers(2, 70))
def test_window_features(rng, columns):
    strip = ndimage.uniform_filter(rng.integers(0, 2, (columns, 32)) * 255.0, 3).astype(np.uint8)
    step = rng.integers(columns // 2)
    assert np.abs(windows(strip, np.array([step]))[0] - plain.window(strip, step)).max() <= 1


@given(seeds, st.integers(0, 20), st.sampled_from([0, 3]), st.sampled_from([0, 40]))
def test_smoothing_solves_its_least_squares(rng, count, level, stiffness):
    values, weights = rng.normal(0, 9, count).astype("f"), rng.uniform(0.1, 2, count).astype("f")
    first, second = (np.diff(np.eye(count), order, axis=0) for order in (1, 2))
    system = np.diag(weights) + level * first.T @ first + stiffness * second.T @ second
    assert np.allclose(
        smoothed(values, weights, level, stiffness), np.linalg.solve(system, weights * values), atol=0.01
    )


@given(inks(1))
def test_intrinsic_and_periphery_features(ink):
    (intrinsic,), (periphery,) = describe_pieces(*as_piece(ink))
    (height, width), projections = ink.shape, (ink.sum(0), ink.sum(1))
    peaks = [p.max() / side for p, side in zip(projections, ink.shape, strict=True)]
    smooth = [
        max(p[k : k + 5].mean() for k in range(0, len(p), 5)) / side
        for p, side in zip(projections, ink.shape, strict=True)
    ]
    assert np.allclose(
        intrinsic, [height / width, *((p.argmax() + 0.5) / len(p) for p in projections), *peaks, *smooth]
    )
    wanted = []
    for side in (ink, ink.T, ink[:, ::-1], ink[::-1].T):
        depths = np.where(side.any(1), side.argmax(1), side.shape[1]) / side.shape[1]
        for band, weight in enumerate([0.7, 0.9, 1.1, 1.3, 1.3, 1.1, 0.9, 0.7]):
            first = band * len(side) // 8
            wanted.append(weight * depths[first : max((band + 1) * len(side) // 8, first + 1)].mean())
    assert np.allclose(periphery, [*wanted, height / width])


@given(inks(1))
def test_second_order_periphery(ink):
    wanted = []
    for side in (ink, ink.T, ink[:, ::-1], ink[::-1].T):
        gaps = [re.match("0*1+(0+)1|()", "".join(map(str, ray.astype(int)))) for ray in side]
        gaps = np.array([len(gap[1] or "") for gap in gaps]) / side.shape[1]
        for band in range(8):
            first = band * len(side) // 8
            wanted.append(gaps[first : max((band + 1) * len(side) // 8, first + 1)].mean())
    assert np.allclose(describe_insides(*as_piece(ink))[0], wanted)


@given(seeds, st.integers(0, 9))
def test_template_votes(rng, count):
    piece, templates = rng.uniform(0.5, 1, (1, 33)).astype("f"), rng.uniform(0.5, 1, (count, 33)).astype("f")
    gaps = np.abs(templates - piece)
    votes = [((gap[:32] < 0.1).sum(), (gap[:32] > 0.3).sum()) for gap in gaps if gap[32] < 0.2 * piece[0, 32]]
    assert tuple(vote_templates(piece, templates, 0.1, 0.3, 0.2)[0]) == max(
        [(0, 32), *votes], key=lambda v: v[0] - v[1]
    )


@given(inks(1))
def test_autoregressive_coefficients(ink):
    square = np.pad(plain.shrunk(ink), ((2, 0), (4, 4))).astype(float)
    earlier = np.array([np.roll(square, (-dy, -dx), (0, 1))[2:, 2:-2].ravel() for dy, dx in EARLIER])
    wanted = np.linalg.solve(earlier @ earlier.T + RIDGE * np.eye(12), earlier @ square[2:, 2:-2].ravel())
    assert np.allclose(autoregressive_features(*as_piece(ink))[0, :12], wanted, atol=1e-4)


@given(inks(1))
def test_probes_and_moments(ink):
    square, (found,) = plain.shrunk(ink), probe_features(*as_piece(ink))
    for (x, y, dx, dy), value in zip(PROBE_TABLE, found[:56], strict=True):
        ray = np.array(
            [square[y + k * dy, x + k * dx] for k in range(16) if 0 <= x + k * dx < 16 and 0 <= y + k * dy < 16]
        )
        assert value == ((4 - ray[: (ray >= 2).argmax() + 1]).sum() if (ray >= 2).any() else 63)
    moments = np.array([POLYNOMIALS[q] @ square @ POLYNOMIALS[p] for q in range(3) for p in range(3 - q)])
    assert np.abs(found[57:] - np.clip([15.9 * moments[0], *(32 + 30 * moments[1:])], 0, 63)).max() < 1.01


@pytest.mark.parametrize("describe", [describe_pieces, autoregressive_features, probe_features])
def test_spans_are_checked(describe):
    labels = np.zeros((4, 4), np.int32)
    assert all(len(part) == 0 for part in describe(labels, np.zeros((0, 6), np.int32)))
    with pytest.raises(ValueError, match="outside"):
        describe(labels, np.array([[0, 0, 5, 4, 1, 1]], np.int32))


@given(greys(0, 10))
def test_feature_points(grey):
    directions, models = edge_directions(grey, 300), model_histograms()
    points = find_points(directions, models, 0.6543)
    assert points.shape == grey.shape
    gx, gy = (ndimage.sobel(grey.astype(int), axis) for axis in (1, 0)) if grey.size else (0, 0)
    for y, x in np.ndindex(max(len(grey) - 2, 0), max(grey.shape[1] - 2, 0)):
        angle, code = np.arctan2(gy[y + 1, x + 1], gx[y + 1, x + 1]), directions[y + 1, x + 1]
        assert (code == NO_EDGE) == (np.hypot(gx[y + 1, x + 1], gy[y + 1, x + 1]) < 300)
        assert code == NO_EDGE or code & 15 == round(angle * 8 / np.pi) % 16
    for y, x in np.ndindex(max(len(grey) - 4, 0), max(grey.shape[1] - 4, 0)):
        codes = directions[y : y + 5, x : x + 5][directions[y : y + 5, x : x + 5] != NO_EDGE]
        histogram = (
            np.bincount([*(codes >> 4), *(4 + (codes & 15))], minlength=20) / max(len(codes), 1) if len(codes) else 0
        )
        alike = (np.minimum(histogram, models.T).sum(1) > 0.6543) & (25 - len(codes) <= 0.7 * 25)
        assert points[y + 2, x + 2] == alike @ 2 ** np.arange(8)


@given(seeds, st.sampled_from([0, 1.5, 3]), st.sampled_from([0, 0.5]))
def test_votes_follow_equations_six_to_eight(rng, radius, least):
    points = (rng.random((14, 16)) < 0.1) * rng.integers(0, 256, (14, 16), np.uint8)
    vectors = rng.integers(0, [5, 5, 8], (7, 3), np.int32)
    votes, (ys, xs) = np.zeros((9, 11)), np.indices((9, 11))
    for dx, dy, feature in vectors:
        votes += np.any(
            [np.hypot(xs - x + dx, ys - y + dy) <= radius for y, x in np.argwhere(points >> feature & 1)], axis=0
        )
    for stride in (1, 2):
        shares = (votes / 7 * (votes / 7 >= least))[::stride, ::stride]
        electorate = Electorate(points, radius, stride)
        patches, count = ndimage.label((shares > 0) & (shares == ndimage.maximum_filter(shares, 5)), np.ones((3, 3)))
        peaks = [
            [*np.argwhere(patches == k).mean(0)[::-1] * stride, shares[patches == k][0]] for k in range(1, count + 1)
        ]
        assert np.allclose(electorate.peaks(vectors, *shares.shape, least), np.reshape(peaks, (-1, 3)))
        assert np.allclose(electorate.votes(vectors, *shares.shape, least), shares)


@given(seeds, st.integers(1, 3), st.sampled_from([1, 8, 97, 250]), st.sampled_from([0, 0.3, 0.7]))
def test_many_votes_across_tiles_and_blank_ground(rng, stride, count, least):
    points = (rng.random((60, 230)) < 0.3) * rng.integers(0, 256, (60, 230), np.uint8)
    points[:, : rng.integers(200)] = points[rng.integers(60) :] = 0
    disc = np.hypot(*np.indices((5, 5)) - 2) <= 2.3
    met = [ndimage.binary_dilation(np.pad(points, 1) >> feature & 1, disc) for feature in range(8)]
    vectors = rng.integers(0, [70, 20, 8], (count, 3), np.int32)
    shares = np.mean([met[feature][dy : dy + 43 : stride, dx : dx + 163 : stride] for dx, dy, feature in vectors], 0)
    found = Electorate(points, 2.3, stride, 1).votes(vectors, *shares.shape, least)
    assert np.allclose(found, shares * (shares >= least))


@pytest.mark.parametrize("shape", [(0, 0), (1, 1), (0, 5)])
def test_votes_in_the_margin_of_a_tiny_image(shape):
    votes = Electorate(np.ones(shape, np.uint8), 1, 1, 2).votes(np.zeros((1, 3), np.int32), 4, 4)
    assert votes.sum() == 5 * np.prod(shape)
