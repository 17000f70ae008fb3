"""TIFF that Pillow refuses or misreads, through tifffile."""

from __future__ import annotations

import io
from functools import partial
from typing import Any

import numpy as np

from camocr.errors import ImageError, MissingDependencyError
from camocr.loading.frame import Frame, Loading
from camocr.loading.orientation import ORIENTATION_TAG, ORIENTATIONS, known_orientation
from camocr.loading.pillow_pages import THUMBNAIL_OR_MASK, Pages
from camocr.loading.pixels import array_pixels
from camocr.loading.resolution import RESOLUTION_TAGS, tagged_resolution

WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE = range(4)
ALPHAS = (1, 2)  # kinds of extra sample
MOST_SAMPLES = 8


def _frame(page: Any, name: str, loading: Loading) -> Frame:
    if page.imagewidth < 1 or page.imagelength < 1:
        raise ValueError("a page has no size")
    loading.check(page.imagewidth, page.imagelength, name)
    if page.is_tiled:
        loading.check(page.tilewidth, page.tilelength, f"a tile of {name}")
    if page.photometric > PALETTE or page.imagedepth > 1 or page.samplesperpixel > MOST_SAMPLES or page.dtype is None:
        kind = (
            f"{getattr(page.photometric, 'name', page.photometric)}, {page.samplesperpixel} × {page.bitspersample} bits"
        )
        raise ImageError(f"{name} is an unsupported kind of TIFF ({kind}); convert it to RGB or grey")
    try:
        array = page.asarray(squeeze=False, maxworkers=1)
    except (ImportError, NotImplementedError, ValueError) as error:
        if "imagecodecs" not in str(error):
            raise
        raise MissingDependencyError(
            f"{name} has an unsupported encoding ({error}); run: pip install imagecodecs"
        ) from None
    samples = np.moveaxis(array[:, 0], 0, -1).reshape(page.imagelength, page.imagewidth, -1)
    if page.photometric == PALETTE:
        samples = page.colormap.T[samples[..., 0]]
    else:
        alpha = bool(page.extrasamples) and page.extrasamples[0] in ALPHAS
        samples = samples[..., : (3 if page.photometric == RGB else 1) + alpha]
    orientation = known_orientation(page.tags.valueof(ORIENTATION_TAG))
    pixels = array_pixels(ORIENTATIONS[orientation].shown(samples), loading.max_pixels)
    resolution = tagged_resolution({tag: page.tags.valueof(tag) for tag in RESOLUTION_TAGS}, orientation)
    return Frame(~pixels if page.photometric == WHITE_IS_ZERO else pixels, orientation, resolution)


def tiff_pages(content: bytes, name: str, loading: Loading, trouble: Exception) -> Pages:
    """`trouble` is why Pillow will not do."""
    try:
        import tifffile
    except ImportError:
        raise MissingDependencyError(
            f"{name} is a kind of TIFF that is unsupported without tifffile, or it is damaged ({trouble}); "
            "run: pip install 'camocr[tiff]'"
        ) from None
    stored: list[Any] = list(tifffile.TiffFile(io.BytesIO(content)).pages)
    pages = [one for page in stored for one in (page, *(page.pages or ())) if not one.subfiletype & THUMBNAIL_OR_MASK]
    if not stored:
        raise ValueError("it has no pages")
    return [partial(_frame, page, name, loading) for page in pages or stored[:1]]
