"""Opens encoded images with a fixed list of Pillow's decoders, chosen by content."""

from __future__ import annotations

import importlib
import io
import re
import zlib
from functools import cache
from typing import Any

from PIL import Image, ImageFile

from camocr.errors import ImageError, MissingDependencyError
from camocr.loading.frame import Loading

FORMATS = "JPEG, PNG, TIFF, WebP, BMP, GIF, AVIF, HEIC or PDF"
LARGEST_TEXT = 1 << 19  # bytes of a PNG's metadata, unpacked, beyond which it is passed over

# Calling a decoder's class leaves out Image.open's own pixel limit, which only a global setting can raise.
_SIGNATURES = {
    "Jpeg": rb"\xff\xd8\xff",  # of a phone's multi-picture file this reads the photograph, not its depth maps
    "Png": rb"\x89PNG\r\n\x1a\n",
    "Tiff": rb"II[*+]\x00|MM\x00[*+]",
    "WebP": rb"RIFF....WEBP",
    "Bmp": rb"BM....\x00\x00\x00\x00|BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00",
    "Gif": rb"GIF8[79]a",
    "Avif": rb"....ftyp(avi[fs]|m[is]f1....(....){0,6}?avi[fs])",
    "Heif": rb"....ftyp(hei[cxms]|hev[cxms]|m[is]f1)",
    "Pdf": rb"%PDF-",
}


def kind_of(content: bytes) -> str | None:
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, content, re.DOTALL)), None)


def checked_kind(content: bytes, name: str) -> str:
    if not content:
        raise ImageError(f"{name} is empty; check that it was written completely")
    if (kind := kind_of(content)) is None and b"%PDF-" not in content[:1024]:
        raise ImageError(f"{name} is not an image that camocr reads; convert it to {FORMATS}")
    return kind or "Pdf"


def _webp_size(content: bytes) -> tuple[int, int]:
    bits = int.from_bytes(content[21:30], "little")
    if content[12:16] == b"VP8X":
        return (bits >> 24 & 0xFFFFFF) + 1, (bits >> 48) + 1
    if content[12:16] == b"VP8L":
        return (bits & 0x3FFF) + 1, (bits >> 14 & 0x3FFF) + 1
    return bits >> 40 & 0x3FFF, bits >> 56 & 0x3FFF


def _is_sound(chunk: bytes) -> bool:
    """Whether Pillow will take a PNG's chunk of metadata, which is its type, its data and its checksum."""
    if zlib.crc32(chunk[:-4]) != int.from_bytes(chunk[-4:]) or len(chunk) > LARGEST_TEXT:
        return False
    packed = chunk[4:-4].partition(b"\0")[2]
    if chunk[:4] == b"iTXt" and packed.startswith(b"\1"):
        packed = b"\0" + packed[2:].split(b"\0", 2)[-1]
    elif chunk[:4] not in (b"zTXt", b"iCCP"):
        return chunk[:4] != b"pHYs" or len(chunk) == 17
    try:
        return (
            packed.startswith(b"\0") and len(zlib.decompressobj().decompress(packed[1:], LARGEST_TEXT)) < LARGEST_TEXT
        )
    except zlib.error:
        return False


def _without_bad_metadata(png: bytes) -> bytes:
    kept, start, place = [], 0, 8
    while place + 12 <= len(png):
        kind, end = png[place + 4 : place + 8], place + 12 + int.from_bytes(png[place : place + 4])
        if (
            kind[:1].islower()
            and kind not in (b"tRNS", b"acTL", b"fcTL", b"fdAT")
            and not _is_sound(png[place + 4 : end])
        ):
            kept.append(png[start:place])
            start = end
        place = end
    return b"".join([*kept, png[start:]]) if kept else png


def _heif_class(name: str) -> Any:
    for package in ("pillow_heif", "pi_heif"):  # the second is what earlier releases' extra installed
        try:
            return importlib.import_module(package).HeifImageFile
        except ImportError:
            pass
    raise MissingDependencyError(f"{name} is HEIC; to read it, run: pip install 'camocr[heif]'")


@cache
def _quiet(decoder: type) -> type:
    """Opening a JPEG parses its EXIF for a resolution, and warns if that is cut short."""
    return type(decoder.__name__, (decoder,), {"getexif": lambda self: Image.Exif()})


def open_encoded(content: bytes, kind: str, name: str, loading: Loading) -> ImageFile.ImageFile:
    """An image of which only the header has been read."""
    if kind == "Heif":
        return _heif_class(name)(io.BytesIO(content))
    if kind == "WebP" and len(content) > 30:  # its decoder takes the memory as soon as it is made
        loading.check(*_webp_size(content), name)
    plugin = importlib.import_module(f"PIL.{kind}ImagePlugin")
    if not getattr(plugin, "SUPPORTED", True):
        raise MissingDependencyError(f"{name} is {kind}, which this Pillow lacks; upgrade Pillow")
    decoder = getattr(plugin, f"{kind}ImageFile")
    image = (_quiet(decoder) if kind == "Jpeg" else decoder)(
        io.BytesIO(_without_bad_metadata(content) if kind == "Png" else content)
    )
    if (
        kind == "Avif"
    ):  # Pillow's own decoder would start a thread for each core, and only a global setting says otherwise
        image._decoder = plugin._avif.AvifDecoder(content, plugin.DECODE_CODEC_CHOICE, 1)
    return image
