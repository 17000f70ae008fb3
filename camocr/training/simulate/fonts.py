"""The libraries of faces for each kind of lettering, and how often each face is drawn."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from camocr.errors import OptionError
from camocr.training.simulate import sources
from camocr.training.simulate.faces import Face, GreekFace

COVERING_DRAWS = 12

_NOT_PLAIN_LATIN = re.compile(
    r"D050000L|Symbols|Math|Initials|Keyboard|_K\.|_I\.|Weather|Hairline|Arrows|Icons|DSEG14|Mini-|SEGG|7SEG"
    r"|Noto(?!(Sans|Serif)(Display)?-)|ipagp|PT_Astra|Dingbat|AllSC|OCRB[EX]|Guiada|Pautad|alfa-beta|^elle|caps|Caps|SC\d|dunh|dash|oraeorae|It_wasn"
    r"|SC-|Decorative|Alternates|QT(DingBits|Arabian|ArnieB|SnowCaps|USA-Uncial|Peignoir|Fraktur|BlackForest)"
)
_NOT_FOR_BOOKS = re.compile(r"[Ss]ans|[Gg]oth|heros|adventor|Biolinum|PT[CSNM]|cmun(s|b[bmst][a-z])|Narrow|cn-")
_LIKE_A_TYPEWRITER = re.compile(
    r"Courier|cursor|FreeMono|NimbusMono|cmun[tv]|lmmono|gnutypewriter|Go-Mono|LetterGoth", re.IGNORECASE
)
_BY_HAND = re.compile(
    r"^(?!QT)|Artiston|Boulevard|Brush|Caligula|Cascade|Casual|Chancery|Claytablet|Coronation|Flor|Handwriting|Impromptu"
    r"|Lautrec|Linostroke|Magic|Merry|Piltdown|Slogan|Techtone"
)
_PIXEL_FONTS = re.compile(r"(\d+x\d+B?(-ISO8859-1)?|ter-u\d+[nb]_iso-8859-1)\.pcf\.gz")


class FontLibrary:
    """Faces with the chance of drawing each."""

    def __init__(self, faces: Sequence[Face], weights: Iterable[float] | None = None) -> None:
        self.faces = list(faces)
        self._cumulative = np.cumsum(list(weights) if weights is not None else [1.0] * len(faces))

    def pick(self, rng: np.random.Generator, text: str = "") -> Face:
        """A face that has all of `text`, if a few draws find one."""
        for _ in range(COVERING_DRAWS):
            face = self.faces[int(np.searchsorted(self._cumulative, rng.random() * self._cumulative[-1]))]
            if face.covers(text):
                break
        return face


class Fonts(NamedTuple):
    """The faces for each kind of lettering."""

    outlines: FontLibrary
    printers: FontLibrary  # tills
    texts: FontLibrary  # books, documents and screens
    dotted: FontLibrary  # inkjet codes
    books: FontLibrary  # metal type
    typewriters: FontLibrary
    hands: FontLibrary  # brush and pen

    @staticmethod
    def all_from(library: FontLibrary) -> Fonts:
        return Fonts(*[library] * len(Fonts._fields))


def _plain_fonts(package: str) -> list[Path]:
    files = {path.stem: path for path in sources.package_files(package) if path.suffix in (".ttf", ".otf")}
    return [path for path in files.values() if not _NOT_PLAIN_LATIN.search(path.name)]


def outline_faces(package: str) -> list[Face]:
    """The package's faces that have Latin letters or digits."""
    faces = map(Face, _plain_fonts(package))
    return [face for face in faces if face.glyph("8") and (face.seven_segment or face.glyph("R"))]


def held_out_fonts() -> FontLibrary:
    """Faces that no shipped model was trained on."""
    return FontLibrary([face for package in sources.HELD_OUT_PACKAGES for face in outline_faces(package)])


def _printer_faces(outlines: Sequence[Face]) -> list[Face]:
    faces = []
    for package in sources.BITMAP_PACKAGES:
        for path in sources.package_files(package):
            if _PIXEL_FONTS.fullmatch(path.name) and not path.name.startswith("4x6"):
                pixels = int(re.findall(r"[xu](\d+)", path.name)[0])
                faces += [Face(path, pixels, dot) for dot in (0, 0.93) if not dot or pixels < 15]
    for face in outlines:
        narrow, wide = face.glyph("i"), face.glyph("M")
        if narrow and wide and abs(narrow.advance - wide.advance) < 1 and face.slant < 0.05:
            faces += [Face(face.source, pixels) for pixels in (14, 24)]
    return [face for face in faces if _opens(face)]


def _opens(face: Face) -> bool:
    try:
        return face.glyph("R") is not None
    except OptionError:  # a pixel font whose size is not the one in its name
        return False


def _commonness(face: Face) -> float:
    return (0.35 if face.slant > 0.08 else 1.0) * (0.3 if re.search("Thin|ExtraLight|UltraLight", face.name) else 1.0)


def _library(packages: dict[str, list[Face]], worth: dict[str, int] = sources.FONT_PACKAGES) -> FontLibrary:
    weights: list[float] = []
    for package, members in packages.items():
        shares = np.array([_commonness(face) for face in members])
        weights += list(worth[package] * shares / shares.sum())
    return FontLibrary([face for members in packages.values() for face in members], weights)


def _is_for_text(face: Face) -> bool:
    return not face.capitals_only and not re.search("Thin|Black|Heavy|Ultra|Extra[BL]|chorus|Z003", face.name)


def _book_faces(package: str) -> list[Face]:
    faces = [latin if (latin := Face(path)).glyph("e") else GreekFace(path) for path in _plain_fonts(package)]
    faces = [face for face in faces if face.glyph(face.capital)]
    return [face for face in faces if _is_for_text(face) and not (face.fixed_pitch or _NOT_FOR_BOOKS.search(face.name))]


def _typewriters(faces: Sequence[Face]) -> FontLibrary:
    typed = [
        face for face in faces if face.fixed_pitch and face.slant < 0.05 and face.glyph("m") and _is_for_text(face)
    ]
    return FontLibrary(typed, (8.0 if _LIKE_A_TYPEWRITER.search(face.name) else 1.0 for face in typed))


def training_fonts() -> Fonts:
    """The faces that the shipped models are trained on."""
    packages = {package: outline_faces(package) for package in sources.FONT_PACKAGES}
    texts = {
        name: list(filter(_is_for_text, faces)) for name, faces in packages.items() if name in sources.TEXT_PACKAGES
    }
    outlines = _library(packages)
    printers = _printer_faces(outlines.faces)
    true_pixels = (4.0 if face.source and face.source.suffix == ".gz" else 1.0 for face in printers)
    coarse = [face for face in printers if face.dot]
    dotted = [Face(face.source, face.pixels, dot) for face in coarse for dot in (0.5, 0.62, 0.75, 0.9)]
    coarsest = (4.0 if face.pixels < 11 else 1.0 for face in dotted)
    books = {name: _book_faces(name) for name in sources.BOOK_PACKAGES}
    hands = {
        name: [face for face in packages.get(name) or outline_faces(name) if _BY_HAND.search(face.name)]
        for name in sources.HAND_PACKAGES
    }
    return Fonts(
        outlines,
        FontLibrary(printers, true_pixels),
        _library(texts),
        FontLibrary(dotted, coarsest),
        _library(books, sources.BOOK_PACKAGES),
        _typewriters(outlines.faces),
        _library(hands, sources.HAND_PACKAGES),
    )
