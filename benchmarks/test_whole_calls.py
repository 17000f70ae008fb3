"""Whole calls beside the other engines, and where the time goes."""

import cProfile
import pstats
import time
from pathlib import Path

import numpy as np
import pytest
from engines import engine, engine_names
from PIL import Image

import camocr
from camocr.methods import METHODS

# Each stage's function, and those of other stages that it calls.
GLYPHS, WORDS = ("ink_first.py", "search_layers"), ("ink_first.py", "read_words")
LINES, SEEDS = ("finding.py", "read_lines"), ("finding.py", "_read_seeds")
STAGES = {
    "grey and pyramid": [("finding.py", "find_ink"), GLYPHS],
    "ink, components and glyphs": [GLYPHS],
    "rating words, and reading the doubtful ones": [WORDS],
    "following and reading other lines": [SEEDS],
    "their second stage, and selection": [LINES, WORDS, SEEDS],
    "masks": [("__init__.py", "page_of"), LINES],
    "reading order": [("order.py", "arrange")],
}


@pytest.fixture(scope="module")
def words(photographs):
    """Level crops of the words that camocr finds."""
    crops = []
    for photo in photographs:
        for word in camocr.read(photo).words[:10]:
            width, height = np.hypot(*np.diff(word.quad[:3], axis=0).T) * 1.2
            corners = (word.quad - word.quad.mean(0)) * 1.2 + word.quad.mean(0)
            quad = corners[[0, 3, 2, 1]].ravel().tolist()
            crops.append(np.asarray(Image.fromarray(photo).transform((int(width) + 1, int(height) + 1), 3, quad, 2)))
    return crops


@pytest.mark.parametrize(("crop", "name"), [(crop, name) for crop in (False, True) for name in engine_names(crop)])
def test_reading(compare, photographs, words, crop, name):
    images, read = words if crop else photographs, engine(name, crop)
    job = f"read_line, {len(images)} words" if crop else f"read, {len(images)} photographs"
    compare(job, name, lambda: list(map(read, images)), 1 if name.startswith("PP-OCR") else 3)


@pytest.mark.parametrize("method", METHODS[1:])
def test_other_methods(compare, photographs, method):
    compare(f"read by {method}", "camocr", lambda: [camocr.read(photo, method=method) for photo in photographs], 2)


@pytest.mark.parametrize("name", ["camocr", "Sauvola"])
def test_binarize(compare, photographs, name):
    import doxapy

    def sauvola(photo):
        method = doxapy.Binarization(doxapy.Binarization.Algorithms.SAUVOLA)
        method.initialize(grey := np.array(Image.fromarray(photo).convert("L")))
        method.to_binary(np.empty_like(grey), {})

    compare("binarize", name, lambda: list(map(camocr.binarize if name == "camocr" else sauvola, photographs)), 5)


def timed(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return 1e3 * (time.perf_counter() - started)


def test_latency(report, photographs, words):
    for call, images in ((camocr.read, photographs), (camocr.read_line, words)):
        median, slow = np.percentile([timed(call, images[k % len(images)]) for k in range(400)], [50, 99])
        report(f"{call.__name__}: median {median:.2f} ms, 99th percentile {slow:.2f} ms")
    reading, copying = (np.median([timed(call, photo) for photo in photographs * 9]) for call in (camocr.read, np.copy))
    report(f"read takes as long as {reading / copying:.0f} plain copies of the image")


def test_stage_shares(report, photographs):
    (profile := cProfile.Profile()).runcall(lambda: [camocr.read(photo) for photo in photographs * 5])
    times = {(Path(file).name, name): row for (file, _, name), row in pstats.Stats(profile).stats.items()}
    seconds = {stage: times[own][3] - sum(times[key][3] for key in inner) for stage, (own, *inner) in STAGES.items()}
    total = times["shortcuts.py", "read"][3]
    report("shares of read: " + ", ".join(f"{stage} {value / total:.0%}" for stage, value in seconds.items()))
