"""Where a PDF's page has text already."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr.loading.frame import PdfPage
from camocr.loading.pdf.opening import Matrix, from_pixels, opened_page


class OwnText(NamedTuple):
    to_page: Matrix  # from the pixels of its rendering
    boxes: NDArray[np.float64]  # in those pixels, round its runs of text, its fields and its typed notes
    hidden: int  # characters that are invisible, as another engine's are


def _fields(page: Any) -> Iterator[tuple[float, ...]]:
    """What these show can be edited, and is not the page's."""
    from pypdfium2 import raw

    for number in range(raw.FPDFPage_GetAnnotCount(page)):
        note, box = raw.FPDFPage_GetAnnot(page, number), raw.FS_RECTF()
        typed = raw.FPDFAnnot_GetSubtype(note) in (raw.FPDF_ANNOT_WIDGET, raw.FPDF_ANNOT_FREETEXT)
        filled = any(raw.FPDFAnnot_GetStringValue(note, key, None, 0) > 2 for key in (b"V", b"Contents"))
        filled = filled or raw.FPDFAnnot_GetFormFieldValue(page.formenv, note, None, 0) > 2  # bytes of an empty one
        placed = raw.FPDFAnnot_GetRect(note, box)
        raw.FPDFPage_CloseAnnot(note)
        if typed and filled and placed:
            yield box.left, box.bottom, box.right, box.top


def own_text(source: PdfPage, size: tuple[int, int]) -> OwnText:
    from pypdfium2 import raw

    with opened_page(source) as page, contextlib.closing(page.get_textpage()) as text:
        to_page = from_pixels(page, size)
        boxes = [*map(text.get_rect, range(text.count_rects())), *_fields(page)]
        owners = (raw.FPDFText_GetTextObject(text, index) for index in range(text.count_chars()))
        hidden = sum(raw.FPDFTextObj_GetTextRenderMode(one) == raw.FPDF_TEXTRENDERMODE_INVISIBLE for one in owners)
    to_pixels = np.linalg.inv(to_page)
    corners = np.reshape(boxes, (-1, 2, 2)) @ to_pixels[:2, :2] + to_pixels[2, :2]
    return OwnText(to_page, np.sort(corners, 1).reshape(-1, 4), hidden)
