"""Renders a PDF's pages with PDFium, which only one thread at a time may enter."""

from __future__ import annotations

import contextlib
import math
import os
import threading
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from camocr.errors import ImageError, MissingDependencyError
from camocr.loading.frame import Frame, Loading
from camocr.loading.pillow_pages import Pages

POINTS = 72  # an inch
USUAL_DPI = 200  # ten-point capitals are then 19 pixels high
COVERING = 0.6  # of a page, from which a picture is the page's own
LEAST_DPI, MOST_DPI = 150, 600  # for that picture: below, text drawn over it would suffer, and above only costs time
LARGE_PAGE = 20_000_000  # pixels; a poster, or a photograph placed at 72 dpi, is not enlarged beyond this

_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock._at_fork_reinit)  # type: ignore[attr-defined]


@contextlib.contextmanager
def _opened(content: bytes, name: str) -> Iterator[Any]:
    """All of PDFium's objects live and die under the lock, so each page opens the file anew."""
    try:
        import pypdfium2 as pdfium
    except ImportError:
        raise MissingDependencyError(f"{name} is a PDF; to read it, run: pip install 'camocr[pdf]'") from None
    with _lock:
        try:
            document = pdfium.PdfDocument(content)
        except pdfium.PdfiumError as error:
            if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
                raise ImageError(
                    f"{name} is an encrypted PDF; remove its password, for example with qpdf --decrypt"
                ) from None
            raise ImageError(f"{name} is a damaged PDF, or has no pages; get a complete copy") from None
        with contextlib.closing(document):
            document.init_forms()  # or filled fields would not be drawn
            yield document


def _own_dpi(page: Any, name: str, loading: Loading) -> float:
    """The resolution of the picture that fills the page. Every picture is checked, since each is decoded whole."""
    import pypdfium2 as pdfium

    area, finest = math.prod(page.get_size()), 0.0
    for picture in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
        (width, height), matrix = picture.get_px_size(), picture.get_matrix()
        loading.check(max(width, 1), max(height, 1), f"a picture in {name}")
        if (covered := abs(matrix.a * matrix.d - matrix.b * matrix.c)) > COVERING * area:
            finest = max(finest, POINTS * math.sqrt(width * height / covered))
    enough = POINTS * math.sqrt(LARGE_PAGE / max(area, 1))
    return min(max(finest, min(LEAST_DPI if finest else USUAL_DPI, enough)), MOST_DPI)


def _frame(content: bytes, number: int, name: str, loading: Loading) -> Frame:
    with _opened(content, name) as document, contextlib.closing(document[number]) as page:
        own = _own_dpi(page, name, loading)
        dpi = loading.dpi or own
        scale = dpi / POINTS * (1 - 1e-6)  # sizes are rounded up, and a picture's own must come out exact
        width, height = (math.ceil(side * scale) for side in page.get_size())
        loading.check(width, height, f"page {number + 1} of {name}, at {dpi:.0f} dpi,")
        with contextlib.closing(page.render(scale, rev_byteorder=True)) as bitmap:
            return Frame(np.array(bitmap.to_numpy()[..., :3]), dpi=dpi, rendered=True)


def pdf_pages(content: bytes, name: str, loading: Loading) -> Pages:
    with _opened(content, name) as document:
        return [partial(_frame, content, number, name, loading) for number in range(len(document))]
