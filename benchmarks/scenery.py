"""Simulated photographs in fonts that no shipped model was trained on."""

import string

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from camocr.errors import MissingDependencyError
from camocr.training.simulate.fonts import Face, FontLibrary, held_out_fonts
from camocr.training.simulate.scenes import SceneSimulator
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import debian_vocabulary, invented_vocabulary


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
