"""Labelled windows from simulated lines, through the kernels that inference uses.

Each call lays a fresh, slightly wrong track along the line, so no strip is seen twice.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.features import windows
from camocr._ext.lines.outputs import BETWEEN, JUNK, NON_CHARACTERS, READING_PITCH, SCOUT_SCALES, SCOUTING_PITCH
from camocr._ext.lines.strip import STRIP_CAP_ROWS, resample
from camocr.training.simulate.lines import LinePhoto

Samples = tuple[NDArray[Any], NDArray[Any]]

_THRESHOLDS = np.concatenate([s.low + (np.arange(s.steps) + 0.5) * (s.high - s.low) / s.steps for s in SCOUT_SCALES])
_QUANTITY = np.repeat(np.arange(len(SCOUT_SCALES)), [scale.steps for scale in SCOUT_SCALES])
NEAR = 1.5  # columns within which a step counts as being at a centre or a boundary


@dataclass(frozen=True)
class Misalignment:
    """Deviations of a track from the truth: offset and wave in capital heights, zoom and pitch as logs."""

    offset: float
    wave: float
    zoom: float
    pitch: float
    lean: float


ALIGNED = Misalignment(0.03, 0.025, 0.055, 0.12, 0.06)
POORLY_ALIGNED = Misalignment(0.08, 0.08, 0.15, 0.2, 0.15)
GUESSED = Misalignment(0.1, 0.06, 0.18, 0.3, 0.15)
POORLY_GUESSED = Misalignment(0.22, 0.3, 0.36, 0.4, 0.33)


class LaidStrip:
    """A strip along a photograph, with the truth in the strip's own columns."""

    def __init__(self, photo: LinePhoto, rng: np.random.Generator, pitch: float, error: Misalignment) -> None:
        offset, wave, zoom, taper, stretch, lean = np.clip(rng.standard_normal(6), -2.2, 2.2)
        phase, frequency, before, after = rng.random(4)
        self.photo, self.step = photo, photo.pitch / pitch * np.exp(stretch * error.pitch)
        first, last = (photo.extents[0, 0], photo.extents[-1, 1]) if photo.text else (0, photo.pixels.shape[1])
        xs = np.arange(first - (0.3 + 1.7 * before) * photo.cap, last + (0.3 + 1.7 * after) * photo.cap, self.step)
        xs = xs[: len(xs) // 2 * 2]
        angle = xs * ((0.15 + 0.6 * frequency) / photo.cap) + 2 * np.pi * phase
        self.frames = frames = np.empty((len(xs), 4), np.float32)
        shift = np.clip(offset * error.offset + wave * error.wave * np.sin(angle), -0.6, 0.6)
        frames[:, 0], frames[:, 1] = xs, photo.middle + photo.cap * shift
        frames[:, 3] = photo.cap * np.exp(error.zoom * (zoom + 0.3 * taper * np.cos(0.5 * angle)))
        self.lean = lean * error.lean * photo.pitch / (0.75 * photo.cap)
        frames[:, 2] = frames[:, 3] * (self.lean - photo.slant)
        crossing = xs - (self.lean - photo.slant) * photo.cap * shift
        self.extents = np.interp(photo.extents, crossing, np.arange(len(xs)) + 0.5)
        self.centres = (self.extents[:, 0] + self.extents[:, 1]) / 2
        self.steps = len(xs) // 2

    def windows(self, steps: NDArray[np.intp], inverted: bool = False, flipped: bool = False) -> NDArray[np.uint8]:
        strip = resample(Pyramid(self.photo.pixels), self.frames, inverted)
        if flipped:
            return windows(np.ascontiguousarray(strip[::-1, ::-1]), self.steps - 1 - steps)
        return windows(strip, steps)

    def frames_at(self, columns: NDArray[Any]) -> NDArray[np.float32]:
        """Beyond the strip's ends its course goes on level."""
        frames = self.frames[columns.astype(np.intp).clip(0, len(self.frames) - 1)]
        frames[..., 0] = self.frames[0, 0] + (columns - 0.5) * self.step
        return frames

    def distance_to(self, places: NDArray[Any]) -> NDArray[Any]:
        """Columns from each step to the nearest of `places`."""
        columns = 2.0 * np.arange(self.steps) + 1
        return np.abs(columns[:, None] - places).min(1, initial=np.inf)


def reading_strip(photo: LinePhoto, rng: np.random.Generator) -> LaidStrip:
    return LaidStrip(photo, rng, READING_PITCH, ALIGNED if rng.random() < 0.75 else POORLY_ALIGNED)


def scout_truth(
    laid: LaidStrip, steps: NDArray[np.intp], text: NDArray[np.bool_], inverted: bool, flipped: bool
) -> NDArray[np.bool_]:
    photo, quantities = laid.photo, np.empty((len(steps), 4))
    zoom = photo.cap / laid.frames[2 * steps, 3]
    quantities[:, 0] = (photo.middle - laid.frames[2 * steps, 1]) / photo.cap * zoom * STRIP_CAP_ROWS
    quantities[:, 0] *= -1 if flipped else 1
    quantities[:, 1] = np.log(zoom)
    quantities[:, 2] = np.log(photo.pitch / laid.step / SCOUTING_PITCH)
    quantities[:, 3] = -laid.lean * photo.cap / zoom / STRIP_CAP_ROWS / laid.step
    flags = np.tile([False, flipped, inverted], (len(steps), 1))
    flags[:, 0] = text
    return np.hstack([flags, quantities[:, _QUANTITY] > _THRESHOLDS])


def scout_samples(photo: LinePhoto, rng: np.random.Generator) -> Samples:
    laid = LaidStrip(photo, rng, SCOUTING_PITCH, GUESSED if rng.random() < 0.5 else POORLY_GUESSED)
    steps = np.arange(rng.integers(2), laid.steps, 3 if len(photo.text) < 6 else 5)
    inverted, flipped = bool(rng.random() < 0.3), bool(rng.random() < 0.35)
    text = laid.distance_to(laid.centres)[steps] < 0.85 * photo.pitch / laid.step
    return laid.windows(steps, inverted, flipped), scout_truth(laid, steps, text, inverted, flipped)


def finder_samples(photo: LinePhoto, rng: np.random.Generator) -> Samples:
    laid = reading_strip(photo, rng)
    ends, starts, spaces = laid.extents[:-1, 1], laid.extents[1:, 0], photo.after_space[1:]
    columns = 2.0 * np.arange(laid.steps)[:, None] + 1
    truth = np.empty((laid.steps, 3), bool)
    truth[:, 0] = laid.distance_to(laid.centres) <= NEAR
    truth[:, 1] = laid.distance_to(((ends + starts) / 2)[~spaces]) <= NEAR
    truth[:, 2] = ((columns > ends[spaces] - 1) & (columns < starts[spaces] + 1)).any(1)
    stride = 3 if photo.text else 8
    steps = np.arange(1 + rng.integers(3), laid.steps - 1, stride)
    return laid.windows(steps), np.hstack([truth[steps - 1], truth[steps], truth[steps + 1]])


def classifier_samples(photo: LinePhoto, rng: np.random.Generator, finder: Mlp, classes: dict[str, int]) -> Samples:
    """Every character near its centre, and the places where the finder sees a centre that is not one.

    A glyph that `classes` lacks is junk.
    """
    laid = reading_strip(photo, rng)
    misread = bool(photo.text) and rng.random() < 0.06  # the wrong polarity or way up: all of it is junk
    inverted = misread and bool(rng.random() < 0.6)
    everywhere = laid.windows(np.arange(laid.steps), inverted, misread and not inverted)
    logits = finder.logits(np.ascontiguousarray(everywhere[1::3]))[:, ::3].ravel()[: laid.steps]
    lure = np.zeros(laid.steps)
    lure[: len(logits)] = 1 / (1 + np.exp(-np.clip(logits, -20, 20)))
    chance = 0.012 + np.minimum(2.5 * lure, 0.8)
    if misread or not photo.text:
        steps = np.flatnonzero(rng.random(laid.steps) < (0.3 if misread else 1.0) * chance)
        return everywhere[steps], np.full(len(steps), JUNK)
    astray = np.flatnonzero((laid.distance_to(laid.centres) > 2.6) & (rng.random(laid.steps) < chance))
    centred = ((laid.centres + rng.uniform(-1, 1, len(laid.centres))) // 2).astype(np.intp).clip(0, laid.steps - 1)
    labels = [NON_CHARACTERS + classes[char] if char in classes else JUNK for char in photo.text]
    labels += [BETWEEN] * len(astray)
    return everywhere[np.concatenate([centred, astray])], np.array(labels)
