"""Valid files that Pillow alone misreads or refuses, and images whose owner lets go of them."""

import io
import struct
import sys
import warnings
import zlib

import numpy as np
import pytest
import tifffile
from drawn import TEXT, encoded, sign
from PIL import Image, PngImagePlugin

import camocr
from camocr.files import read_lines

RGB = np.asarray(sign().convert("RGB"))


def tiff(*pages, **options):
    with tifffile.TiffWriter(content := io.BytesIO(), **options) as writer:
        for array, more in pages:
            writer.write(array, metadata=None, **more)
    return content.getvalue()


def deep_png(array, colour_type):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = b"".join(b"\0" + row.astype(">u2").tobytes() for row in array)
    header = struct.pack(">IIBBBBB", array.shape[1], len(array), 16, colour_type, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def with_much_xmp():
    (info := PngImagePlugin.PngInfo()).add_itxt("XML:com.adobe.xmp", "x" * 3_000_000, zip=True)
    return encoded(sign(), pnginfo=info)


TEN_BITS = RGB.astype(np.uint16) * 4
WITH_TIFFFILE = {
    "sub-ifd": lambda: tiff((RGB[::8, ::8], {"subfiletype": 1, "subifds": 1}), (RGB, {})),
    "planar": lambda: tiff((np.moveaxis(TEN_BITS * 64, 2, 0), {"planarconfig": "separate", "photometric": "rgb"})),
    "float": lambda: tiff((RGB / np.float32(255), {"photometric": "rgb"})),
    "big-endian bigtiff": lambda: tiff((RGB, {}), bigtiff=True, byteorder=">"),
    "mask page": lambda: tiff((RGB, {}), (RGB[..., 0] > 0, {"subfiletype": 4, "photometric": "mask"})),
}
FILES = WITH_TIFFFILE | {
    "10 bits": lambda: tiff((TEN_BITS, {})),
    "10 bits, packed": lambda: tiff((TEN_BITS, {"compression": "zlib"})),
    "turned": lambda: tiff((np.rot90(RGB[..., 0]), {"extratags": [(274, "H", 1, 6)]})),
    "10-bit png": lambda: deep_png(TEN_BITS, 2),
    "10 bits and alpha": lambda: deep_png(np.dstack([TEN_BITS[..., 0], np.full(RGB.shape[:2], 65535)]), 4),
    "much xmp": with_much_xmp,
    "short exif": lambda: encoded(sign(), exif=b"Exif\0\0II*\0\x08"),
    "cut exif": lambda: encoded(sign(), "JPEG", exif=b"Exif\0\0II*\0\x08\0\0\0\x05\0\x12"),
}


@pytest.mark.parametrize("kind", FILES)
def test_they_read_without_a_warning(kind):
    content = FILES[kind]()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert camocr.read(content).text == TEXT


@pytest.mark.parametrize("kind", ["turned", "10 bits", "sub-ifd", "planar", "mask page"])
def test_also_once_pillow_has_opened_them(kind, tmp_path):
    (path := tmp_path / "image.tif").write_bytes(FILES[kind]())
    with Image.open(path) as image:
        assert camocr.read(image).text == TEXT


@pytest.mark.parametrize("kind", WITH_TIFFFILE)
def test_without_the_extra_they_are_refused_by_name(kind, monkeypatch):
    content = FILES[kind]()
    monkeypatch.setitem(sys.modules, "tifffile", None)
    with pytest.raises(camocr.CamocrError, match=r"unsupported.*camocr\[tiff\]"):
        camocr.read(content)


@pytest.mark.parametrize("encoding", ["utf-32-le", "utf-32-be"])
def test_utf_32_without_its_mark(encoding, tmp_path):
    (path := tmp_path / "words.txt").write_bytes("café\nмост\n".encode(encoding))
    assert read_lines(path) == [(1, "café"), (2, "мост")]


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "WEBP"])
def test_images_and_files_that_their_generator_closes(kind, tmp_path):
    (path := tmp_path / "image").write_bytes(encoded(sign(), kind))

    def opened():
        for opener in (Image.open, Image.open, lambda path: path.open("rb")):
            with opener(path) as source:
                yield source

    assert [page.text for page in camocr.Reader().read_many(opened())] == [TEXT] * 3
    with Image.open(path) as image:
        image.load()
    assert camocr.read(image).text == TEXT


def test_read_many_refuses_the_frames_that_read_refuses():
    (image := Image.open(io.BytesIO(encoded(sign(), "WEBP", save_all=True, append_images=[sign(ink=90)])))).load()
    pages = camocr.Reader().read_many([sign(), image])
    assert next(pages).text == TEXT
    with pytest.raises(camocr.CamocrError, match="2 pages"):
        next(pages)


def test_a_method_s_own_limit_is_checked_from_the_header():
    header = encoded(Image.new("1", (6000, 6000)))[:100]
    for call in (lambda: camocr.spot(header, "A"), lambda: camocr.read_line(header, method="smc")):
        with pytest.raises(camocr.CamocrError, match="limit of 25,000,000"):
            call()
