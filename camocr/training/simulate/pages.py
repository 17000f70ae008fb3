"""Whole pages, forms, slips, slides and signs with random layouts, on a screen, in a scanner or before a camera."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

from camocr.training.simulate import camera
from camocr.training.simulate.blocks import Blocks, Stock
from camocr.training.simulate.clutter import surroundings
from camocr.training.simulate.drafts import Area, Draft, Style
from camocr.training.simulate.scenes import placed, turned, warp
from camocr.training.simulate.surfaces import Floats, Surfaces, log_uniform, smooth_noise
from camocr.training.simulate.whole_photo import WholePhoto

SMALLEST_AREA = 3  # capital heights
LARGEST = 800  # pixels

Span = tuple[float, float]


class Format(NamedTuple):
    caps: Span  # pixels
    sides: tuple[Span, Span]  # in capital heights, down and across
    widest_margin: float
    most_cuts: int
    faces: tuple[float, ...]  # the shares of text faces, any outlines, printers' and dotted ones
    kinds: dict[str, float]  # the methods of Blocks, and how often each fills an area


PAGE = Format((6.5, 24), ((10, 90), (16, 90)), 2.5, 5, (0.6, 0.2, 0.2, 0),
              {"prose": 5, "lines": 4, "table": 3, "fields": 2.5, "title": 2.5, "picture": 2, "chart": 1.2,
               "scribbles": 1, "bars": 0.7, "badges": 0.8})  # fmt: skip
LABEL = Format((9, 40), ((6, 9), (6, 20)), 1.5, 0, (0.4, 0.3, 0.1, 0.2),
               {"lines": 4, "badges": 5, "title": 1, "scribbles": 0.5, "picture": 0.5})  # fmt: skip
CARD = Format((9, 22), ((12, 26), (24, 44)), 2.5, 3, (0.7, 0.3, 0, 0), {"lines": 40, "emblem": 30, "title": 6})


def _areas(area: Area, cap: float, cuts: int, rng: np.random.Generator) -> Iterator[Area]:
    """It is cut in two, across or down, and so are its parts."""
    gap, share = round(cap * rng.uniform(0.3, 2)), rng.uniform(0.2, 0.8)
    if cuts and rng.random() < area.width / (area.width + 3 * area.height):
        x = area.left + round(share * area.width)
        parts = area._replace(right=x - gap), area._replace(left=x + gap)
    elif cuts:
        y = area.top + round(share * area.height)
        parts = area._replace(bottom=y - gap // 2), area._replace(top=y + gap // 2)
    if not cuts or min(min(part.width / 2, part.height) for part in parts) < SMALLEST_AREA * cap:
        yield area
        return
    for part in parts:
        yield from _areas(part, cap, int(rng.integers(cuts // 2, cuts)), rng)


def _drafted(stock: Stock, form: Format, rng: np.random.Generator) -> tuple[Draft, float]:
    """And the height of its usual capitals."""
    fonts, cap = stock.fonts, log_uniform(rng, *form.caps)
    contrast = rng.uniform(0.4, 0.95)
    paper = rng.uniform(contrast, 1)
    paper, ink = (1 - paper, 1 - paper + contrast) if rng.random() < 0.2 else (paper, paper - contrast)
    height, width = (int(min(cap * log_uniform(rng, *span), LARGEST)) for span in form.sides)
    libraries = fonts.texts, fonts.outlines, fonts.printers, fonts.dotted
    library = libraries[rng.choice(4, p=form.faces)]
    usual = Style(library.pick(rng, "Aa1"), cap, ink, np.exp(rng.normal(-0.03, 0.1)))
    draft, margin = Draft((height, width), paper, rng), round(cap * rng.uniform(0.3, form.widest_margin))
    kinds, cuts = form.kinds, int(rng.integers(form.most_cuts + 1))
    blocks, shares = Blocks(draft, stock), rng.dirichlet(np.array(list(kinds.values())) / 3)
    for area in _areas(Area(margin, margin, width - margin, height - margin), cap, cuts, rng):
        style, look = usual, rng.random()
        if rng.random() < 0.3:
            style = style._replace(face=fonts.texts.pick(rng), cap=max(cap * np.exp(rng.normal(0, 0.25)), 6))
        if look < 0.2:  # a box of its own: tinted, of the other polarity, or ruled
            with draft.drawing(area, paper + (ink - paper) * (0.2 if look < 0.06 else 1)) as pen:
                pen.shape((area.left, area.top, area.right - 1, area.bottom - 1), cap / 10 * (look > 0.12))
            style, pad = style._replace(tone=paper if 0.06 <= look <= 0.12 else ink), round(cap * rng.uniform(0.3, 0.9))
            area = Area(area.left + pad, area.top + pad, area.right - pad, area.bottom - pad)
        getattr(blocks, rng.choice(list(kinds), p=shares))(area, style)
    if rng.random() < 0.15:  # a note or a stamp over the print
        blocks.scribbles(Area(0, 0, width, height), usual._replace(tone=paper + (ink - paper) * rng.uniform(0.3, 1)))
    return draft, cap


def _aged(tones: Floats, cap: float, surfaces: Surfaces, rng: np.random.Generator) -> Floats:
    """Faded print, the other side's showing through, stains, specks and creases."""
    paper, shape = np.float32(np.median(tones)), (tones.shape[0], tones.shape[1])
    ink = tones - paper
    if rng.random() < 0.25:
        ink = camera.wear(ink, cap, rng)
    if rng.random() < 0.15:
        ink += ndimage.gaussian_filter(np.roll(ink[:, ::-1], rng.integers(99), 0), cap / 12) * rng.uniform(0.05, 0.3)
    if rng.random() < 0.3:
        grain = cap * log_uniform(rng, 0.15, 1.5)
        stains = smooth_noise(rng, shape, grain, grain) + 0.5 * smooth_noise(rng, shape, 9 * cap, 9 * cap)
        ink -= (4 * (stains - rng.uniform(2.2, 3.2))).clip(0, 1) * paper * rng.uniform(0.3, 1)
    return paper + ink + (rng.random() < 0.3) * log_uniform(rng, 0.005, 0.05) * surfaces.patch(rng, shape)


def _posed(draft: Draft, photographed: bool, stock: Stock) -> tuple[Floats, WholePhoto]:
    """Askew on a scanner's glass, or at any angle among other things."""
    rng, (height, width) = draft.rng, draft.tones.shape
    room = log_uniform(rng, 0.95, 3) if photographed else rng.uniform(1, 1.08)
    size = min(int(room * width), 880), min(int(room * max(height, width / 2 * photographed)), 880)
    angle = rng.uniform(0, 2 * np.pi) if rng.random() < 0.12 else rng.normal(0, 0.1 if photographed else 0.012)
    tilt = rng.uniform(-0.25, 0.25, 2) / max(width, height) * photographed
    pose = placed(size[0] / 2, size[1] / 2) @ turned(angle, tilt) @ placed(-width / 2, -height / 2)

    def moved(plane: np.ndarray, resample: Image.Resampling = Image.Resampling.NEAREST) -> np.ndarray:
        return np.asarray(warp(Image.fromarray(plane), pose, size, resample))

    lid = rng.choice([0.1, float(np.median(draft.tones))])
    beyond = surroundings(rng, size[::-1], stock.surfaces, stock.strangers.things) if photographed else lid
    inside = moved(np.ones_like(draft.tones), Image.Resampling.BILINEAR)
    scene = moved(draft.tones, Image.Resampling.BICUBIC) * inside + (1 - inside) * beyond
    caps, codes = (moved(plane.astype(np.int32)).astype(np.int16) for plane in (draft.truth.caps, draft.truth.codes))
    return scene.astype(np.float32), WholePhoto(np.zeros(size[::-1], np.uint8), caps, codes)


def page_of(stock: Stock, rng: np.random.Generator, form: Format = PAGE) -> WholePhoto:
    (draft, cap), look = _drafted(stock, form, rng), rng.random()
    quality = int(rng.uniform(35, 95)) if rng.random() < 0.6 else None
    if look < 0.25:
        draft.truth.pixels[:] = camera.record(draft.tones, 0, quality, rng)
        return draft.truth
    draft.tones = _aged(draft.tones, cap, stock.surfaces, rng).astype(np.float32)
    scene, page = _posed(draft, look > 0.55, stock)
    if look < 0.4:  # black and white
        soft = ndimage.gaussian_filter(scene, cap * rng.uniform(0.01, 0.04))
        low, high = np.percentile(draft.tones, [0.5, 99.5])
        level = rng.uniform(0.45, 0.7) if high - np.median(soft) < np.median(soft) - low else rng.uniform(0.3, 0.55)
        grain = smooth_noise(rng, page.pixels.shape[:2], 1.5, 1.5) * rng.uniform(0.02, 0.12)
        page.pixels[:] = 255 * (soft > low + (high - low) * (level + grain))
        return page
    scene = camera.light(scene, max(scene.shape) / 8, rng) if look > 0.55 else scene
    scene = camera.blur(scene, cap * log_uniform(rng, 0.02, 0.09), rng)
    page.pixels[:] = camera.record(scene, log_uniform(rng, 0.002, 0.025), quality, rng)
    return page
