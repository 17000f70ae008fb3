"""Find some characters wherever they stand, by feature-point voting."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from camocr.cli.console import emit, emit_image, numbered, refuse_overwriting, source_of
from camocr.errors import OptionError
from camocr.export import FORMATS, export
from camocr.loading.image import load_pages
from camocr.models.library import Library
from camocr.recognize.thresholds import RADIUS, T1
from camocr.spotter import LOADING, plan_search, spot_page

if TYPE_CHECKING:
    from camocr.methods.spotting.hits import Search


def add_search_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("spotting")
    group.add_argument("--font", metavar="FILE", help="take the references from this font")
    group.add_argument("--reference", action="append", metavar="CHAR=IMAGE", help="or from images; repeat it")
    group.add_argument("--height", type=float, metavar="PIXELS", help="of the capitals; default: every size")
    group.add_argument("--t1", type=float, default=T1, help="how like a corner or curve an area must be")
    group.add_argument("--t2", type=float, help="the share of a character's points that must be met")
    group.add_argument("--radius", type=float, default=RADIUS, help="of a vote, in 64ths of the height")
    group.add_argument("--no-confirm", action="store_true", help="keep hits without asking the classifier")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE", help="a file, or - for standard input")
    parser.add_argument("characters", metavar="CHARS")
    parser.add_argument(
        "--format",
        choices=[name for name in FORMATS if name != "pdf"],
        default="text",
        help="default: a line for each hit",
    )
    parser.add_argument("--output", metavar="FILE")
    parser.add_argument("--overlay", metavar="PNG", help="draw the hits over the image")
    parser.add_argument("--model", metavar="DIR", help="a folder made by camocr train")
    parser.add_argument("--pure", action="store_true", help="one reference for each character, and votes alone")
    add_search_options(parser)


def search_of(arguments: Namespace, characters: str, library: Library) -> Search:
    references = None
    if arguments.reference:
        if any(pair[1:2] != "=" for pair in arguments.reference):
            raise OptionError("--reference takes one character, an equals sign and a file, as in A=a.png")
        references = {pair[0]: Path(pair[2:]) for pair in arguments.reference}
    options = {name: getattr(arguments, name) for name in ("font", "height", "t1", "t2", "radius", "pure")}
    return plan_search(characters, library, references=references, confirm=not arguments.no_confirm, **options)


def run(arguments: Namespace) -> None:
    refuse_overwriting([arguments.image], [arguments.output, arguments.overlay])
    library, pages = Library(arguments.model), []
    search = search_of(arguments, arguments.characters, library)
    for number, image in enumerate(load_pages(source_of(arguments.image), LOADING)):
        pages.append(spot_page(image, search, library))
        if arguments.overlay:
            emit_image(pages[-1].overlay(image), numbered(arguments.overlay, number))
    if arguments.format != "text":
        emit(export(pages, arguments.format, arguments.image), arguments.output)
        return
    rows = ([f"{c.text} {' '.join(map(str, c.box))} {c.confidence:.2f}\n" for c in page.chars] for page in pages)
    emit("\f".join(map("".join, rows)), arguments.output)
