"""The public face of character spotting."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING

from camocr.alphabet import distinct_characters
from camocr.errors import InputTypeError, OptionError
from camocr.files import StrPath
from camocr.layout.order import arrange
from camocr.loading.frame import Loading
from camocr.loading.image import ImageLike, load_image
from camocr.loading.pixels import LARGEST_WORD
from camocr.methods.toolkit import Toolkit
from camocr.models.library import Library
from camocr.recognize.thresholds import RADIUS, T1
from camocr.result import Char, Page

if TYPE_CHECKING:
    from camocr.methods.spotting.hits import Search

LOADING = Loading().within(LARGEST_WORD, "spot")


def _check_range(name: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not (isinstance(value, Real) and low <= value <= high):
        raise OptionError(f"{name} is {value!r}; choose from {low} to {high}")


def plan_search(
    characters: str,
    library: Library,
    font: StrPath | None,
    references: Mapping[str, ImageLike] | None,
    height: float | None,
    t1: float,
    t2: float | None,
    radius: float,
    confirm: bool,
    pure: bool,
) -> Search:
    from camocr.methods.spotting.hits import Search
    from camocr.recognize.references import draw_characters, own_references, stored_references

    if not isinstance(characters, str) or not isinstance(references, Mapping | None):
        raise InputTypeError("characters is a string, and references maps each of them to an image")
    wanted = distinct_characters(characters)
    if not wanted or (font is not None and references is not None):
        raise OptionError("name at least one character, and give at most one of font and references")
    for limits in (("height", height, 8, 100_000), ("t1", t1, 0.5, 1), ("t2", t2, 0.5, 1), ("radius", radius, 0, 32)):
        _check_range(*limits)
    if references is not None:
        images = own_references(references, wanted)
    else:
        images = library.build("references", stored_references) if font is None else draw_characters(font, wanted)
    if unknown := "".join(char for char in wanted if char not in images):
        raise OptionError(f"there is no built-in reference for {unknown!r}; give a font or references")
    return Search({char: images[char] for char in wanted}, height, t1, t2, radius, confirm and not pure, pure)


def spot_page(image: ImageLike, search: Search, library: Library) -> Page:
    from camocr.methods import spotting

    pixels = load_image(image, LOADING)
    records = arrange(spotting.spot(pixels, search, Toolkit(library)))
    records.chars["probability"] = -1  # a hit is no word of the line that confirmed it
    records.rate_words()
    return Page(records, (pixels.shape[1], pixels.shape[0]))


def spot(
    image: ImageLike,
    characters: str,
    *,
    font: StrPath | None = None,
    references: Mapping[str, ImageLike] | None = None,
    height: float | None = None,
    t1: float = T1,
    t2: float | None = None,
    radius: float = RADIUS,
    confirm: bool = True,
    model: StrPath | None = None,
    pure: bool = False,
) -> list[Char]:
    """Find upright `characters` wherever they stand, alone or touching, by the votes of their corners and curves.

    font, references: a font file, or an image for each character, in place of the built-in shapes.
    height: of the capitals in pixels; every size from 14 is searched if it is None.
    t1: how like a corner or curve an area must be.
    t2: the share of a character's points that must be met; 0.85 if None, or less where the classifier confirms it.
    radius: how far a point may lie from its place, in 64ths of the height.
    confirm: False keeps every hit, without asking the classifier.
    model: a folder made by `camocr train`, whose classifier then confirms.
    pure: the paper alone: one reference for each character, votes at every pixel, and no classifier.
    """
    library = Library(model)
    return spot_page(
        image, plan_search(characters, library, font, references, height, t1, t2, radius, confirm, pure), library
    ).chars
