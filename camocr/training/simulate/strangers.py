"""Lines that no model can read: words of other scripts; and pictograms and friezes, which are no text at all."""

from __future__ import annotations

import unicodedata
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

from camocr.training.simulate import camera
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.sources import THINGS_PACKAGE, package_files
from camocr.training.simulate.surfaces import Floats, log_uniform, smooth_noise
from camocr.training.simulate.whole_photo import NO_CHARACTER, UNKNOWN_LETTER

SIZE, CAP = 48, 34  # pixels to the em, and in the height of a capital
# A part of its fonts' names, and the first and last code of its letters.
SCRIPTS = {
    "Arabic": (0x627, 0x64A), "Hebrew": (0x5D0, 0x5EA), "Devanagari": (0x905, 0x94C), "Bengali": (0x985, 0x9CC),
    "Tamil": (0xB85, 0xBCC), "Telugu": (0xC05, 0xC4C), "Thai": (0xE01, 0xE44), "Khmer": (0x1780, 0x17C5),
    "Georgian": (0x10D0, 0x10F0), "Armenian": (0x561, 0x586), "Ethiopic": (0x1200, 0x1357),
}  # fmt: skip
EAST_ASIAN = (0x4E00, 0x9FA5), (0x4E00, 0x9FA5), (0x3041, 0x30F6), (0xAC00, 0xD7A3)
PICTOGRAMS = (0x25A0, 0x25FF), (0x2600, 0x2775), (0x2794, 0x27BE), (0x1F300, 0x1F6F3)
THINGS = (0x1F300, 0x1F3E5), (0x1F400, 0x1F4AE), (0x1F680, 0x1F6C5), (0x1F90D, 0x1F9E6)  # next to none is lettered
THING_SIZE = 109  # the only one that their font has


class Lettering(NamedTuple):
    font: ImageFont.FreeTypeFont
    characters: list[str]


def lettering_of(path: Path, codes: tuple[int, int], kinds: str) -> Lettering:
    """Of at most 400 characters, whose Unicode categories start with one of these letters."""
    font, step = ImageFont.truetype(path, SIZE), (codes[1] - codes[0]) // 400 + 1
    missing, wanted = bytes(font.getmask("\uffff")), map(chr, range(codes[0], codes[1] + 1, step))
    own = [char for char in wanted if unicodedata.category(char)[0] in kinds and bytes(font.getmask(char)) != missing]
    return Lettering(font, own)


class Strangers(NamedTuple):
    scripts: list[list[Lettering]]  # the faces of each
    pictograms: list[Lettering]
    things: list[Image.Image]  # shaded figures with their opacity: people, plants, food, vehicles and buildings

    def drawn_words(self, rng: np.random.Generator) -> Image.Image:
        faces = self.scripts[rng.integers(len(self.scripts))]
        font, characters = faces[rng.integers(len(faces))]
        letters = [char for char in characters if char.isalpha()]
        words = [
            rng.choice(letters) + "".join(rng.choice(characters, rng.integers(1, 6))) for _ in range(rng.integers(1, 4))
        ]
        return _drawn(" ".join(words), font)

    def drawn_pictures(self, rng: np.random.Generator) -> Image.Image:
        """One, a few, or a row of the same."""
        font, characters = self.pictograms[rng.integers(len(self.pictograms))]
        kind, space = rng.random(), " " * rng.integers(3)
        chosen = rng.choice(characters, 1 if kind < 0.7 else rng.integers(2, 6)).tolist()
        return _drawn(space.join(chosen * (rng.integers(3, 14) if kind < 0.25 else 1)), font)

    def words(self, rng: np.random.Generator) -> LinePhoto:
        return _photo(self.drawn_words(rng), UNKNOWN_LETTER, rng)

    def pictures(self, rng: np.random.Generator) -> LinePhoto:
        return _photo(self.drawn_pictures(rng), NO_CHARACTER, rng)


def _things() -> list[Image.Image]:
    (path,) = (path for path in package_files(THINGS_PACKAGE) if path.suffix == ".ttf")
    font, things = ImageFont.truetype(path, THING_SIZE), []
    for char in (chr(code) for first, last in THINGS for code in range(first, last + 1)):
        canvas = Image.new("RGBA", (2 * THING_SIZE,) * 2)
        ImageDraw.Draw(canvas).text((0, 0), char, font=font, embedded_color=True)
        things += [canvas.crop(box).convert("LA")] if (box := canvas.getbbox()) else []
    return things


def installed_strangers() -> Strangers:
    noto = [path for path in package_files("fonts-noto-core") if path.suffix == ".ttf"]
    cjk = [path for path in package_files("fonts-noto-cjk") if path.suffix == ".ttc"]
    scripts = [[lettering_of(path, own, "LM") for path in noto if name in path.name] for name, own in SCRIPTS.items()]
    scripts += [[lettering_of(path, codes, "L") for path in cjk] for codes in EAST_ASIAN]
    symbols = [lettering_of(path, codes, "S") for path in noto if "Symbols" in path.name for codes in PICTOGRAMS]
    faces = [[one for one in own if one.characters] for own in scripts]
    return Strangers(faces, [one for one in symbols if len(one.characters) > 50], _things())


def _drawn(text: str, font: ImageFont.FreeTypeFont) -> Image.Image:
    left, top, right, bottom = font.getbbox(text)
    canvas = Image.new("L", (int(right - left) + 2 * SIZE, 3 * SIZE))
    ImageDraw.Draw(canvas).text((SIZE - left, (3 * SIZE - top - bottom) / 2), text, 255, font)
    return canvas


def frieze(scene: Floats, rng: np.random.Generator) -> LinePhoto:
    """A band of a scene with a line's proportions, as a joint, a hedge, a border or a full shelf is."""
    height = int(log_uniform(rng, 8, 160))
    width = min(int(height * log_uniform(rng, 1, 14)), scene.shape[1])
    top, left = rng.integers(len(scene) - height), rng.integers(scene.shape[1] - width + 1)
    size = round(CAP * width / height), CAP
    band = np.asarray(Image.fromarray(scene[top : top + height, left : left + width]).resize(size))
    band = band - ndimage.uniform_filter(band, int(CAP * log_uniform(rng, 0.5, 4)))
    band = (rng.uniform(0, 0.7) + band / (band.std() * rng.uniform(0.7, 4) + 1e-6)).clip(0, 1)
    band = np.tile(band[:, : int(CAP * rng.uniform(0.4, 2))], rng.integers(3, 12)) if rng.random() < 0.25 else band
    edges = smooth_noise(rng, band.shape, CAP, CAP * log_uniform(rng, 0.1, 2)) * CAP * rng.uniform(0, 0.2)
    band *= (CAP / 2 - np.abs(np.arange(CAP)[:, None] - CAP / 2) + edges).clip(0, 1)
    margins = [((3 * SIZE - CAP) // 2,) * 2, (SIZE, SIZE)]
    return _photo(Image.fromarray(np.pad(255 * band, margins).astype(np.uint8)), NO_CHARACTER, rng)


def _photo(canvas: Image.Image, stand_in: str, rng: np.random.Generator) -> LinePhoto:
    """Its text is `stand_in` again and again, since only a letter or a sign need be told apart."""
    zoom, count = log_uniform(rng, 10, 36) / SIZE, max(canvas.width // SIZE - 2, 1)
    small = canvas.resize((round(canvas.width * zoom), round(canvas.height * zoom)), Image.Resampling.BOX)
    contrast, cap = rng.uniform(0.2, 0.9), CAP * zoom
    sharp = rng.uniform(contrast + 0.05, 1) - contrast * np.asarray(small, np.float32) / 255
    scene = camera.blur(sharp, cap * rng.uniform(0.01, 0.06), rng)
    edges = np.linspace(SIZE, canvas.width - SIZE, count + 1, dtype=np.float32) * zoom
    pixels, extents = camera.record(scene, log_uniform(rng, 0.002, 0.02), None, rng), np.c_[edges[:-1], edges[1:]]
    return LinePhoto(pixels, stand_in * count, extents, np.zeros(count, bool), small.height / 2, cap, 0, SIZE * zoom)
