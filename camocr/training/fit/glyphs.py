"""Fits the glyph network, on the glyphs that the kernels of reading find in simulated lines."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr._ext.glyphs.describing import FEATURES
from camocr._ext.glyphs.samples import KnownLayer
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.outputs import BETWEEN, JUNK, NON_CHARACTERS
from camocr.files import write_atomically
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto

LEFT_OUT = -1
VIEWS = 2  # of each line, which take turns
SHARDS_A_ROUND = 3

# Shares of the lines.
TILTED, STEEP, HALVED, LENT, WRONGLY_LENT = 0.3, 0.04, 0.12, 0.75, 0.2
UPSIDE_DOWN, SIDEWAYS, OTHER_POLARITY = 0.035, 0.025, 0.03
# These pass for another character when they are turned, and so teach nothing that way.
UPSIDE_DOWN_ALIKE = set("oO0sSxXzZHIlN1869nudpbqMWmwvVAyhtfjJrLi¡!-–—=+/\\|()[]{}<>«».,'\":;_%#*$§°•×÷~^`")
SIDEWAYS_ALIKE = set("oO0NZzxXIl1cCuUnmwMWEvV^<>+*.,'\":;-–—_=|/\\#°•×")

# In capital heights, and for the first one pixel more: how far a glyph's ends may be from a character's.
TOLERANCE, AS_GOOD, NEARLY = 0.13, 0.04, 0.1
CUT_HANDICAP = 0.07  # so that a whole component is preferred to its own slice
# Reading asks about these only when it is in doubt, so few of them are kept.
SLICES_OF_WHOLE, PARTS, JOINS_OF_WHOLE = 0.035, 0.3, 0.06


class View(NamedTuple):
    """A line's picture after a turn and a shear."""

    photo: LinePhoto
    pixels: NDArray[np.uint8]
    to_photo: NDArray[Any]  # 3 by 3
    angle: float
    layer: int

    @property
    def ruler(self) -> NDArray[Any]:
        """Gives a point's place among the photo's `extents`."""
        return np.array([1, self.photo.slant, -self.photo.slant * self.photo.middle]) @ self.to_photo

    def point(self, x: float) -> tuple[float, float]:
        """The middle of the small letters, at an x of the photo."""
        moved = np.linalg.solve(self.to_photo, [x, self.photo.middle + 0.08 * self.photo.cap, 1])
        return float(moved[0]), float(moved[1])


def view_of(photo: LinePhoto, rng: np.random.Generator) -> View:
    (height, width), kind = photo.pixels.shape, rng.random()
    layer = 2 * int(photo.cap > 15 and min(height, width) >= 16 and rng.random() < HALVED)
    if kind > TILTED or photo.cap < 8:
        return View(photo, photo.pixels, np.eye(3), 0.0, layer)
    angle = rng.uniform(-0.8, 0.8) if kind < STEEP else rng.normal(0, 0.025)
    cos, sin, shear = np.cos(angle), np.sin(angle), rng.normal(0, 0.07) * (rng.random() < 0.5)
    forward = np.array([[cos, -sin], [sin, cos]]) @ np.array([[1, shear], [0, 1]])
    corners = np.array([[0, 0], [width, 0], [width, height], [0, height]]) @ forward.T
    to_photo = np.linalg.inv(np.vstack([np.column_stack([forward, -corners.min(0)]), [0, 0, 1]]))
    columns, rows = (np.ptp(corners, axis=0) + 1).astype(int).tolist()
    turned = Image.fromarray(photo.pixels).transform(
        (columns, rows),
        Image.Transform.AFFINE,
        to_photo[:2].ravel().tolist(),
        Image.Resampling.BICUBIC,
        fillcolor=int(np.median(photo.pixels[::3, ::3])),
    )
    return View(photo, np.array(turned), to_photo, float(angle), layer)


def lines_in(view: View, rng: np.random.Generator) -> Iterator[tuple[KnownLayer, NDArray[Any]]]:
    """Lays out each part of the line in turn, as reading would, and yields the layer with its candidates."""
    photo, layer, reached = view.photo, KnownLayer(Pyramid(view.pixels), view.layer), -np.inf
    starts = photo.extents.mean(1) if photo.text else np.arange(0, photo.pixels.shape[1], 2 * photo.cap)
    for x in starts.tolist():
        if x > reached:
            lent = photo.cap * np.exp(rng.normal(0, 0.25 if rng.random() < WRONGLY_LENT else 0.03))
            angle, height = view.angle + rng.normal(0, 0.02), photo.cap * np.exp(rng.normal(-0.1, 0.08))
            found = layer.lay_out(*view.point(x), angle, height, lent * (rng.random() < LENT))
            if found and len(candidates := layer.candidates(view.ruler)):
                reached = candidates["right"].max()
                yield layer, candidates


def characters_of(candidates: NDArray[Any], photo: LinePhoto) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """The place in the text of the character that each candidate is, or -1; and which of the others nearly are one."""
    lefts, rights = candidates["left"][:, None], candidates["right"][:, None]
    misses = np.maximum(np.abs(lefts - photo.extents[:, 0]), np.abs(rights - photo.extents[:, 1]))
    handicapped = misses + CUT_HANDICAP * photo.cap * (candidates["cut_before"] + candidates["cut_after"])[:, None]
    excess, close = (handicapped - handicapped.min(0)) / photo.cap, misses < TOLERANCE * photo.cap + 1
    # A candidate is not one character if it holds the middle of another that has no ink elsewhere.
    best, middles = candidates[handicapped.argmin(0)], photo.extents.mean(1)
    shares_ink = (candidates["first"][:, None] < best["stop"]) & (best["first"] < candidates["stop"][:, None])
    held = (lefts < middles) & (middles < rights) & (shares_ink | ~close.any(0))
    nearest = misses.argmin(1)
    own = np.arange(len(candidates)), nearest
    alone = close[own] & (held.sum(1) == held[own])
    return np.where(alone & (excess[own] < AS_GOOD), nearest, -1), alone & (excess[own] < NEARLY)


def _labels(candidates: NDArray[Any], photo: LinePhoto, classes: Mapping[str, int]) -> NDArray[np.intp]:
    known = np.array([NON_CHARACTERS + classes[char] if char in classes else JUNK for char in photo.text], int)
    if not (known != JUNK).any():
        return np.full(len(candidates), JUNK)
    places, nearly = characters_of(candidates, photo)
    touched = (candidates["left"][:, None] < photo.extents[:, 1]) & (photo.extents[:, 0] < candidates["right"][:, None])
    return np.where(places >= 0, known[places], np.where(nearly, LEFT_OUT, np.where(touched.any(1), BETWEEN, JUNK)))


def _chances_of_keeping(candidates: NDArray[Any], labels: NDArray[np.intp]) -> NDArray[Any]:
    uncut = (candidates["cut_before"] == 0) & (candidates["cut_after"] == 0)
    single = uncut & (candidates["pieces"] == 1)
    in_doubt = np.zeros(candidates["piece"].max() + candidates["pieces"].max() + 1, bool)
    in_doubt[candidates["piece"][single & (labels == BETWEEN)]] = True
    first, last = in_doubt[candidates["piece"]], in_doubt[candidates["piece"] + candidates["pieces"] - 1]
    needless_cut = (candidates["cut_before"] > 0) & ~first | (candidates["cut_after"] > 0) & ~last
    others = np.where(needless_cut, SLICES_OF_WHOLE, np.where(first | last, PARTS, JOINS_OF_WHOLE))
    return np.where(single | (labels >= NON_CHARACTERS), 1, others) * (labels != LEFT_OUT)


def _sideways(photo: LinePhoto) -> LinePhoto:
    """Each character turned on its side, as a table's column looks when it is taken for a line."""
    top, rows, side = max(round(photo.middle - 0.75 * photo.cap), 0), round(1.5 * photo.cap), round(3 * photo.cap)
    pixels = np.full((side, rows * len(photo.text)), np.median(photo.pixels), np.uint8)
    for k, (left, right) in enumerate(np.rint(photo.extents).astype(int).clip(1).tolist()):
        cell = np.rot90(photo.pixels[top : top + rows, left - 1 : right + 1], 1 + 2 * (len(photo.text) % 2))[:side]
        pixels[(side - len(cell)) // 2 :, k * rows :][: len(cell), : cell.shape[1]] = cell
    extents = rows * (np.arange(len(photo.text), dtype=np.float32)[:, None] + np.array([0, 1], np.float32))
    return replace(photo, pixels=pixels, extents=extents, middle=side / 2, cap=0.75 * photo.cap, slant=0.0)


def _upside_down(photo: LinePhoto) -> LinePhoto:
    (height, width), pixels = photo.pixels.shape, photo.pixels[::-1, ::-1].copy()
    middle = height - photo.middle - 0.16 * photo.cap
    extents = width - photo.extents[::-1, ::-1]
    return replace(photo, pixels=pixels, text=photo.text[::-1], extents=extents, middle=middle)


def glyph_samples(photo: LinePhoto, rng: np.random.Generator, classes: Mapping[str, int]) -> list[Samples]:
    kind, alike = rng.random() if photo.text else 1, None
    if kind < UPSIDE_DOWN:
        photo, alike = _upside_down(photo), UPSIDE_DOWN_ALIKE
    elif kind < UPSIDE_DOWN + SIDEWAYS:
        photo, alike = _sideways(photo), SIDEWAYS_ALIKE
    elif kind < UPSIDE_DOWN + SIDEWAYS + OTHER_POLARITY:
        photo, alike = replace(photo, pixels=255 - photo.pixels), set()
    parts = []
    for layer, candidates in lines_in(view_of(photo, rng), rng):
        if alike is None:
            labels = _labels(candidates, photo, classes)
        else:
            nearest = np.abs((candidates["left"] + candidates["right"])[:, None] - photo.extents.sum(1)).argmin(1)
            telling = np.array([not alike or (char.isascii() and char not in alike) for char in photo.text])
            labels = np.where(telling[nearest], JUNK, LEFT_OUT)
        kept = rng.random(len(labels)) < _chances_of_keeping(candidates, labels)
        parts.append((layer.features(candidates["first"][kept], candidates["stop"][kept]), labels[kept]))
    return parts


def shard_samples(corpus: Corpus, shard: int, view: int, classes: Mapping[str, int]) -> Samples:
    """They are kept on disk, since finding them takes longer than fitting them."""
    path = corpus.folder / f"glyphs-{corpus.first_shard + shard:04}-{view}.npz"
    if not path.exists():
        rng, content = np.random.default_rng([corpus.seed, corpus.first_shard + shard, view]), io.BytesIO()
        parts = [part for photo in corpus.shard(shard) for part in glyph_samples(photo, rng, classes)]
        np.savez(content, *joined([(np.zeros((0, FEATURES), np.uint8), np.zeros(0, np.intp)), *parts]))
        write_atomically(path, content.getvalue())
    with np.load(path) as stored:
        return stored["arr_0"], stored["arr_1"]


def fit_glyph_network(corpus: Corpus, schedule: Schedule, shapes: str, classes: Mapping[str, int]) -> Arrays:
    """`classes` gives each character's place in `shapes`."""

    def draw(index: int, rng: np.random.Generator) -> Samples:
        turns = [divmod(SHARDS_A_ROUND * index + k, corpus.shards) for k in range(SHARDS_A_ROUND)]
        return joined([shard_samples(corpus, shard, epoch % VIEWS, classes) for epoch, shard in turns])

    outputs = np.arange(NON_CHARACTERS + len(shapes))
    arrays = mlp_arrays(fit_streamed(corpus.folder / "glyphs.checkpoint", schedule, outputs, draw, corpus.seed))
    return {**arrays, "alphabet": np.array([ord(char) for char in shapes], np.uint32)}
