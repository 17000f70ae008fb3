"""Finds the scans on a PDF's page, so that they are rendered at their own pixels."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from camocr.loading.pdf.entries import Size
from camocr.loading.pdf.opening import Matrix, from_pixels, matrix_of

POINTS = 72  # an inch
# Shares of a page that pictures of one resolution cover.
SCAN = 0.05  # a business card on a sheet; less is a logo, unless the page has nothing else
COVERING = 0.6
SAME_RESOLUTION = 0.02  # as a logarithm
# Text and drawings need this much, over a scan and elsewhere. At 200, ten-point capitals are 19 pixels high.
LEAST_DPI, USUAL_DPI = 150, 200
MOST_DPI = 600  # more only costs time, but on a small page that is little
# In pixels.
LARGE_PAGE = 20_000_000  # a poster, or a photograph placed at 72 dpi, is not enlarged beyond this
HUGE_PAGE = 64_000_000  # nor any page beyond this for a picture on a part of it
PLAIN_SEGMENTS = 40  # paths with no more, in all, are a ground or a frame and not the outlines of letters
SNAPPED, INSET = 1.5, 0.02  # a picture this near its own size is laid on whole pixels, and this far inside them


class Picture(NamedTuple):
    handle: Any
    size: Size  # of its pixels, or its mask's if those are more
    to_page: Matrix  # from the unit square
    from_form: Matrix  # from the coordinates of what holds it

    @property
    def area(self) -> float:
        return abs(float(np.linalg.det(self.to_page)))

    @property
    def density(self) -> float:
        """Pixels a unit, along its finer side."""
        return float((self.size / np.hypot(*self.to_page[:2, :2].T)).max())


class Content(NamedTuple):
    pictures: list[Picture]
    drawn: bool  # whether it shows more than those


def content_of(page: Any, mask_sizes: dict[Size, Size]) -> Content:
    from pypdfium2 import raw

    pictures, forms, segments, typeset = [], [np.eye(3)], 0, raw.FPDFPage_GetAnnotCount(page) > 0
    for thing in page.get_objects():
        if thing.type == raw.FPDF_PAGEOBJ_TEXT:
            typeset = typeset or raw.FPDFTextObj_GetTextRenderMode(thing) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
        elif thing.type == raw.FPDF_PAGEOBJ_PATH:
            segments += raw.FPDFPath_CountSegments(thing)
        elif thing.type == raw.FPDF_PAGEOBJ_FORM:
            forms[thing.level + 1 :] = [matrix_of(*thing.get_matrix().get()) @ forms[thing.level]]
        elif thing.type == raw.FPDF_PAGEOBJ_IMAGE:
            size = max(own := tuple(thing.get_px_size()), mask_sizes.get(own, own), key=math.prod)
            pictures.append(
                Picture(thing, size, matrix_of(*thing.get_matrix().get()) @ forms[thing.level], forms[thing.level])
            )
    return Content(pictures, typeset or segments > PLAIN_SEGMENTS)


def own_dpi(content: Content, page_area: float, unit: float, max_pixels: int) -> float:
    """The resolution of the finest scan on a page. `page_area` is in its own units, of `unit` points."""

    def dpi_for(pixels: float) -> float:
        return POINTS / unit * math.sqrt(pixels / page_area)

    alike = defaultdict(list)  # such as the strips of one scan
    for picture in content.pictures:
        if picture.area > 0 and min(picture.size) > 0:
            alike[round(math.log(picture.density) / SAME_RESOLUTION)].append(picture)
    shares = {key: sum(picture.area for picture in group) / page_area for key, group in alike.items()}
    least = SCAN if content.drawn else SCAN * min(sum(shares.values()), 1)
    finest = max((key for key, share in shares.items() if share >= least), default=None)
    if finest is None:
        return min(USUAL_DPI, dpi_for(LARGE_PAGE))
    dpi, covering = (
        POINTS / unit * max(alike[finest], key=lambda one: one.area).density,
        max(shares.values()) > COVERING,
    )
    if shares[finest] <= COVERING:
        dpi = min(dpi, dpi_for(0.99 * min(HUGE_PAGE, max_pixels)))  # the sides are rounded up
    has_finer_things = content.drawn or max(shares) > finest + 1
    if has_finer_things:
        dpi = max(dpi, min(LEAST_DPI if covering else USUAL_DPI, dpi_for(LARGE_PAGE)))
    return min(dpi, max(MOST_DPI, dpi_for(LARGE_PAGE)))


def snap_to_pixels(page: Any, pictures: list[Picture], size: Size) -> None:
    """PDFium stretches a picture over every pixel that it touches, so one that lies between them would be blurred."""
    from pypdfium2 import PdfMatrix

    to_page = from_pixels(page, size)
    to_pixels = np.linalg.inv(to_page)
    for picture in (picture for picture in pictures if picture.area > 0):
        shown = (picture.to_page @ to_pixels)[:, :2]
        ways = np.rint(shown[:2] / np.hypot(*shown[:2].T)[:, None])
        sides = ways * np.array(picture.size)[:, None]
        if np.abs(shown[:2] - sides).max() < SNAPPED:
            origin = np.floor(shown[2] + (shown[:2] - sides).sum(0) / 2 + 0.49) + INSET * ways.sum(0)  # no ties
            snapped = matrix_of(*(sides - 2 * INSET * ways).ravel(), *origin) @ to_page
            picture.handle.set_matrix(PdfMatrix(*(snapped @ np.linalg.inv(picture.from_form))[:, :2].ravel()))
