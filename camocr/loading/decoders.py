"""Opens encoded images with a fixed list of Pillow's decoders, chosen by content."""

from __future__ import annotations

import importlib
import io
import re

from PIL import ImageFile

from camocr.errors import ImageError, MissingDependencyError
from camocr.loading.pixels import check_size

FORMATS = "JPEG, PNG, TIFF, WebP, BMP, GIF, AVIF or HEIC"

# Calling a decoder's class leaves out Image.open's own pixel limit, which only a global setting can raise.
_DECODERS = (
    (rb"\xff\xd8\xff", "Jpeg"),  # of a phone's multi-picture file this reads the photograph, not its depth maps
    (rb"\x89PNG\r\n\x1a\n", "Png"),
    (rb"II[*+]\x00|MM\x00[*+]", "Tiff"),
    (rb"RIFF....WEBP", "WebP"),
    (rb"BM....\x00\x00\x00\x00|BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00", "Bmp"),
    (rb"GIF8[79]a", "Gif"),
    (rb"....ftyp(avi[fs]|m[is]f1....(....){0,6}?avi[fs])", "Avif"),
)
_HEIC = rb"....ftyp(hei[cxms]|hev[cxms]|m[is]f1)"


def begins_like_an_image(content: bytes) -> bool:
    return any(re.match(signature, content, re.DOTALL) for signature in (_HEIC, *dict(_DECODERS)))


def _webp_size(content: bytes) -> tuple[int, int]:
    bits = int.from_bytes(content[21:30], "little")
    if content[12:16] == b"VP8X":
        return (bits >> 24 & 0xFFFFFF) + 1, (bits >> 48) + 1
    if content[12:16] == b"VP8L":
        return (bits & 0x3FFF) + 1, (bits >> 14 & 0x3FFF) + 1
    return bits >> 40 & 0x3FFF, bits >> 56 & 0x3FFF


def open_encoded(content: bytes, name: str, max_pixels: int) -> ImageFile.ImageFile:
    """An image of which only the header has been read."""
    if not content:
        raise ImageError(f"{name} is empty; check that it was written completely")
    for signature, decoder in _DECODERS:
        if re.match(signature, content, re.DOTALL):
            if decoder == "WebP" and len(content) > 30:  # its decoder takes the memory as soon as it is made
                check_size(*_webp_size(content), max_pixels, name)
            plugin = importlib.import_module(f"PIL.{decoder}ImagePlugin")
            if not getattr(plugin, "SUPPORTED", True):
                raise MissingDependencyError(f"{name} is {decoder}, which this Pillow lacks; upgrade Pillow")
            return getattr(plugin, f"{decoder}ImageFile")(io.BytesIO(content))
    if re.match(_HEIC, content, re.DOTALL):
        try:
            from pi_heif import HeifImageFile
        except ImportError:
            raise MissingDependencyError(f"{name} is HEIC; to read it, run: pip install 'camocr[heif]'") from None
        return HeifImageFile(io.BytesIO(content))
    if b"%PDF-" in content[:1024]:
        raise ImageError(f"{name} is a PDF, not an image; render its pages first, for example with pdftoppm -png")
    raise ImageError(f"{name} is not an image that camocr reads; convert it to {FORMATS}")
