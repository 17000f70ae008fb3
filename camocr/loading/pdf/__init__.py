"""Renders a PDF's pages."""

from __future__ import annotations

import contextlib
import math
from functools import partial
from typing import Any

import numpy as np

from camocr.loading.frame import Frame, Loading, OpenPdf, PdfPage
from camocr.loading.pdf.entries import Entries, Size
from camocr.loading.pdf.opening import opened, opened_page
from camocr.loading.pdf.scans import POINTS, content_of, own_dpi, snap_to_pixels
from camocr.loading.pillow_pages import Pages
from camocr.loading.pixels import Pixels, same_shape

SLACK = 0.1  # pixels; sizes are rounded up, and a scan's own must come out exact although its page's is rounded


def _rendered(page: Any, size: Size) -> Pixels:
    from pypdfium2 import PdfBitmap, raw

    with contextlib.closing(PdfBitmap.new_native(*size, raw.FPDFBitmap_BGR, rev_byteorder=True)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, *size)
        arguments = bitmap, page, 0, 0, *size, 0, raw.FPDF_ANNOT | raw.FPDF_REVERSE_BYTE_ORDER
        raw.FPDF_RenderPageBitmap(*arguments)
        if page.formenv:
            raw.FPDF_FFLDraw(page.formenv, *arguments)
        return np.array(bitmap.to_numpy())


def _frame(source: PdfPage, entries: Entries, loading: Loading) -> Frame:
    name, unit, mask_sizes = source.pdf.name, entries.unit(source.number), entries.mask_sizes(source.number)
    with opened_page(source) as page:
        content, sides = content_of(page, mask_sizes), page.get_size()
        for picture in content.pictures:  # each is decoded whole
            loading.check(max(picture.size[0], 1), max(picture.size[1], 1), f"a picture in {name}")
        dpi = loading.dpi or own_dpi(content, math.prod(sides), unit, loading.max_pixels)
        width, height = (max(math.ceil(side * unit * dpi / POINTS - SLACK), 1) for side in sides)
        if loading.size and same_shape(loading.size, sides):
            width, height = loading.size
        loading.check(width, height, f"page {source.number + 1} of {name}, at {dpi:.0f} dpi,")
        snap_to_pixels(page, content.pictures, (width, height))
        return Frame(_rendered(page, (width, height)), rendered_from=source)


def pdf_pages(pdf: OpenPdf, loading: Loading) -> Pages:
    with opened(pdf) as document:
        count = len(document)
    entries = Entries(pdf)
    return [partial(_frame, PdfPage(pdf, number), entries, loading) for number in range(count)]
