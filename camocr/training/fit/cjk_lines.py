"""Fits the networks that see windows of a Chinese, Japanese or Korean line: its spotter, its scout and its cutter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from camocr._ext.cjk.cells import SQUARE_ROWS, STRIP_ROWS
from camocr._ext.cjk.cutting import cutter_windows
from camocr._ext.cjk.outputs import CUTTER_COLUMNS, CUTTER_OUTPUTS
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.outputs import SCOUT_OUTPUTS, SCOUTING_PITCH
from camocr._ext.lines.strip import resample
from camocr.alphabet import is_square
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import GUESSED, POORLY_GUESSED, LaidStrip, Misalignment, Samples, scout_truth
from camocr.training.simulate.cjk_faces import SIDE
from camocr.training.simulate.cjk_lines import CjkPhoto
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.faces import CAP
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.surfaces import log_uniform

CLOSE = Misalignment(0.018, 0.015, 0.035, 0.06, 0.035)
LOOSE = Misalignment(0.045, 0.04, 0.08, 0.14, 0.09)
GLANCED = Misalignment(0.13, 0.08, 0.2, 0.22, 0.14)  # as the Latin reader's tracks are
# In heights of a full character.
BESIDE, WIDEST_GAP = 0.3, 1.7  # the line goes on this far beyond a character, and through a gap of up to this
MISTAKEN_HEIGHTS = (0.8, 1.45), (1.45, 3)  # over the capitals': of one line, and with its neighbours
NEAR = 2.0  # columns, within which the cutter marks an end or a centre


def other_lines(corpus: Corpus, index: int, rng: np.random.Generator | None = None) -> Iterator[LinePhoto]:
    """Clutter and other scripts, measured as within a line of these, or with `rng` as if mistaken for one."""
    for photo in corpus.shard(index):
        if not any(map(is_square, photo.text)):
            cap, pitch = photo.cap * SIDE / CAP, photo.pitch * SIDE / CAP / 1.5
            if rng is not None:
                cap = photo.cap * log_uniform(rng, *MISTAKEN_HEIGHTS[rng.random() < 0.25])
                pitch = cap / 2 * log_uniform(rng, 0.65, 1.2)
            yield replace(photo, cap=cap, pitch=pitch)


def close_strip(photo: LinePhoto, rng: np.random.Generator) -> tuple[LaidStrip, NDArray[np.uint8]]:
    """Along a track such as the scout leaves."""
    laid = LaidStrip(photo, rng, SQUARE_ROWS / 2, CLOSE if rng.random() < 0.7 else LOOSE)
    return laid, resample(Pyramid(photo.pixels), laid.frames, False, STRIP_ROWS, SQUARE_ROWS)


def _near_square(laid: LaidStrip, columns: NDArray[np.intp]) -> NDArray[np.bool_]:
    centres = laid.centres[np.array([is_square(char) for char in laid.photo.text], bool)]
    return np.abs(columns[:, None] - centres).min(1, initial=np.inf) < 1.3 * laid.photo.pitch / laid.step


def _scout_samples(photo: LinePhoto, rng: np.random.Generator) -> Samples:
    laid = LaidStrip(photo, rng, SCOUTING_PITCH, GUESSED if rng.random() < 0.55 else POORLY_GUESSED)
    steps = np.arange(rng.integers(4), laid.steps, 4 if len(photo.text) < 6 else 12)
    inverted, flipped = bool(rng.random() < 0.35), bool(rng.random() < 0.35)
    columns, height = 2 * steps + 1, 2 * photo.pitch / laid.step
    ends = np.array([-np.inf, *laid.extents[:, 1]]), np.array([*laid.extents[:, 0], np.inf])
    ends[0][1:] += BESIDE * height
    ends[1][:-1] -= BESIDE * height
    wide = ends[1] - ends[0] > (WIDEST_GAP - 2 * BESIDE) * height
    text = ~((ends[0][wide] < columns[:, None]) & (columns[:, None] < ends[1][wide])).any(1)
    return laid.windows(steps, inverted, flipped), scout_truth(laid, steps, text, inverted, flipped)


def _sign_samples(photo: LinePhoto, rng: np.random.Generator, stride: int) -> Samples:
    """A window that shows only the Latin letters or the marks of such a line is left out."""
    laid = LaidStrip(photo, rng, SCOUTING_PITCH, GLANCED)
    steps = np.arange(rng.integers(stride), laid.steps, stride)
    if square := any(map(is_square, photo.text)):
        steps = steps[_near_square(laid, 2 * steps + 1)]
    return laid.windows(steps, bool(rng.random() < 0.4), bool(rng.random() < 0.3)), np.full(len(steps), square)


def _cutter_samples(photo: LinePhoto, rng: np.random.Generator) -> Samples:
    laid, strip = close_strip(photo, rng)
    steps = np.arange(rng.integers(4), len(strip) // 4, 5)
    columns = 4 * steps[:, None] + 2 * np.arange(CUTTER_COLUMNS) - 1
    lefts, rights = laid.extents.T
    places = lefts, laid.centres, rights, lefts[photo.after_space]
    near = [np.abs(columns[..., None] - own).min(2, initial=np.inf) <= NEAR for own in places]
    flags = _near_square(laid, 4 * steps + 2), np.full(len(steps), isinstance(photo, CjkPhoto) and photo.column)
    return cutter_windows(strip, steps), np.column_stack(
        [np.stack(near, 2).reshape(len(steps), 4 * CUTTER_COLUMNS), *flags]
    )


def fit_cjk_scout(lines: Corpus, others: Corpus, schedule: Schedule) -> Arrays:
    def draw(index: int, rng: np.random.Generator) -> Samples:
        photos = [*lines.shard(index), *other_lines(others, index)]
        return joined([_scout_samples(photo, rng) for photo in photos])

    classes = np.arange(SCOUT_OUTPUTS)
    return mlp_arrays(fit_streamed(lines.folder / "cjk_scout.checkpoint", schedule, classes, draw, lines.seed))


def fit_cjk_cutter(lines: Corpus, others: Corpus, schedule: Schedule) -> Arrays:
    def draw(index: int, rng: np.random.Generator) -> Samples:
        photos = [*lines.shard(index), *list(other_lines(others, index))[::5]]
        return joined([_cutter_samples(photo, rng) for photo in photos])

    classes = np.arange(CUTTER_OUTPUTS)
    return mlp_arrays(fit_streamed(lines.folder / "cjk_cutter.checkpoint", schedule, classes, draw, lines.seed))


def fit_cjk_spotter(lines: Corpus, others: Sequence[Corpus], schedule: Schedule) -> Arrays:
    """Other text pays for each false sign, so most of what it learns from is other text."""

    def draw(index: int, rng: np.random.Generator) -> Samples:
        own = [_sign_samples(photo, rng, 14) for photo in lines.shard(index)[::2]]
        strangers = (
            photo
            for corpus in (others[0], others[1 + index % (len(others) - 1)])
            for photo in other_lines(corpus, index, rng)
        )
        return joined(own + [_sign_samples(photo, rng, 4) for photo in strangers])

    return mlp_arrays(fit_streamed(lines.folder / "cjk_spotter.checkpoint", schedule, np.arange(2), draw, lines.seed))
