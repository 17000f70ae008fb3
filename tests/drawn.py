"""Test images. Most are drawn with Pillow's built-in font, so that they need no system font."""

import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont

ROOT = Path(__file__).resolve().parents[1]
CARD = ROOT / "examples" / "card.jpg"
DATA = ROOT / "tests" / "data"
LINES = ["Harbour Bakery", "Open Sunday from 7:30", "Phone 0163 555 284"]
TEXT = "\n".join(LINES)
# As written, and as shown from the left.
FROM_THE_RIGHT = [
    ("שלום עולם גדול", "שלום עולם גדול"[::-1]),
    ("מחיר 250 שקל", " ".join(["שקל"[::-1], "250", "מחיר"[::-1]])),
    ("ورد دار زرع", "ورد دار زرع"[::-1]),
]

SEGMENTS = {"a": (0, 0, 1, 0), "b": (1, 0, 1, 1), "c": (1, 1, 1, 2), "d": (0, 2, 1, 2), "e": (0, 1, 0, 2),
            "f": (0, 0, 0, 1), "g": (0, 1, 1, 1)}  # fmt: skip
LIT = {"-": "g", "2": "abged", "4": "fgbc", "5": "afgcd", "8": "abcdefg", "0": "abcdef"}

FACES = {
    "sans": "dejavu/DejaVuSans.ttf",
    "serif": "dejavu/DejaVuSerif.ttf",
    "mono": "dejavu/DejaVuSansMono.ttf",
    "bold": "dejavu/DejaVuSans-Bold.ttf",
    "times": "liberation/LiberationSerif-Regular.ttf",
    "arial": "liberation/LiberationSans-Regular.ttf",
    "courier": "liberation/LiberationMono-Regular.ttf",
}


def face(name):
    return Path("/usr/share/fonts/truetype", FACES[name])


needs_faces = pytest.mark.skipif(
    not all(face(name).exists() for name in FACES), reason="needs Debian's fonts-dejavu-core and fonts-liberation"
)


CJK_FACE = Path("/usr/share/fonts/truetype/wqy/wqy-microhei.ttc")  # no model was trained on it
needs_cjk_face = pytest.mark.skipif(not CJK_FACE.exists(), reason="needs Debian's fonts-wqy-microhei")


def known_fault(reason):
    """The right value is stated, and the test must fail until the fault is mended."""
    return pytest.mark.xfail(reason=reason, strict=True)


def sized(font, size):
    """The basic layout is the one that every build of Pillow has."""
    return (
        ImageFont.truetype(font, size, layout_engine=ImageFont.Layout.BASIC) if font else ImageFont.load_default(size)
    )


def write(image, place, text, size=32, fill=20, font=None, **options):
    ImageDraw.Draw(image).text(place, text, fill, sized(font, size), **options)
    return image


def sign(lines=LINES, size=32, ink=20, ground=235, mode="L", font=None):
    width = max(sized(font, size).getlength(line) for line in lines)
    image = Image.new(mode, (int(width + 2 * size), int((1.5 * len(lines) + 1.5) * size)), ground)
    for number, line in enumerate(lines):
        write(image, (size, size * (0.8 + 1.5 * number)), line, size, ink, font)
    return image


def word(text, size=40, ink=20, ground=235, mode="L", squeeze=0, font=None):
    """A tight crop. `squeeze` pixels are taken out between the characters."""
    image, x = Image.new(mode, (size * (len(text) + 2), 2 * size), ground), size / 2
    for char in text:
        write(image, (x, size / 3), char, size, ink, font)
        x += sized(font, size).getlength(char) - squeeze
    return image.crop((int(0.3 * size), int(0.35 * size), int(x + 0.2 * size + squeeze), int(1.65 * size)))


def turned(image, angle):
    return image.rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=image.getpixel((0, 0)))


def meter(digits, fraction=1.0):
    """With a point before the last digit, which has this share of the others' size."""
    pen = ImageDraw.Draw(image := Image.new("L", (50 * len(digits) + 40, 100), 150))
    for k, char in enumerate(digits):
        side = 32 * (fraction if k + 1 == len(digits) else 1)
        for x0, y0, x1, y1 in (SEGMENTS[name] for name in LIT[char]):
            pen.line([(25 + 50 * k + side * x, 82 + side * (y - 2)) for x, y in ((x0, y0), (x1, y1))], 95, 5)
    pen.ellipse((50 * len(digits) - 37, 79, 50 * len(digits) - 31, 85), 110)
    return noisy(image.reduce(2).filter(ImageFilter.GaussianBlur(0.7)), 3)


def encoded(image, kind="PNG", **options):
    content = io.BytesIO()
    image.save(content, kind, **options)
    return content.getvalue()


def noisy(image, sigma=4, seed=0):
    array = np.asarray(image, float)
    return (array + np.random.default_rng(seed).normal(0, sigma, array.shape)).clip(0, 255).astype(np.uint8)


def check_result(result, shape):
    """What holds for every result, whatever the image."""
    for char in result.chars:
        x0, y0, x1, y1 = char.box
        mask = char.mask
        assert 0 <= x0 < x1 <= shape[1] and 0 <= y0 < y1 <= shape[0]
        assert mask.shape == (y1 - y0, x1 - x0)
        assert mask[0].any() and mask[-1].any() and mask[:, 0].any() and mask[:, -1].any()
        assert 0 <= char.confidence <= 1 and np.isfinite(char.quad).all()
        assert len(char.text) <= 1 and not char.text.isspace()
    assert "".join(result.text.split()) == "".join(char.text for char in result.chars)
    assert [char.box for one in result.words for char in one.chars] == [char.box for char in result.chars]


def centres(result):
    return np.array([char.quad.mean(0) for char in result.chars])


def ideographs(count, vertical=False, side=44):
    """Square characters of strokes, each in a left and a right part that do not touch."""
    rng, pitch = np.random.default_rng(count), side + 9
    size = (side + 10, pitch * count + 5)
    image = Image.new("L", size if vertical else size[::-1], 235)
    pen = ImageDraw.Draw(image)
    for k in range(count):
        origin = np.array([5, 5 + k * pitch] if vertical else [5 + k * pitch, 5])
        strokes = [(0.17, 0, 0.17, 1), (0, 0.19, 0.36, 0.19), (0.17, 0.3, 0, 0.75), (0.17, 0.55, 0.42, 0.78)]
        strokes += [(0.38, y, 1, y) for y in (0.08, 0.3, 0.5 + 0.1 * rng.random(), 0.96)]
        strokes += [(0.73, 0, 0.73, 0.96), (0.52, 0.3, 0.52, 0.55), (0.95, 0.3, 0.95, 0.55), (0.55, 0.72, 0.92, 0.78)]
        for stroke in strokes:
            pen.line((np.reshape(stroke, (2, 2)) * side + origin).ravel().tolist(), 20, 3)
    return image
