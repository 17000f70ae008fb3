"""The kernels for Chinese, Japanese and Korean, against plain references."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import log_softmax
from strategies import greys, seeds

from camocr._ext.base.mlp import Mlp
from camocr._ext.cjk.cells import FEATURES, STRIP_ROWS, cell_features
from camocr._ext.cjk.classifying import CellClassifier
from camocr._ext.cjk.cutting import cutter_windows, proposed_cells
from camocr._ext.cjk.decoding import Bigrams, decode_cells
from camocr._ext.cjk.line import CellLine
from camocr._ext.cjk.outputs import COARSE_DIMENSIONS, COARSE_LEVEL, COST_STEPS, DIMENSIONS
from camocr._ext.cjk.signs import places_in_crop, places_on_page, square_odds
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.features import windows
from camocr._ext.lines.shapes import Track
from camocr._ext.lines.strip import resample
from camocr.methods.cjk.tuning import WEIGHTS
from camocr.methods.toolkit import Toolkit
from camocr.models.store import mlp_layers
from camocr.records import NO_QUADS, Records
from camocr.training.fit.export import layer_arrays

TOOLKIT = Toolkit()
CORNERS = np.zeros((12, 8, 12), bool)
CORNERS[0, :, 0] = CORNERS[-1, :, -1] = True


def strips(rng, width):
    return rng.integers(256, size=(width, STRIP_ROWS), dtype=np.uint8)


def plain_features(grey):
    """Of a cell's 48×48 greys, column by column, with one more column on each side."""
    grey = np.pad(grey.astype(float), ((0, 0), (1, 1)), "edge")
    x, y = grey[2:, 1:-1] - grey[:-2, 1:-1], grey[1:-1, 2:] - grey[1:-1, :-2]
    straight = [2 * (along - abs(across)) for along, across in ((x, y), (-x, y), (y, x), (-y, x))]
    planes = np.array(straight + [3 * np.minimum(a * x, b * y) for b in (1, -1) for a in (1, -1)]).clip(0)
    weights = (8 - 2 * np.abs(np.arange(48) - (4 * np.arange(12)[:, None] + 1.5))).clip(0)
    kept = (np.arange(48) >= 2) & (np.arange(48) < 46)
    pooled = np.einsum("xc,dcr,yr->xdy", weights * kept, planes, weights)
    return (44 * np.sqrt(pooled / ((pooled**2).sum() / (pooled.sum() + 1) + 1500)) - 9).clip(0, 63)


@given(seeds)
def test_a_cell_s_features_are_its_pooled_edges(instruction_set, rng):
    strip = strips(rng, 70) // rng.choice([1, 8]).astype(np.uint8)
    features = cell_features(strip, np.array([[15, 55]], np.float32)).reshape(12, 8, 12)
    assert np.abs(features - plain_features(strip[10:60]))[~CORNERS].max() <= 1.01


@given(seeds)
def test_a_character_in_a_column_has_the_features_that_it_has_in_a_row(rng):
    square, ends = np.pad(rng.integers(256, size=(40, 40), dtype=np.uint8), 4), np.array([[4, 44]], np.float32)
    lying = np.ascontiguousarray(np.rot90(square).T)
    row, column = cell_features(np.ascontiguousarray(square.T), ends), cell_features(lying, ends, True)
    assert np.array_equal(row[0][~CORNERS.ravel()], column[0][~CORNERS.ravel()]) and (row != column).any()


@given(seeds, st.integers(1, 60))
def test_any_ends_are_safe(rng, width):
    ends = rng.choice([-1e9, -3, 0, 0.5, 17, 59, 1e9, np.nan, np.inf], (6, 2)).astype(np.float32)
    assert cell_features(strips(rng, width), ends, bool(width % 2)).max() <= 63


def test_bad_strips_are_refused():
    ends, strip = np.zeros((1, 2), np.float32), np.zeros((8, STRIP_ROWS), np.uint8)
    assert cell_features(strip, ends[:0]).shape == (0, FEATURES)
    for bad in (strip[:0], np.zeros((8, 32), np.uint8), strip[::2]):
        with pytest.raises(ValueError, match=r"rows|contiguous"):
            cell_features(bad, ends)
    with pytest.raises(ValueError, match="outside"):
        cutter_windows(strip, np.array([2]))


@given(seeds, st.integers(2, 40))
def test_the_cutter_sees_the_strip_at_half_its_width(rng, steps):
    strip = strips(rng, 4 * steps)
    thirds = strip.reshape(-1, 2, 16, 3).sum(1, dtype=int)
    half = (np.stack([2 * thirds[..., 0], 2 * thirds[..., 2]], 2) + thirds[..., 1:2] + 3) // 6
    assert np.array_equal(
        cutter_windows(strip, np.arange(steps)), windows(half.reshape(-1, 32).astype("u1"), np.arange(steps))
    )


@given(seeds, st.sampled_from([1, 3, 9, 200]))
def test_a_wider_margin_keeps_more_cells_in_the_order_of_their_right_ends(rng, width):
    strip = np.repeat(np.repeat(strips(rng, width), 3, 0)[:width, :16], 3, 1)
    few, many = (proposed_cells(TOOLKIT.cjk.cutter, strip, margin) for margin in (1, 12))
    assert set(map(tuple, few)) <= set(map(tuple, many))
    assert (np.diff(many[:, 1]) >= 0).all() and (many[:, 0] < many[:, 1]).all()


def random_classifier(rng, classes, allowed):
    """Its last dimensions matter little, as principal ones do."""
    spreads = np.append(np.where(np.arange(DIMENSIONS) < COARSE_DIMENSIONS, 1, 0.1), 1)
    weights = rng.normal(0, 1, (FEATURES, DIMENSIONS + 1)) * spreads / 1200
    network = Mlp(mlp_layers(layer_arrays(weights, np.zeros(DIMENSIONS + 1), "", 0)))
    prototypes, biases = rng.integers(-127, 128, (classes, DIMENSIONS), np.int8), rng.normal(0, 1, classes).astype("f")
    scales, gains = np.full(classes, 0.01, "f"), np.full(COARSE_DIMENSIONS, 10, "f")
    coarse = Mlp(mlp_layers(layer_arrays(prototypes[:, :COARSE_DIMENSIONS].T / 1000, biases, "", 0, COARSE_LEVEL)))

    def plain(features):
        codes = network.logits(features)
        return log_softmax(
            np.column_stack([np.where(allowed, codes[:, :-1] @ prototypes.T / 100 + biases, -np.inf), codes[:, -1]]), 1
        )

    return CellClassifier(
        network, coarse, gains, prototypes, scales, biases, np.where(allowed, -np.log(classes), -np.inf).astype("f")
    ), plain


@given(seeds, st.sampled_from([2, 70, 3000]), st.sampled_from([0, 1, 7, 30]))
def test_coarse_to_fine_finds_what_weighing_every_class_does(instruction_set, rng, classes, count):
    allowed = (rng.random(classes) < 0.7) | (np.arange(classes) == 1)
    (classifier, plain), strip = random_classifier(rng, classes, allowed), strips(rng, 90)
    ends = (rng.uniform(0, 40, (count, 1)) + np.array([0, 40])).astype(np.float32)
    for options, wanted in zip(classifier.options(strip, ends), plain(cell_features(strip, ends)), strict=True):
        assert allowed[list(options)].all()
        assert wanted[next(iter(options))] > wanted[:-1].max() - 0.01
        assert np.allclose(list(options.values()), wanted[list(options)], atol=0.15)


def random_prior(rng, classes=5):
    kept = rng.random((classes, classes)) < 0.4
    singles, backoffs, costs = (rng.integers(5, 90, shape, np.uint8) for shape in (classes, classes, kept.shape))
    prior = Bigrams(
        singles,
        backoffs,
        kept.sum(1).astype("u2"),
        kept.nonzero()[1].astype("u2"),
        costs[kept],
        np.zeros(classes, "u1"),
    )
    return prior, np.vstack([np.where(kept, costs, backoffs[:, None] + singles), singles]) / COST_STEPS


@given(seeds)
def test_a_pair_that_is_not_listed_backs_off(rng):
    prior, table = random_prior(rng)
    assert np.allclose([[prior.nats(before, label) for label in range(5)] for before in (*range(5), -1)], table)


@given(seeds, st.integers(0, 6))
def test_the_decoder_finds_the_best_path_and_each_character_s_share_of_all(rng, count):
    (prior, table), weights = random_prior(rng), WEIGHTS | {"temperature": 1, "width_worth": 0}
    spans = sorted(
        rng.permutation([(0, 40), (0, 18), (22, 40), (22, 62), (44, 62), (44, 84), (90, 130)])[:count].tolist(),
        key=lambda span: span[1],
    )
    cells = [
        {"left": left, "right": right, "cut": rng.normal(), "space": 0, "junk": 0, "count": 2,
         "labels": [*rng.permutation(5), *[0] * 5], "sights": rng.uniform(-3, 0, 10)} for left, right in spans
    ]  # fmt: skip
    paths = {}
    for options in itertools.product((None, 0, 1), repeat=count):
        taken = [(cell, option) for cell, option in zip(cells, options, strict=True) if option is not None]
        if all(a["right"] <= b["left"] for (a, _), (b, _) in itertools.pairwise(taken)):
            labels = [cell["labels"][option] for cell, option in taken]
            score = sum(
                weights["cut_weight"] * cell["cut"] + weights["cell_worth"] + cell["sights"][k] for cell, k in taken
            )
            score += weights["prior_weight"] * sum(
                weights["usual_cost"] - table[pair] for pair in itertools.pairwise([-1, *labels])
            )
            paths[
                tuple((cell["left"], cell["right"], label) for (cell, _), label in zip(taken, labels, strict=True))
            ] = score
    choices, score = decode_cells(prior, weights, cells)
    found, total = tuple(choices[["left", "right", "label"]].tolist()), np.exp(list(paths.values())).sum()
    assert score == pytest.approx(max(paths.values()), abs=1e-3) == paths[found]
    for own, confidence in zip(found, choices["confidence"], strict=True):
        assert confidence == pytest.approx(sum(np.exp(paths[path]) for path in paths if own in path) / total, abs=0.01)


@given(greys(1), seeds)
def test_any_track_over_any_picture_is_safe(grey, rng):
    pyramid, models = Pyramid(grey), TOOLKIT.cjk
    track = Track(rng.uniform(-30, 90, (2, 4)).astype(np.float32), rng.uniform(0.2, 2), bool(rng.integers(2)))
    models.scout.follow(pyramid, track, -np.inf)
    line = CellLine(models.cutter, pyramid, track, 12)
    line.classify(models.classifier, bool(rng.integers(2)))
    assert len(line.choices(models.priors["japanese"], WEIGHTS)) <= len(line)
    assert len(line.forced(np.array([5, -1], np.int32), WEIGHTS)) in (0, 2)
    chars, _ = line.outline(np.sort(rng.uniform(-9, 300, 8)).reshape(-1, 2).astype(np.float32))
    assert (chars["box"][:, :2] >= 0).all() and (chars["box"][:, 2:] <= grey.shape[::-1]).all()


@given(greys(1), seeds)
def test_the_spotter_sees_a_window_of_square_pixels(grey, rng):
    (x, y, height), pyramid = rng.integers(5, 40, 3), Pyramid(grey)
    frames = np.array([(x + (k - 24) / 17.4 * height, y, 0, height) for k in range(48)], np.float32)
    wanted = TOOLKIT.cjk_spotter.logits(windows(resample(pyramid, frames), np.array([12])))
    assert square_odds(TOOLKIT.cjk_spotter, pyramid, frames[24:25]) == pytest.approx(wanted[0], abs=0.3)


def test_only_places_without_a_sure_word_are_looked_at():
    pyramid, chars = Pyramid(np.zeros((20, 200), np.uint8)), Records.blank(10).chars
    chars["frame"], chars["probability"], chars["opens"] = [(10 + 20 * k, 10, 0, 14) for k in range(10)], 0.9, 1
    assert places_in_crop(pyramid, chars, 0.5) is places_on_page(chars, NO_QUADS, 0.5) is None
    chars["probability"][7:] = 0.1
    assert places_in_crop(pyramid, chars, 0.5)[:, 0].min() > 140 and len(places_in_crop(pyramid, chars[:0], 0.5)) == 6
    quad = np.array([[[0, 50], [30, 50], [30, 70], [0, 70]]], np.float32)
    assert places_on_page(chars, quad, 0.5)[:, :2].tolist() == [[15, 60], [150, 10], [170, 10], [190, 10]]
