"""Kernels that work on whole images, against plain references."""

import numpy as np
import plain
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage
from strategies import greys, inks, seeds

import camocr
from camocr._ext.base.otsu import otsu
from camocr._ext.ink.edges import colour_steps, crop_mix, edge_axis, hidden_mix
from camocr._ext.ink.extents import shear_sharpness, turned_extents
from camocr._ext.ink.lighting import add_ink, block_statistics, divide_by_ground
from camocr._ext.ink.preview import lone_hue_edges
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.ink.reducing import reduced_to
from camocr._ext.ink.threshold import candidate_ink
from camocr._ext.ink.turning import upright
from camocr._ext.ink.windows import window_extremes
from camocr._ext.smc.colour_clusters import cluster_colours
from camocr._ext.smc.thinning import skeleton
from camocr._ext.spotting.feature_points import smoothed
from camocr.detect.components import spans_of
from camocr.detect.lighting import blurred
from camocr.layout.links import out_length_neighbours
from camocr.loading.orientation import ORIENTATIONS

pytestmark = pytest.mark.usefixtures("instruction_set")


def blocks(grey, side):
    padded = np.pad(grey, [(0, -n % side) for n in grey.shape], "edge").astype(int)
    return padded.reshape(len(padded) // side, side, -1, side)


def surface(values, shape):
    return ndimage.map_coordinates(values.astype(float), (np.indices(shape) - 3.5) / 8, order=1, mode="nearest")


@given(inks(most=70, strided=True), st.sampled_from([4, 8]))
def test_labels_and_statistics_match_scipy(ink, connectivity):
    parts = camocr.label(ink, connectivity)
    labels, count = ndimage.label(ink, np.ones((3, 3)) if connectivity == 8 else None) if ink.size else (ink, 0)
    assert len(parts) == count and np.array_equal(parts.labels, labels)
    for k, (rows, columns) in enumerate(ndimage.find_objects(labels) if count else []):
        assert parts.boxes[k].tolist() == [columns.start, rows.start, columns.stop, rows.stop]
        assert parts.areas[k] == (labels == k + 1).sum()
        assert np.allclose(parts.centroids[k], np.argwhere(labels == k + 1).mean(0)[::-1])


@pytest.mark.parametrize("width", [1, 63, 64, 65, 128])
def test_a_checkerboard_has_the_most_runs(width):
    board = np.indices((9, width)).sum(0) % 2 == 0
    assert len(camocr.label(board, 4)) == board.sum()


@given(seeds, st.integers(1, 50), st.integers(1, 90), st.sampled_from([(38, 75, 15), (-64, 0, 64), (0, 127, 0)]))
def test_pyramid(rng, height, width, mix):
    rgb = rng.integers(0, 256, (height, width, 3), np.uint8)
    pyramid, level = Pyramid(rgb, mix), (rgb @ np.array(mix) + 64 - 255 * np.minimum(mix, 0).sum()) >> 7
    for index in range(len(pyramid)):
        assert np.array_equal(pyramid.level(index), level)
        level = (blocks(level, 2).sum((1, 3))[: len(level) // 2, : level.shape[1] // 2] + 2) >> 2


@given(greys(), st.booleans())
def test_candidate_ink(grey, light):
    found = candidate_ink(grey, light, 12)
    assert found.shape == grey.shape
    if grey.size:
        cells = blocks(grey, 8)
        mean = (ndimage.correlate(cells.sum((1, 3)), np.ones((3, 3), int), mode="nearest") + 288) // 576
        below = mean - ndimage.minimum_filter(cells.min((1, 3)), 3)
        above = ndimage.maximum_filter(cells.max((1, 3)), 3) - mean
        reach, opposite = (above, below) if light else (below, above)
        depth = np.where((reach >= 12) & (3 * reach > opposite), 3 + (reach * 70 >> 8), 255)
        mean, depth = (np.kron(part, np.ones((8, 8)))[: len(grey), : grey.shape[1]] for part in (mean, depth))
        assert np.array_equal(found, grey > mean + depth if light else grey < mean - depth)


@given(greys(strided=True))
def test_otsu_has_the_greatest_spread(grey):
    best = max(plain.otsu_spread(grey, t) for t in range(256)) if grey.size else 0
    assert (plain.otsu_spread(grey, otsu(grey)) if grey.size else otsu(grey)) == pytest.approx(best)


@given(greys(1), st.sampled_from([1, 2, 4, 8]))
def test_block_statistics(grey, side):
    cells = blocks(grey, side)
    wanted = [cells.min((1, 3)), cells.sum((1, 3)) // side**2, cells.max((1, 3))]
    assert np.array_equal(block_statistics(grey, side, *wanted[0].shape), wanted)


@given(greys(1), seeds)
def test_dividing_by_the_ground(grey, rng):
    ground = rng.integers(128, 256, [-(-n // 8) for n in grey.shape], np.uint8)
    wanted = np.minimum(255 * (grey + 1.0) / (surface(ground, grey.shape) + 1), 255)
    assert np.abs(divide_by_ground(grey, ground, False) - wanted).max() < 2.1


@given(greys(1), st.booleans())
def test_weak_ink_stands_where_it_touches_strong(grey, light):
    weak, strong = (np.full([-(-n // 8) for n in grey.shape], level, np.uint8) for level in (90, 20))
    ink, labels = np.zeros_like(grey), ndimage.label(grey < 90, np.ones((3, 3)))[0]
    add_ink(~grey if light else grey, weak, strong, light, ink)
    assert np.array_equal(ink, np.isin(labels, labels[grey < 20]))


@given(seeds, st.integers(0, 40), st.integers(1, 4), st.sampled_from([3, 100, 5000]))
def test_neighbours_match_all_pairs(rng, count, wanted, spread):
    corners = rng.uniform(0, spread, (count, 2))
    boxes = np.hstack([corners, corners + rng.uniform(1, 4, (count, 2)) ** 3]).astype(np.float32)
    nearest, lengths = out_length_neighbours(np.asfortranarray(boxes), wanted)
    for k, box in enumerate(boxes):
        others = sorted(plain.out_length(box, other) for n, other in enumerate(boxes) if n != k)
        assert np.allclose(lengths[k], (others + [np.inf] * wanted)[:wanted], atol=0.01)
        assert np.allclose(
            [plain.out_length(box, boxes[n]) if n >= 0 else np.inf for n in nearest[k]], lengths[k], atol=0.01
        )


@given(inks(), st.floats(-3, 3))
def test_turned_extents(ink, angle):
    parts = camocr.label(ink)
    for k, found in enumerate(turned_extents(parts.labels, spans_of(parts, np.arange(len(parts))), angle)):
        places = (np.argwhere(parts.labels == k + 1) + 0.5) @ [1j, 1] * np.exp(-1j * angle)
        wanted = [places.real.min() - 0.5, places.imag.min() - 0.5, places.real.max() + 0.5, places.imag.max() + 0.5]
        assert np.allclose(found, wanted, atol=1e-3)


@given(inks(), st.sampled_from([-1, -0.25, 0, 0.5]))
def test_shear_sharpness(ink, shear):
    ys, xs = np.nonzero(ink)
    counts = np.bincount((xs + len(ink) - shear * ys + 0.5).astype(int))
    assert shear_sharpness(ink.view(np.uint8), np.array([shear], float)) == (counts**2).sum()


@given(inks(strided=True), st.integers(1, 4))
def test_skeleton(ink, zoom):
    ink = ink if zoom == 1 else ink[:12, :12].repeat(zoom, 0).repeat(zoom, 1)
    assert np.array_equal(skeleton(ink.view(np.uint8)), plain.skeleton(ink))


@given(seeds, st.integers(0, 12), st.booleans())
def test_each_colour_joins_its_nearest_centre(rng, side, angular):
    rgb = rng.choice(np.array([[20, 30, 40], [200, 40, 30], [230, 240, 220]], np.uint8), (side, side))
    clusters, centres = cluster_colours(rgb, angular)
    assert np.array_equal(centres[clusters], rgb)


def test_the_angle_based_metric_is_equation_two():
    rgb = np.random.default_rng(0).choice(np.arange(8, 256, 16, np.uint8), (6, 6, 3))
    clusters, centres = cluster_colours(rgb, True)
    x, y = np.linalg.norm(rgb, axis=2)[..., None], np.linalg.norm(centres, axis=1)
    distances = 1 - (rgb @ centres.T) / (x * y) * (1 - np.abs(x - y) / np.maximum(x, y))
    assert np.array_equal(clusters, distances.argmin(2))


@given(greys(1))
def test_edge_axis(grey):
    g = grey.astype(int)
    energy = np.maximum(np.abs(g[1:, 1:] - g[:-1, :-1]) + np.abs(g[1:, :-1] - g[:-1, 1:]) - 4, 0)
    ys, xs = np.indices(energy.shape) + 1
    x, y, angle, *sides = edge_axis(Pyramid(grey))
    assert np.allclose([x, y], [(energy * v).sum() / max(energy.sum(), 1) for v in (xs, ys)])
    if energy.any():
        spread = np.cov(xs.ravel(), ys.ravel(), aweights=energy.ravel(), bias=True)
        axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        assert np.allclose(sides, np.sqrt((12 * np.diag(axes @ spread @ axes.T)).clip(1)), atol=1e-3)
        assert sides[0] >= sides[1] and abs(axes[0] @ spread @ axes[1]) < 1e-3


def test_edge_axis_of_a_long_bar():
    grey = np.zeros((8, 700), np.uint8)
    grey[3:5, 100:500] = 200
    assert np.allclose(edge_axis(Pyramid(grey))[:4], (300, 4, 0, 401), atol=1.5)


@given(seeds, st.booleans())
def test_a_crop_s_mix_is_the_principal_axis_of_its_steps(rng, hue):
    rgb = (128 + rng.normal(0, 25, (12, 30, 1)) * (rng.permutation([1, -0.5, -0.2]) * (1, 0.6, 1))).astype(np.uint8)
    steps = np.diff(rgb.astype(float), axis=1).reshape(-1, 3)
    steps -= hue * steps.mean(1, keepdims=True)
    axis, mix = np.linalg.svd(steps)[2][0], crop_mix(rgb, hue)
    assert abs(axis @ mix) > 0.999 * np.linalg.norm(mix) and 124 < np.abs(mix).sum() <= 127
    assert crop_mix(np.repeat(rgb[..., :1], 3, 2), hue) is None


@pytest.mark.parametrize(("spacing", "found"), [(4, True), (60, False)])
def test_a_few_steps_in_hue_count_only_where_they_lie_together(spacing, found):
    rgb = np.full((6, 500, 3), 100, np.uint8)
    rgb[:, 40 : 40 + 8 * spacing : 2 * spacing] = (190, 60, 80)
    assert (hidden_mix(rgb, 6, 4, 24, 6) is not None) == found


@given(seeds, st.integers(0, 9))
def test_colour_steps(rng, side):
    rgb = rng.integers(0, 256, (side, side, 3), np.uint8)
    steps = np.diff(rgb.astype(int), axis=1).reshape(-1, 3)
    scatter, count = colour_steps(rgb, 1, 1, False)
    assert count == len(steps) and np.array_equal(scatter, steps.T @ steps)


@given(greys(), st.integers(0, 45), st.booleans())
def test_window_extremes(grey, radius, lowest):
    wanted = (ndimage.minimum_filter if lowest else ndimage.maximum_filter)(grey, 2 * radius + 1, mode="nearest")
    assert np.array_equal(window_extremes(grey, radius, lowest), wanted)


@given(greys(strided=True))
def test_window_means(grey):
    assert np.allclose(blurred(grey), ndimage.uniform_filter(grey.astype(float), 3, mode="nearest"), atol=1e-3)


@given(greys(1), st.floats(0.05, 1.1), st.floats(0.05, 1.1))
def test_reducing_is_pillows_hamming_filter(grey, down, along):
    height, width = max(round(down * len(grey)), 1), max(round(along * grey.shape[1]), 1)
    wanted = Image.fromarray(grey.astype(np.float32)).resize((width, height), Image.Resampling.HAMMING)
    assert np.allclose(reduced_to(grey, height, width), wanted, atol=2.5)


@pytest.mark.parametrize(("shape", "height"), [((0, 3), 1), ((3, 3), 0)])
def test_reducing_refuses_an_empty_image(shape, height):
    with pytest.raises(ValueError, match="one pixel"):
        reduced_to(np.zeros(shape, np.uint8), height, 1)


@given(greys())
def test_smoothing_by_three_taps(grey):
    wanted = ndimage.correlate(grey.astype(float), np.outer(*[np.array([75, 106, 75]) / 256] * 2), mode="nearest")
    assert np.allclose(smoothed(grey), wanted, atol=1)


@pytest.mark.parametrize("channels", [1, 3, 4])
@pytest.mark.parametrize("shape", [(0, 5), (1, 1), (7, 64), (64, 128), (150, 77)])
def test_every_orientation_is_turned_upright(shape, channels):
    stored = np.random.default_rng(0).integers(0, 256, (*shape, channels), np.uint8)
    for orientation in ORIENTATIONS.values():
        assert np.array_equal(upright(stored, *orientation), orientation.shown(stored)[..., :3])


@given(seeds, st.integers(0, 12), st.integers(0, 14), st.integers(0, 30))
def test_lone_hue_steps_and_ridges(rng, height, width, enough):
    rgb = np.array([(200, 60, 60), (40, 141, 60), (45, 138, 62), (255, 255, 255)], np.uint8)
    rgb = rgb[rng.choice(4, (height, width), p=[0.33, 0.33, 0.33, 0.01])]
    steps, brightness = np.abs(np.diff(rgb.astype(int), axis=1)).sum(2), rgb.astype(int) @ (38, 75, 15)
    wanted = sum(
        steps[y, x] >= 16 and np.ptp(brightness[y - 2 : y + 3, x - 2 : x + 4]) <= 24 * steps[y, x]
        for y in range(2, height - 2)
        for x in range(2, width - 3)
    )
    ridges = 0
    for y, x in np.ndindex(max(height - 4, 0), max(width - 5, 0)):
        lines = rgb[y : y + 5 : 2, x + 2].astype(int), rgb[y + 2, x : x + 5 : 2].astype(int)
        size = max(np.abs(line[1] - np.median(line, 0)).sum() for line in lines)
        ridges += size >= 16 and np.ptp(brightness[y : y + 5, x : x + 6]) <= 24 * size
    assert lone_hue_edges(rgb, 16, enough) == (min(wanted, enough), min(ridges, enough))
