"""Fits the network that finds Chinese, Japanese and Korean characters on a strip, in either polarity."""

from __future__ import annotations

import random
from dataclasses import replace
from functools import cache

import numpy as np

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.features import windows
from camocr._ext.lines.outputs import IDEOGRAPH_COLUMNS, IDEOGRAPH_OUTPUTS, IDEOGRAPH_ROWS
from camocr._ext.lines.strip import resample
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate import sources
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.faces import CAP, Face, Glyph
from camocr.training.simulate.fonts import FontLibrary, Fonts
from camocr.training.simulate.lines import CAMERA, LinePhoto
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import Vocabulary

HEIGHT = 1.25  # of an ideograph, in capital heights
NEAR = 1.6  # columns


class IdeographFace(Face):
    """Characters in their square cells. With `turned`, they lie as a vertical line does in its strip."""

    turned = False

    def glyph(self, char: str) -> Glyph | None:
        if char.isascii() or (glyph := super().glyph(char)) is None:
            return None
        coverage = np.rot90(glyph.coverage) if self.turned else glyph.coverage
        height, width = coverage.shape
        advance = max(glyph.advance, width)
        return Glyph(coverage, int(advance - width) // 2, -(CAP + height) // 2, advance)


def ideograph_fonts() -> Fonts:
    faces, weights = [], []
    for package, weight in sources.IDEOGRAPH_PACKAGES.items():
        paths = [path for path in sources.package_files(package) if path.suffix in (".ttf", ".ttc")]
        for path in paths:
            for turned, share in ((False, 0.7), (True, 0.3)):
                faces.append(IdeographFace(path))
                faces[-1].turned = turned
                weights.append(weight * share / len(paths))
    return Fonts.all_from(FontLibrary(faces, weights))


@cache
def _repertoire(encoding: str, first: int, last: int) -> str:
    codes = (bytes([row, cell]).decode(encoding, "ignore") for row in range(first, last + 1) for cell in range(64, 255))
    return "".join(char for char in codes if char.isalpha() and not char.isascii())


class IdeographWriter(Writer):
    """Random characters from the common parts of the national character sets."""

    def line(self, for_shapes: bool = True) -> str:
        rng: random.Random = self.rng
        sets = [("big5", 0xA4, 0xC5), ("gb2312", 0xB0, 0xD7), ("euc_jp", 0xA4, 0xA5), ("euc_kr", 0xB0, 0xC8)]
        chars = _repertoire(*rng.choices(sets, [60, 24, 8, 8])[0])
        # Big5 is sorted by strokes, and simple characters are the commoner.
        drawn = [chars[int(len(chars) * rng.random() ** 1.5)] for _ in range(rng.randint(2, 7))]
        return (" " * rng.choices([0, 1, 4], [85, 8, 7])[0]).join(drawn)


def _samples(photo: LinePhoto, rng: np.random.Generator, ideographic: bool) -> Samples:
    height = photo.cap * (HEIGHT if ideographic else 1) * np.exp(np.clip(rng.normal(0.08, 0.17), -0.3, 0.55))
    step = height / IDEOGRAPH_COLUMNS * np.exp(rng.normal(0.05, 0.14))
    first, last = (photo.extents[0, 0], photo.extents[-1, 1]) if photo.text else (0, photo.pixels.shape[1])
    xs = np.arange(first - height * rng.uniform(0.3, 0.9), last + height * rng.uniform(0.3, 0.9), step)
    xs = xs[: len(xs) // 2 * 2]
    frames = np.empty((len(xs), 4), np.float32)
    frames[:, 0], frames[:, 2], frames[:, 3] = xs, height * rng.normal(0, 0.08), height
    frames[:, 1] = photo.middle + height * (rng.normal(0, 0.06) + rng.normal(0, 0.08) * np.linspace(-1, 1, len(xs)))
    strip = resample(Pyramid(photo.pixels), frames, bool(rng.random() < 0.5), 32, IDEOGRAPH_ROWS)
    steps = np.arange(rng.integers(2), len(xs) // 2, 2 if ideographic else 9)
    truth = np.zeros((len(steps), IDEOGRAPH_OUTPUTS), bool)
    if ideographic and photo.text:
        extents = (photo.extents - xs[0]) / step + 0.5
        places = np.column_stack([extents.mean(1), extents])
        distances = np.abs(2 * steps[:, None, None] + 1 - places).min(1)
        truth[:, :3], truth[:, 3] = distances <= NEAR, distances[:, 0] < 0.6 * IDEOGRAPH_COLUMNS
    return windows(strip, steps), truth


def fit_ideograph_finder(corpus: Corpus, schedule: Schedule, shards: int) -> Arrays:
    own = replace(corpus, folder=corpus.folder / "ideographs", shards=shards, load_fonts=ideograph_fonts,
                  load_vocabulary=lambda: Vocabulary([], [], []), writer=IdeographWriter, looks=CAMERA)  # fmt: skip

    def draw(index: int, rng: np.random.Generator) -> Samples:
        photos = [(photo, True) for photo in own.shard(index)] + [(photo, False) for photo in corpus.shard(index)[::2]]
        return joined([_samples(photo, rng, ideographic) for photo, ideographic in photos])

    checkpoint = corpus.folder / "ideographs.checkpoint"
    return mlp_arrays(fit_streamed(checkpoint, schedule, np.arange(IDEOGRAPH_OUTPUTS), draw, corpus.seed))
