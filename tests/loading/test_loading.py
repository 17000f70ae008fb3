"""Images as they really arrive."""

import io
import struct
import sys
import zlib

import numpy as np
import pytest
from drawn import LINES, ROOT, TEXT, encoded, sign
from PIL import Image, ImageOps

import camocr
from camocr.files import read_lines
from camocr.loading.frame import Loading
from camocr.loading.image import load_image

GREY = np.asarray(sign())
RGB = sign(ink=(20, 30, 90), ground=(240, 230, 200), mode="RGB")
BLACK_AND_WHITE = Image.fromarray(GREY > 128)
DEEP = Image.fromarray(GREY.astype(np.uint16) * 257)


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def grey_png(width, height, rows, interlaced=False):
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, interlaced))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def interlaced_png():
    passes = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
    rows = b"".join(b"\0" + row.tobytes() for x, y, dx, dy in passes for row in GREY[y::dy, x::dx])
    return grey_png(*GREY.shape[::-1], rows, True)


FILES = {
    "progressive": lambda: encoded(RGB, "JPEG", progressive=True),
    "grey jpeg": lambda: encoded(sign(), "JPEG"),
    "cmyk": lambda: encoded(RGB.convert("CMYK"), "JPEG"),
    "multi-picture": lambda: encoded(RGB, "MPO", save_all=True, append_images=[RGB.resize((40, 20))]),
    "palette": lambda: encoded(RGB.quantize(16)),
    "1-bit": lambda: encoded(BLACK_AND_WHITE),
    "16-bit png": lambda: encoded(DEEP),
    "interlaced": interlaced_png,
    "16-bit tiff": lambda: encoded(DEEP, "TIFF"),
    "group 4": lambda: encoded(BLACK_AND_WHITE, "TIFF", compression="group4"),
    "webp": lambda: encoded(RGB, "WEBP"),
    "bmp": lambda: encoded(RGB, "BMP"),
    "gif": lambda: encoded(RGB, "GIF"),
    "avif": lambda: encoded(RGB, "AVIF", speed=10),
    "heic": lambda: (ROOT / "tests" / "data" / "sign.heic").read_bytes(),
}
ARRAYS = {
    "bool": GREY > 128,
    "uint16": GREY.astype(np.uint16) * 257,
    "12 bits": GREY.astype(np.uint16) * 16,
    "big-endian": (GREY.astype(np.uint16) * 257).astype(">u2"),
    "float to 1": GREY / 255,
    "float to 255": GREY.astype(np.float32),
    "strided": GREY.repeat(2, 1)[:, ::2],
    "reversed": GREY[::-1, ::-1].copy()[::-1, ::-1],
    "fortran": np.asfortranarray(RGB),
    "one channel": GREY[..., None],
    "grey and alpha": np.asarray(sign().convert("LA")),
    "rgba": np.asarray(RGB.convert("RGBA")),
}


@pytest.mark.parametrize("kind", FILES)
def test_files_by_content_not_name(kind, tmp_path):
    (path := tmp_path / "снимок 写真 1.png").write_bytes(FILES[kind]())
    assert camocr.read(path).text == TEXT


@pytest.mark.parametrize("kind", ARRAYS)
def test_arrays_are_read_and_left_unchanged(kind):
    array, before = ARRAYS[kind], ARRAYS[kind].copy()
    assert camocr.read(array).text == TEXT and np.array_equal(array, before)
    array.flags.writeable = False
    assert camocr.read(array).text == TEXT


def test_bytes_files_and_bgr():
    content, wanted = encoded(RGB), camocr.read(RGB)
    assert camocr.read(content) == camocr.read(bytearray(content)) == camocr.read(io.BytesIO(content)) == wanted
    assert camocr.read(np.asarray(RGB)[..., ::-1], channel_order="bgr") == wanted


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["JPEG", "TIFF", "WEBP"])
def test_exif_orientation(orientation, kind):
    def tagged(image, value, kind):
        (exif := Image.Exif())[274] = value
        return encoded(image, kind, exif=exif)

    stored = ImageOps.exif_transpose(
        Image.open(io.BytesIO(tagged(RGB, {6: 8, 8: 6}.get(orientation, orientation), "PNG")))
    )
    page = camocr.read(tagged(stored, orientation, kind))
    assert (page.text, page.size) == (TEXT, RGB.size) and abs(page.angle) < 1


@pytest.mark.parametrize(("text", "hidden"), [(255, 0), (0, 255), (0, 0), (255, 255), (128, 128)])
def test_text_on_transparency_stays_visible(text, hidden):
    alpha = np.asarray(sign(ink=255, ground=0))
    colour = np.where(alpha > 0, text, hidden).astype(np.uint8)
    assert camocr.read(encoded(Image.fromarray(np.dstack([colour] * 3 + [alpha])))).text == TEXT


@pytest.mark.parametrize("kind", ["TIFF", "GIF", "PNG", "WEBP"])
def test_pages_are_never_dropped_silently(kind):
    first, *rest = (sign([line]).crop((0, 0, 400, 96)).convert("RGB") for line in LINES)
    content = encoded(first, kind, save_all=True, append_images=rest)
    assert [page.text for page in camocr.read_pages(content)] == LINES
    with pytest.raises(camocr.CamocrError, match=r"3 pages.*read_pages"):
        camocr.read(content)


@pytest.mark.parametrize(
    ("source", "kind", "cause"),
    [
        (b"", ValueError, "empty"),
        (encoded(RGB, "JPEG")[:2000], ValueError, "truncated"),
        (encoded(RGB)[:900], ValueError, "truncated"),
        (b"just words", ValueError, "not an image"),
        (encoded(RGB, "PPM"), ValueError, "convert it to"),
        (b"%!PS-Adobe-3.0 EPSF-3.0", ValueError, "not an image"),
        (b"%PDF-1.7\n", ValueError, "damaged PDF"),
        ("no such file.jpg", FileNotFoundError, "no such file"),
        (".", OSError, "directory"),
        (io.StringIO("text"), TypeError, "'rb'"),
        (None, TypeError, "NumPy array"),
        (np.full((4, 4), np.nan), ValueError, "NaN"),
        (np.zeros((3, 40, 40)), ValueError, "channels last"),
        (np.zeros(9), ValueError, "shape"),
        (np.zeros((0, 5)), ValueError, "empty"),
        (np.zeros((4, 4), complex), ValueError, "dtype"),
        (np.full((4, 4), -500.0), ValueError, "scale"),
        (grey_png(30_000, 30_000, b""), ValueError, "over the limit of 250,000,000.*max_pixels"),
        (np.zeros((1, 2_000_000), np.uint8), ValueError, "no side"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_their_cause(source, kind, cause):
    with pytest.raises(camocr.CamocrError, match=cause) as caught:
        camocr.read(source)
    assert isinstance(caught.value, kind)


def test_heic_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    monkeypatch.setitem(sys.modules, "pi_heif", None)
    with pytest.raises(camocr.CamocrError, match=r"camocr\[heif\]"):
        camocr.read(FILES["heic"]())


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF", "BMP"])
def test_the_pixel_limit_is_ours_and_not_pillow_s(monkeypatch, kind):
    content = encoded(RGB, kind)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    assert camocr.read(content).text == TEXT and Image.MAX_IMAGE_PIXELS == 100
    with pytest.raises(camocr.CamocrError, match="over the limit"):
        camocr.read(content, max_pixels=1000)


@pytest.mark.parametrize("options", [{}, {"lossless": True}, {"exif": b"Exif\0\0II*\0"}])
def test_a_webp_s_size_is_checked_before_its_decoder_is_made(options):
    with pytest.raises(camocr.CamocrError, match="is {}×{} pixels".format(*RGB.size)):
        camocr.read(encoded(RGB, "WEBP", **options)[:40], max_pixels=1000)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", FILES)
def test_damaged_files_load_or_are_refused(kind):
    content, rng = np.frombuffer(FILES[kind](), np.uint8), np.random.default_rng(0)
    for _ in range(12):
        damaged = content[: rng.integers(20, 2 * len(content))].copy()
        damaged[rng.integers(min(len(damaged), 400), size=3)] = rng.integers(256, size=3)
        try:
            assert load_image(damaged.tobytes(), Loading(10**6)).dtype == np.uint8
        except camocr.CamocrError as error:
            assert "the image data" in str(error)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_text_files_as_people_save_them(encoding, tmp_path):
    (path := tmp_path / "words.txt").write_bytes("café\r\n\r\n  Straße \r\n".encode(encoding))
    assert read_lines(path) == [(1, "café"), (3, "Straße")]


def test_a_code_page_is_not_guessed(tmp_path):
    (path := tmp_path / "words.txt").write_bytes("tea\ncafé\n".encode("cp1252"))
    with pytest.raises(camocr.CamocrError, match=r"line 2.*UTF-8"):
        camocr.Reader(lexicon=path)
