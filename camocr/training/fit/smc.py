"""Fits the 63-feature network on characters that the SMC method's own stages cut from simulated words."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from tqdm import trange

from camocr._ext.smc.probes import probe_features
from camocr.alphabet import ALPHANUMERIC
from camocr.detect.smc import extract_text, grey_hypothesis
from camocr.loading.pixels import Pixels
from camocr.methods.smc import level_lines
from camocr.methods.smc.by_recognition import BAND, WIDEST, slice_by_phase
from camocr.methods.smc.probe_network import FEATURES, HIDDEN
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.pieces import printed_line, true_pieces
from camocr.training.fit.windows import Samples
from camocr.training.simulate.analogies import deformed, texture_by_numbers
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.text import Writer

SAME, DIFFERENT = 0.13, 0.22  # capital heights between a piece's ends and a character's
JUNK_SHARE = 0.25  # of the pieces that are no character are kept


def _cropped(photo: LinePhoto, rng: np.random.Generator) -> LinePhoto:
    margin = photo.cap * rng.uniform(0.8, 1.0)
    left, top = max(int(photo.extents[0, 0] - margin / 2), 0), max(int(photo.middle - margin), 0)
    pixels = photo.pixels[top : int(photo.middle + margin) + 1, left : int(photo.extents[-1, 1] + margin / 2) + 1]
    return replace(photo, pixels=np.ascontiguousarray(pixels), extents=photo.extents - left, middle=photo.middle - top)


def _samples(photo: LinePhoto, rng: np.random.Generator) -> Samples:
    classes = np.array([ALPHANUMERIC.find(char) for char in photo.text])
    parts: list[Samples] = [(np.zeros((0, FEATURES), np.uint8), np.zeros(0, int))]
    hypothesis = grey_hypothesis(photo.pixels)
    zoom = hypothesis.zoom
    photo = replace(photo, extents=photo.extents * zoom, cap=photo.cap * zoom)
    for ink, grey in level_lines(hypothesis)[:1]:
        atoms, _ = slice_by_phase(ink.glyphs, grey)
        spans = atoms.spans(*atoms.runs(WIDEST, BAND))
        nearest, misses = true_pieces(photo, ink.lines[0].flat, spans)
        right = (misses < SAME) & (classes[nearest] >= 0)
        if len(set(nearest[misses < SAME].tolist())) > 0.7 * len(photo.text):  # or the extraction failed
            chosen = right | ((misses > DIFFERENT) & (rng.random(len(spans)) < JUNK_SHARE))
            chosen |= (misses < SAME) & ~np.array([char.isalnum() for char in photo.text])[nearest]
            labels = np.where(right, classes[nearest], len(ALPHANUMERIC))
            parts.append((probe_features(atoms.image, spans[chosen]), labels[chosen]))
    return joined(parts)


def _coloured(grey: Pixels, rng: np.random.Generator) -> Pixels:
    ink, ground = rng.uniform(0, 110, 3), rng.uniform(140, 255, 3)
    return (ink + (ground - ink) * (grey[..., None] / 255)).astype(np.uint8)


def fit_smc(corpus: Corpus, textures: Sequence[Pixels] = ()) -> Arrays:
    """`textures` are crops of real words whose look is transferred. Simulated ones are used if there are none."""
    rng, writer = np.random.default_rng([corpus.seed, 4]), Writer(corpus.vocabulary, f"{corpus.seed} smc")
    parts = []
    for shard in trange(corpus.shards, desc="words"):
        for index, photo in enumerate(photo for photo in corpus.shard(shard) if photo.text and photo.cap > 11):
            photo = _cropped(photo, rng)
            parts.append(_samples(photo, rng))
            grown = _cropped(deformed(printed_line(corpus.fonts.outlines, writer, rng), rng), rng)
            if index % 3 == 0:
                source = textures[int(rng.integers(len(textures)))] if textures else photo.pixels
                source = source if source.ndim == 3 else _coloured(source, rng)
                pixels = texture_by_numbers(source, extract_text(source).ink, grown.pixels == 0, index)
                grown = replace(grown, pixels=pixels)
            parts.append(_samples(grown, rng))
    samples = joined(parts)
    schedule, classes = Schedule((HIDDEN,), 80, rate=6e-3, batch=512, decay=0.005), np.arange(len(ALPHANUMERIC) + 1)
    checkpoint = (
        corpus.folder / f"smc-{zlib.crc32(samples[0].tobytes()):08x}" / "smc.checkpoint"
    )  # other textures start anew
    estimator = fit_streamed(checkpoint, schedule, classes, lambda *_: samples, corpus.seed)
    return {**mlp_arrays(estimator), "alphabet": np.array([ord(char) for char in ALPHANUMERIC], np.uint32)}
