"""A word is not sure if a letter at its end may have escaped the reader, and stays sure beside harmless things."""

import numpy as np
import pytest
from drawn import face, needs_faces, noisy, sized, write
from PIL import Image, ImageDraw, ImageFilter

import camocr

pytestmark = needs_faces

SIZE, LEFT, BASELINE, INK, GROUND = 32, 70, 70, 30, 190
WORDS = [("SIGNAL", 0, "arial"), ("Harbour", 6, "serif"), ("4821", 0, "sans"), ("between", 6, "bold")]


def lettered(text, font):
    return write(Image.new("L", (320, 120), GROUND), (LEFT, BASELINE), text, SIZE, INK, face(font), anchor="ls")


def mishap(text, place, font, kind):
    left, right = (LEFT + round(sized(face(font), SIZE).getlength(text[:k])) for k in (place, place + 1))
    pixels = np.array(lettered(text, font), float)
    own, (ys, xs) = np.s_[BASELINE - SIZE : BASELINE + 9, left:right], np.indices(pixels.shape)
    radius = np.hypot((xs - (left + right) / 2) / (right - left), (ys - BASELINE + 11) / 40)
    if kind == "white":
        pixels[own] = GROUND + (GROUND - pixels[own]) * 0.4
    elif kind == "boxed":
        pixels[own] = INK + GROUND - pixels[own]
    elif kind == "blot":
        pixels[radius < 0.55] = 50
    else:
        pixels += (255 - pixels) * (1.6 * np.exp(-((radius / 0.6) ** 2))).clip(0, 0.9)
    return noisy(Image.fromarray(pixels.astype(np.uint8)).filter(ImageFilter.GaussianBlur(0.7)), 2)


@pytest.mark.parametrize("kind", ["white", "boxed", "blot", "glare"])
@pytest.mark.parametrize(("text", "place", "font"), WORDS)
def test_the_rest_of_a_word_is_not_sure(text, place, font, kind):
    words = camocr.read(mishap(text, place, font, kind)).words
    assert words and all(one.text == text or one.probability < 0.9 for one in words if len(one.text) > 1)


@pytest.mark.parametrize("neighbour", ["nothing", "frame", "edge"])
@pytest.mark.parametrize(("text", "_", "font"), WORDS)
def test_a_whole_word_stays_sure(text, _, font, neighbour):
    image, right = lettered(text, font), LEFT + sized(face(font), SIZE).getlength(text)
    if neighbour == "frame":
        ImageDraw.Draw(image).rectangle((LEFT - 14, BASELINE - 36, right + 14, BASELINE + 13), None, INK, 2)
    elif neighbour == "edge":
        ImageDraw.Draw(image).rectangle((0, 0, LEFT - 16, 120), 70)
    (found,) = camocr.read(noisy(image.filter(ImageFilter.GaussianBlur(0.7)), 5)).words
    assert found.text == text and found.probability >= 0.9
