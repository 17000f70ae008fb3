"""Opens a PDF with PDFium, which only one thread at a time may enter."""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr.errors import ImageError, MissingDependencyError
from camocr.loading.frame import OpenPdf, PdfPage

Matrix = NDArray[np.float64]  # 3 by 3, for rows of (x, y, 1), as in PDF

_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock._at_fork_reinit)  # type: ignore[attr-defined]


@contextlib.contextmanager
def opened(pdf: OpenPdf) -> Iterator[Any]:
    """All of PDFium's objects live and die under the lock, so each page opens the file anew."""
    try:
        import pypdfium2 as pdfium
    except ImportError:
        raise MissingDependencyError(f"{pdf.name} is a PDF; to read it, run: pip install 'camocr[pdf]'") from None
    with _lock:
        try:
            document = pdfium.PdfDocument(pdf.file)
        except pdfium.PdfiumError as error:
            if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
                raise ImageError(
                    f"{pdf.name} is an encrypted PDF; remove its password, for example with qpdf --decrypt"
                ) from None
            raise ImageError(f"{pdf.name} is a damaged PDF, or has no pages; get a complete copy") from None
        with contextlib.closing(document):
            document.init_forms()  # or filled fields would not be drawn
            yield document


@contextlib.contextmanager
def opened_page(source: PdfPage) -> Iterator[Any]:
    with opened(source.pdf) as document, contextlib.closing(document[source.number]) as page:
        yield page


def matrix_of(a: float, b: float, c: float, d: float, e: float, f: float) -> Matrix:
    return np.array([[a, b, 0], [c, d, 0], [e, f, 1]], float)


def from_pixels(page: Any, size: tuple[int, int]) -> Matrix:
    """From a rendering of this size, y down, to the page's own coordinates, whatever its boxes and rotation."""
    left, bottom, right, top = page.get_bbox()
    clockwise = np.array([[left, top], [right, top], [right, bottom], [left, bottom]])
    origin, across, _, down = np.roll(clockwise, page.get_rotation() // 90, 0)
    return matrix_of(*(across - origin) / size[0], *(down - origin) / size[1], *origin)
