"""Loads whatever a caller passes as an image into upright 8-bit pixels."""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr._ext.ink.pyramid import Pyramid
from camocr.errors import CamocrError, ImageError, InputTypeError
from camocr.files import StrPath, access_error, read_bytes
from camocr.loading.frame import Frame, Loading, OpenPdf
from camocr.loading.orientation import ORIENTATION_TAG, known_orientation, orientation_in
from camocr.loading.pillow_pages import MisreadError, Pages, page_numbers, pillow_pages
from camocr.loading.pixels import Pixels, array_pixels

ImageLike = NDArray[Any] | Image.Image | StrPath | bytes | bytearray | memoryview | IO[bytes]

USUAL = Loading()


@contextlib.contextmanager
def _decoding(name: str) -> Iterator[None]:
    """Decoders raise all kinds of errors on bad files."""
    try:
        yield
    except (CamocrError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise ImageError(
            f"{name} is over the limit that Pillow sets for its format; convert it to JPEG or PNG"
        ) from None
    except Exception as error:
        raise ImageError(f"{name} is damaged or truncated ({error}); get a complete copy") from None


def _content(source: Any) -> tuple[bytes, str]:
    if isinstance(source, str | os.PathLike):
        return read_bytes(source), os.fsdecode(source)
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source), "the image data"
    if not hasattr(source, "read"):
        raise InputTypeError(
            f"an image is a NumPy array, a Pillow image, a path, bytes or a binary file, not {type(source).__name__}"
        )
    name = source.name if isinstance(getattr(source, "name", None), str) else "the file"
    try:
        content = source.read()
    except UnicodeDecodeError:
        content = None
    except (OSError, ValueError) as error:
        raise access_error(name, error, "read") from None
    if not isinstance(content, bytes | bytearray):
        raise InputTypeError(f"{name} is open as text; open it with mode 'rb'")
    return bytes(content), name


def _unread_file(image: Any) -> bytes | None:
    """The file of a Pillow image that is as it was opened. Decoding that leaves the caller's object alone."""
    file = getattr(image, "fp", None)
    if image.format not in ("JPEG", "MPO", "PNG", "TIFF") or not getattr(image, "tile", None) or file is None:
        return None
    if getattr(image, "decoderconfig", ()) or (image.format == "MPO" and image.tell()) or _is_edited(image):
        return None
    place = file.tell()
    file.seek(0)
    content = file.read()
    file.seek(place)
    return content


def _is_edited(image: Any) -> bool:
    parsed = getattr(image, "_exif", None) if image.format != "TIFF" else None
    return parsed is not None and known_orientation(parsed.get(ORIENTATION_TAG)) != orientation_in(image.info)


def _encoded_pages(content: bytes, name: str, loading: Loading) -> Pages:
    from camocr.loading.decoders import checked_kind, open_encoded

    if (kind := checked_kind(content, name)) == "Pdf":
        from camocr.loading.pdf import pdf_pages

        return pdf_pages(OpenPdf(io.BytesIO(content), name), loading)
    reopen = partial(open_encoded, content, kind, name, loading)
    try:
        if content.startswith(b"MM\0+"):
            raise MisreadError("it is a big-endian BigTIFF")
        loading.check(*(image := reopen()).size, name)
        return pillow_pages(image, page_numbers(image), name, loading, reopen, content if kind == "Jpeg" else None)
    except (MisreadError, KeyError, OSError, SyntaxError, TypeError, ValueError) as trouble:
        if kind != "Tiff" or isinstance(trouble, CamocrError):
            raise
        from camocr.loading.tiff import tiff_pages

        return tiff_pages(content, name, loading, trouble)


def _pages(source: Any, loading: Loading, name: str | None) -> tuple[Pages, str]:
    """A function for each page that decodes it, and what errors call the source."""
    if isinstance(source, np.ndarray):
        if source.ndim in (2, 3) and loading.limited_by:
            loading.check(source.shape[1], source.shape[0], "the image")
        return [lambda: Frame(array_pixels(source, loading.max_pixels, loading.bgr))], "the image"
    if isinstance(source, OpenPdf):
        from camocr.loading.pdf import pdf_pages

        with _decoding(source.name):
            return pdf_pages(source, loading), source.name
    if not isinstance(source, Image.Image):
        content, own_name = _content(source)
        with _decoding(name := name or own_name):
            return _encoded_pages(content, name, loading), name
    with _decoding(name := "the image"):
        if (unread := _unread_file(source)) is not None:
            return _encoded_pages(unread, name, loading), name
        loading.check(*source.size, name)
        try:
            numbers = page_numbers(source)
        except (AttributeError, ValueError):  # its file is closed, and only the frame that was loaded is left
            numbers = [source.tell()]
        return pillow_pages(source, numbers, name, loading), name


@contextlib.contextmanager
def left_on_disk(source: ImageLike) -> Iterator[ImageLike | OpenPdf]:
    """A PDF that a path names is opened and not loaded, so that memory does not grow with its pages."""
    with contextlib.ExitStack() as stack:
        pdf = None
        with contextlib.suppress(OSError, ValueError):  # loading it will name the cause
            if isinstance(source, str | os.PathLike) and Path(source).is_file():
                file = stack.enter_context(Path(source).open("rb"))
                pdf = OpenPdf(file, os.fsdecode(source)) if file.read(5) == b"%PDF-" else None
        yield pdf or source


@contextlib.contextmanager
def _place_kept(source: Any) -> Iterator[None]:
    """A caller's Pillow image ends at the frame that it began at."""
    current = source.tell() if isinstance(source, Image.Image) else None
    yield
    if current is not None and current != source.tell():
        source.seek(current)


def load_frame(source: ImageLike, loading: Loading = USUAL) -> Frame:
    pages, name = _pages(source, loading, None)
    if len(pages) > 1:
        remedy = ", or pass image.copy() for the current frame" if isinstance(source, Image.Image) else ""
        raise ImageError(f"{name} has {len(pages)} pages or frames; read them all with read_pages{remedy}")
    with _decoding(name):
        return pages[0]()


def load_numbered_frame(source: ImageLike, loading: Loading, number: int | None) -> Frame:
    """That page of a file that has several, or the only page of any other."""
    pages, name = _pages(source, loading, None)
    if len(pages) > 1 and (number is None or not 0 <= number < len(pages)):
        raise ImageError(f"{name} has {len(pages)} pages or frames; give a page_index from 0 to {len(pages) - 1}")
    with _decoding(name), _place_kept(source):
        return pages[number if number and len(pages) > 1 else 0]()


def load_image(source: ImageLike, loading: Loading = USUAL) -> Pixels:
    """Contiguous grey or RGB pixels, after EXIF orientation."""
    if isinstance(source, np.ndarray) and not loading.limited_by:
        return array_pixels(source, loading.max_pixels, loading.bgr)
    return load_frame(source, loading).pixels


def load_frames(source: ImageLike | OpenPdf, loading: Loading = USUAL, name: str | None = None) -> Iterator[Frame]:
    """Every page or frame in turn. Errors call the source `name`."""
    pages, name = _pages(source, loading, name)
    with _place_kept(source):
        for page in pages:
            with _decoding(name):
                frame = page()
            yield frame


def load_pages(source: ImageLike, loading: Loading = USUAL) -> Iterator[Pixels]:
    return (frame.pixels for frame in load_frames(source, loading))


def load_grey(source: ImageLike, loading: Loading = USUAL) -> Pixels:
    return Pyramid(load_image(source, loading)).grey


def snapshot(source: ImageLike, loading: Loading) -> ImageLike:
    """The same image, in a form that stays as it is when its owner reuses a buffer or closes a file."""
    if isinstance(source, np.ndarray):
        return source.copy()
    if isinstance(source, Image.Image):
        with _decoding("the image"):
            return _unread_file(source) or Image.fromarray(load_image(source, loading))
    return source if isinstance(source, str | os.PathLike) else _content(source)[0]
