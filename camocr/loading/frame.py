"""What loading is asked for, and what it gives."""

from __future__ import annotations

from typing import IO, NamedTuple

from camocr.errors import ImageError
from camocr.loading.pixels import MAX_PIXELS, Pixels, check_size
from camocr.loading.resolution import Resolution


class Loading(NamedTuple):
    max_pixels: int = MAX_PIXELS
    bgr: bool = False  # applies to arrays only
    dpi: float | None = None  # for a PDF's pages
    limited_by: str = ""  # the job whose own limit `max_pixels` is, if the user cannot raise it
    grey_will_do: bool = False  # unless there are edges that only colour shows
    size: tuple[int, int] | None = None  # to which a PDF's page is rendered, if it has that shape

    def check(self, width: int, height: int, name: str) -> None:
        if self.limited_by and width * height > self.max_pixels:
            raise ImageError(
                f"{name} is {width}×{height} pixels, over {self.limited_by}'s limit of {self.max_pixels:,}; reduce it"
            )
        check_size(width, height, self.max_pixels, name)

    def within(self, limit: int, job: str) -> Loading:
        return self._replace(max_pixels=limit, limited_by=job) if limit <= self.max_pixels else self


class Jpeg(NamedTuple):
    content: bytes
    size: tuple[int, int]  # as it is stored
    mode: str  # Pillow's


class OpenPdf(NamedTuple):
    file: IO[bytes]
    name: str  # for errors


class PdfPage(NamedTuple):
    pdf: OpenPdf
    number: int  # from 0


class Frame(NamedTuple):
    """One page's upright pixels, and what its file said of them."""

    pixels: Pixels
    orientation: int = 1  # EXIF's, already applied
    resolution: Resolution | None = None  # of the upright pixels
    jpeg: Jpeg | None = None
    rendered_from: PdfPage | None = None


def loading_for(size: tuple[int, int]) -> Loading:
    """For the image that a result of this size came from, whatever limit and dpi it was read under."""
    return Loading(size[0] * size[1] + MAX_PIXELS, size=size)
