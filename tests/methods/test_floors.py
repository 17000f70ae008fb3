"""Accuracy floors on seeded images in several faces. Each kind of image needs stages that the others do not."""

import numpy as np
import pytest
from drawn import face, needs_faces, noisy, sign, turned, word
from PIL import Image, ImageFilter

import camocr
from camocr.evaluation.measures import edit_distance

pytestmark = needs_faces

FACES = ("sans", "serif", "arial", "bold")
WORDS = ("Market", "BANNER", "garden", "Punch", "HOUSE", "number", "Radar", "2084")
LINES = ["Harbour Bakery and Tea Room", "Open Sunday from 7:30", "Phone 0163 555 284", "Ask about the garden"]


def plain(text, font, rng):
    return noisy(word(text, rng.integers(28, 46), font=font), 3, rng.integers(99))


def touching(text, font, rng):
    return noisy(word(text, 40, squeeze=5, font=font).filter(ImageFilter.GaussianBlur(0.8)), 3, rng.integers(99))


def broken(text, font, rng):
    image = np.array(word(text, 44, font=font))
    image[:, rng.integers(14, 30) :: 47] = 235
    return np.asarray(Image.fromarray(image).resize((2 * image.shape[1], 2 * len(image))))


def slanted(text, font, rng):
    return turned(word(text, 40, squeeze=-1, font=font), rng.choice([-35, -22, 25, 40]))


def shaded(text, font, rng):
    """Coloured letters with the edge of a deep shadow across them."""
    image = np.array(word(text, 40, (200, 30, 40), (120, 200, 110), "RGB", font=font), float)
    image[:, : int(image.shape[1] * rng.uniform(0.35, 0.65))] *= 0.45
    return noisy(image, 2, rng.integers(99))


def dimmed(text, font, rng):
    """Grey letters under light that falls off, where colour says nothing."""
    image = np.array(word(text, 40, 70, 235, font=font), float)
    return noisy(image * np.linspace(1, 0.25, image.shape[1]), 2, rng.integers(99))


def share_right(pairs):
    return 1 - sum(edit_distance(*pair) for pair in pairs) / sum(len(truth) for truth, _ in pairs)


def crop_accuracy(reader, kind):
    rng = np.random.default_rng(0)
    crops = [(text, kind(text, face(name), rng)) for name in FACES for text in WORDS]
    return share_right([(text, reader.read_line(crop).text) for text, crop in crops])


def page_accuracy(reader):
    rng, pairs = np.random.default_rng(1), []
    for name, angle in zip(FACES, (0, 17, 180, -70), strict=True):
        image = np.array(turned(sign(LINES, 30, font=face(name)), angle), float)
        image = noisy(image * np.linspace(0.45, 1, image.shape[1]), 3, rng.integers(99))
        pairs.append(("\n".join(LINES), reader.read(image).text))
    return share_right(pairs)


# Each floor is within 0.03 of its figure.
KINDS = plain, touching, broken, slanted, shaded, dimmed
CROP_FLOORS = {
    "fused": (0.99, 0.98, 0.98, 0.98, 0.97, 0.98),
    "typographic": (0.98, 0.95, 0.92, 0.96, 0.92, 0.98),
    "typographic pure": (0.97, 0.84, 0.58, 0.88, 0.66, 0.89),
    "plsl": (0.99, 0.98, 0.98, 0.98, 0.96, 0.98),
    "plsl pure": (0.97, 0.5, 0.28, 0.97, 0.96, 0.96),
    "smc": (0.99, 0.81, 0.98, 0.98, 0.96, 0.97),
    "smc pure": (0.97, 0.74, 0.97, 0.97, 0.96, 0.97),
}
PAGE_FLOORS = {
    "fused": 0.99,
    "typographic": 0.98,
    "typographic pure": 0.96,
    "plsl": 0.98,
    "plsl pure": 0.94,
    "smc": 0.98,
    "smc pure": 0.97,
}


def reader_of(name):
    return camocr.Reader(method=name.split()[0], pure=name.endswith("pure"))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", CROP_FLOORS)
def test_crops(name, kind):
    assert crop_accuracy(reader_of(name), kind) >= CROP_FLOORS[name][KINDS.index(kind)]


@pytest.mark.parametrize("name", PAGE_FLOORS)
def test_pages(name):
    assert page_accuracy(reader_of(name)) >= PAGE_FLOORS[name]


def spotting_accuracy():
    right = found = 0
    for name in FACES:
        hits = camocr.spot(noisy(sign(["A4 K7 R2", "Hamburg 35"], 40, font=face(name))), "234AK7", height=29)
        right, found = right + len({hit.text for hit in hits}), found + len(hits)
    return 2 * right / (found + 6 * len(FACES))


def test_spotting():
    assert spotting_accuracy() >= 0.97
