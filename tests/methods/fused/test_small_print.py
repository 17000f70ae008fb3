"""Capitals of five to seven pixels."""

import numpy as np
import pytest
from drawn import face, needs_faces, sign, write
from PIL import Image, ImageDraw

import camocr
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.bands import find_bands
from camocr.evaluation.measures import word_ratios

pytestmark = needs_faces

LINES = [
    "The ferry leaves the harbour every morning",
    "and returns before the market closes.",
    "Tickets cost 12.50 (children 6.25) each way",
    "Bicycles travel free during the winter months",
]


def small(name, size):
    large = sign(LINES, 8 * size, 0, 255, font=face(name))
    return large.reduce(8)


def share_right(truth, page):
    part, whole = word_ratios(truth, page.text)["word_f"]
    return part / whole


@pytest.mark.parametrize(("name", "size"), [("arial", 8), ("sans", 8), ("times", 9), ("serif", 9)])
def test_a_paragraph(name, size):
    assert share_right("\n".join(LINES), camocr.read(small(name, size))) > 0.95


def test_its_networks_load_when_it_is_first_seen(monkeypatch):
    reader, asked = camocr.Reader(), []
    network = reader._toolkit.library.network
    monkeypatch.setattr(reader._toolkit.library, "network", lambda *given: asked.append(given[0]) or network(*given))
    reader.read(sign(LINES, font=face("arial")))
    assert "tiny_classifier" not in asked
    reader.read(small("arial", 8))
    reader.read(small("times", 9))
    assert asked.count("tiny_classifier") == 1


def test_black_rules_do_not_hide_pale_print():
    large, cells = Image.new("L", (2400, 1200), 255), []
    for row, name in enumerate(["Apples", "Pears", "Cherries", "Plums", "Lemons", "Melons"]):
        for column, text in enumerate([name, f"{37 * row + 112}", f"{4.3 * row + 10.6:.1f}"]):
            write(large, (120 + 800 * column, 130 + 160 * row), text, 72, 110, face("arial"))
            cells.append(text)
    image = large.reduce(8)
    for row in range(7):
        ImageDraw.Draw(image).line((5, 11 + 20 * row, 295, 11 + 20 * row), 0)
    assert share_right(" ".join(cells), camocr.read(image)) > 0.9


def plain_band_scores(grey):
    """By the top left cell of each band."""
    logs = np.log(grey + 25.0)
    tones, steps = np.zeros(grey.shape), np.zeros(grey.shape)
    tones[1:-1] = (logs[:-2] + logs[1:-1] + logs[2:]) / 3
    steps[:, 1:-1] = tones[:, 2:] - tones[:, :-2]
    edges, scores = np.sqrt((abs(steps) - 0.012).clip(0)), {}
    for y in range(3, len(grey) - 7):
        for x in range(0, grey.shape[1] - 11, 4):
            own = np.s_[y : y + 5, x : x + 12]
            strokes = 2 * min((edges[own] * (sign * steps[own] > 0)).mean() for sign in (1, -1))
            around = edges[[y - 3, y - 2, y + 6, y + 7], x : x + 12].mean()
            scores[x + 6, y + 2.5] = (strokes - around) / np.sqrt(strokes + 0.08)
    return scores


@pytest.mark.parametrize("seed", range(8))
def test_bands_are_the_peaks_of_a_plain_score(seed):
    rng = np.random.default_rng(seed)
    grey = rng.integers(200, 204, rng.integers(30, 60, 2), np.uint8)
    for y, x in rng.integers(4, 22, (2, 2)):
        grey[y : y + 5, x : x + 20] = rng.integers(0, 200, grey[y : y + 5, x : x + 20].shape)
    scores = plain_band_scores(grey)
    peaks = [
        (x, y)
        for (x, y), score in sorted(scores.items(), key=lambda item: -item[1])
        if score > 0.1 and all(score >= rival for (u, v), rival in scores.items() if abs(u - x) < 12 and abs(v - y) < 4)
    ]
    bands, knots = find_bands(Pyramid(grey))
    assert peaks and [tuple(knots[first + 2, :2]) for first in bands["first"]] == peaks
    assert not bands["layer"].any() and find_bands(Pyramid(255 - grey))[0]["layer"].all()


@pytest.mark.parametrize("shape", [(1, 1), (1, 70), (70, 1), (5, 5), (11, 11)])
def test_the_smallest_pictures_have_no_bands(shape):
    assert not len(find_bands(Pyramid(np.random.default_rng(0).integers(0, 256, shape, np.uint8)))[0])
