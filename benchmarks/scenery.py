"""Simulated photographs in fonts that no shipped model was trained on."""

import string
from typing import NamedTuple

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from camocr.errors import MissingDependencyError
from camocr.training.fit.ideographs import IdeographWriter, ideograph_fonts
from camocr.training.simulate.faces import Face
from camocr.training.simulate.fonts import FontLibrary, Fonts, held_out_fonts
from camocr.training.simulate.lines import LineSimulator
from camocr.training.simulate.scenes import SceneSimulator
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import Vocabulary, debian_vocabulary, invented_vocabulary


def require_held_out_fonts():
    try:
        held_out_fonts()
    except MissingDependencyError as error:
        pytest.skip(str(error))


def simulated_cards(count, tracking=0.02):
    """Without Debian's fonts and word lists, Pillow's own font and invented words stand in."""
    try:
        fonts, vocabulary = held_out_fonts(), debian_vocabulary()
    except MissingDependencyError:
        fonts, vocabulary = FontLibrary([Face()]), invented_vocabulary(string.ascii_lowercase)
    simulator = SceneSimulator(fonts, Writer(vocabulary, "benchmark"), np.random.default_rng(1))
    return [simulator.card(tracking=tracking) for _ in range(count)]


def printed_page(characters, size):
    """An RGB page with about that many characters of 20-pixel type at its top."""
    writer, font = Writer(invented_vocabulary("etaoinshrdlucmp"), 0), ImageFont.load_default(20)
    pen = ImageDraw.Draw(page := Image.new("RGB", size, (235, 230, 220)))
    for row in range(characters // 100):
        text = " ".join(writer.word() for _ in range(40))[:118]
        pen.text((40 + 1300 * (row // 100), 30 + 30 * (row % 100)), text, (30, 30, 40), font)
    return np.asarray(page)


class Crop(NamedTuple):
    pixels: np.ndarray
    text: str
    cells: np.ndarray  # each character's quad


def simulated_crops(count, ideographic=False, turned=False):
    """Tinted words of two or more letters or digits, or rows of ideographs, as a camera sees signs."""
    rng = np.random.default_rng([2, ideographic, turned])
    if ideographic:
        fonts, writer = ideograph_fonts(), IdeographWriter(Vocabulary([], [], []), "benchmark")
    else:
        fonts, writer = Fonts.all_from(held_out_fonts()), Writer(debian_vocabulary(), "benchmark")
        writer.line = lambda *_: writer.rng.choice([str.upper, str.title, str.lower])(writer.word())
    simulator, crops = LineSimulator(fonts, writer, rng), []
    simulator.redrawn = 0  # the faces as they are
    while len(crops) < count:
        photo = simulator.photograph()
        if len(photo.text) < 2 or photo.cap < 10 or not photo.text.isalnum() or photo.text.isascii() == ideographic:
            continue
        reach = photo.cap * rng.uniform(0.75, 0.95)
        x0, y0 = max(int(photo.extents[0, 0] - reach / 4), 0), max(int(photo.middle - reach), 0)
        grey = photo.pixels[y0 : int(photo.middle + reach) + 1, x0 : int(photo.extents[-1, 1] + reach / 4) + 1]
        ink, ground = rng.permutation([rng.uniform(0, 120, 3), rng.uniform(130, 255, 3)])
        image = Image.fromarray(
            (ink + (ground - ink) * ((grey[..., None] - grey.min()) / max(np.ptp(grey), 40))).astype(np.uint8)
        )
        cells = (photo.extents[:, [0, 1, 1, 0]] - x0) + 1j * (
            photo.middle - y0 + photo.cap * np.array([-1, -1, 1, 1]) / 2
        )
        angle = rng.uniform(15, 75) * rng.choice([-1, 1]) if turned else 0
        shown = image.rotate(angle, Image.Resampling.BICUBIC, True, fillcolor=image.getpixel((0, 0)))
        cells = (cells - complex(*image.size) / 2) * np.exp(-1j * np.radians(angle)) + complex(*shown.size) / 2
        crops.append(Crop(np.asarray(shown), photo.text, np.stack([cells.real, cells.imag], 2)))
    return crops


def halftone(side):
    """A square screen of dots that grow from one side to the other."""
    return np.sin(np.indices((side, side)) / 1.5).sum(0) > np.linspace(-1, 1, side)
