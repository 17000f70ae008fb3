"""Runs a Reader over labelled images, adds up the measures, and reports the worst cases."""

from __future__ import annotations

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from camocr.errors import ImageError
from camocr.evaluation import measures
from camocr.evaluation.measures import Ratios
from camocr.evaluation.truth import Truth
from camocr.explain.document import Stage, html_page
from camocr.loading.image import load_grey
from camocr.loading.pixels import Pixels
from camocr.reader import Reader
from camocr.result import Page

TRUTH_COLOUR = (0, 160, 0)


class Case(NamedTuple):
    truth: Truth
    ratios: Ratios
    seconds: float

    @property
    def loss(self) -> float:
        shares = [(name, part / whole) for name, (part, whole) in self.ratios.items() if whole]
        return sum(share if name == "cer" else 1 - share for name, share in shares)


def totals(ratios: Iterable[Ratios]) -> dict[str, float]:
    sums: dict[str, list[float]] = {}
    for name, (part, whole) in (item for one in ratios for item in one.items()):
        before = sums.get(name, [0, 0])
        sums[name] = [before[0] + part, before[1] + whole]
    return {name: round(part / whole, 4) for name, (part, whole) in sums.items() if whole}


def _listed(figures: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:g}" for name, value in figures.items())


@dataclass
class Evaluation:
    reader: Reader
    crop: bool = False
    segment: bool = False
    cases: list[Case] = field(default_factory=list)

    def _read(self, truth: Truth, pixels: Pixels) -> Page:
        return self.reader._page(pixels, self.crop or truth.crop, self.segment)

    def ratios(self, truth: Truth, page: Page) -> Ratios:
        ratios: Ratios = {}
        if truth.text is not None and not self.segment:
            ratios |= measures.text_ratios(truth.text, page.text, self.crop or truth.crop)
        if truth.regions is not None and not self.segment:
            ratios |= measures.region_ratios(truth.regions, page.chars)
        words = truth.text or " ".join(region.text for region in truth.regions or ())
        if words and not (self.segment or self.crop or truth.crop):
            ratios |= measures.word_ratios(words, page.text)
        if truth.cells_text is not None and not self.segment:
            ratios |= measures.table_ratios(truth.cells_text, page.tables)
        if truth.cells is not None:
            ratios |= measures.cut_ratios(truth.cells, page.chars)
        if truth.chars is not None:
            ratios |= measures.box_ratios(truth.chars, page.chars)
        return {name: ratio for name, ratio in ratios.items() if not (self.segment and name == "char_acc")}

    def add(self, truth: Truth) -> None:
        pixels, ratios = self.reader._load(truth.image, self.crop or truth.crop), {}
        worded = any(
            part is not None for part in (truth.text, truth.regions, truth.cells, truth.chars, truth.cells_text)
        )
        started = time.perf_counter()
        page, ink = self._read(truth, pixels) if worded else None, self.reader.binarize(pixels) if truth.mask else None
        seconds = time.perf_counter() - started
        if truth.mask is not None and ink is not None:
            if (mask := load_grey(truth.mask) > 0).shape != ink.shape:
                raise ImageError(f"{truth.mask} is not of the size of {truth.image}")
            ratios = measures.mask_ratios(mask, ink)
        self.cases.append(Case(truth, ratios if page is None else ratios | self.ratios(truth, page), seconds))

    def figures(self) -> dict[str, float]:
        times = {"ms": round(1e3 * float(np.median([case.seconds for case in self.cases])), 3)} if self.cases else {}
        return {"images": len(self.cases)} | totals(case.ratios for case in self.cases) | times

    def _stage(self, case: Case) -> Stage:
        truth, pixels = case.truth, self.reader._load(case.truth.image)
        title = f"{truth.image.name}: {_listed(totals([case.ratios]))}"
        if truth.mask is not None:
            wanted, ink = load_grey(truth.mask) > 0, self.reader.binarize(pixels)
            picture = Image.fromarray(np.dstack([~wanted, ~wanted & ~ink, ~ink]) * np.uint8(255))
            return Stage(title, "Blue is ink that was missed, and red is ground that was taken for ink.", [picture])
        page = self._read(truth, pixels)
        pen = ImageDraw.Draw(picture := page.overlay(pixels))
        for quad in [*(() if truth.cells is None else truth.cells), *(region.quad for region in truth.regions or ())]:
            pen.polygon(quad.ravel().tolist(), outline=TRUTH_COLOUR)
        parts = [region.text for region in truth.regions or ()] or ["".join(char.text for char in truth.chars or ())]
        parts += [text for row in truth.cells_text or () for text in row]
        return Stage(
            title, f"True: {truth.text or ' | '.join(parts)}\nRead: {page.text.replace(chr(10), ' | ')}", [picture]
        )

    def report(self, title: str, count: int) -> str:
        worst = sorted((case for case in self.cases if case.loss > 0), key=lambda case: -case.loss)[:count]
        summary = Stage(
            "Figures", f"{_listed(self.figures())}\nThe worst cases follow. The truth is drawn in green.", []
        )
        return html_page(title, [summary, *map(self._stage, worst)])
