"""Find the outlines of the characters of a known text, or of another engine's result."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from camocr.cli.console import emit, emit_image, numbered, refuse_overwriting, source_of
from camocr.cli.jobs import documents_of
from camocr.cli.options import positive
from camocr.errors import MissingFileError, OptionError
from camocr.export import FORMATS
from camocr.files import read_lines, read_text
from camocr.loading.frame import Frame, Loading
from camocr.loading.image import left_on_disk, load_frames
from camocr.loading.pixels import MAX_PIXELS
from camocr.reader import Reader
from camocr.result import Page

if TYPE_CHECKING:
    from camocr.loading.other_engines import GivenPage

FILE_ENDINGS = (".hocr", ".tsv", ".txt", ".html")
# A file is taken to be of another image if, of this many known characters or more, too few fit their ink.
# Over 0.6 of them fit a hard photograph's true text, and about 0.1 fit any other text.
TELLING_COUNT, FITTING_CONFIDENCE, LEAST_FITTING_SHARE = 20, 0.1, 0.25


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE", help="a file, or - for standard input")
    parser.add_argument("text", metavar="TEXT_OR_FILE", help="a crop's text, a file with it, or a page's hOCR or TSV")
    parser.add_argument("--literal", action="store_true", help="it is the text, even if it looks like a file's name")
    parser.add_argument("--format", choices=FORMATS, default="json", help="default: json")
    parser.add_argument("--output", metavar="FILE")
    parser.add_argument("--overlay", metavar="PNG", help="draw the characters' masks over the image")
    parser.add_argument("--model", metavar="DIR", help="a folder made by camocr train")
    parser.add_argument("--dpi", type=float, help="at which to render a PDF; default: its pictures' own, or 200")
    parser.add_argument("--max-pixels", type=positive, default=MAX_PIXELS, metavar="N", help="refuse larger images")


def _given(arguments: Namespace) -> str | list[GivenPage]:
    """A crop's text, or another engine's pages."""
    from camocr.loading.other_engines import given_pages

    if arguments.literal:
        return arguments.text
    if not os.path.isfile(name := arguments.text):  # noqa: PTH113, as a long text is no path at all
        if name.lower().endswith(FILE_ENDINGS):
            raise MissingFileError(f"cannot read {name}: no such file; add --literal if that is the text")
        return name
    if (pages := given_pages(read_text(name), name)) is not None:
        return pages
    if len(rows := read_lines(name)) > 1:
        raise OptionError(f"{name} has {len(rows)} lines of text; give one, or hOCR or TSV with their places")
    return "".join(row for _, row in rows)


def _aligned(reader: Reader, frame: Frame, given: GivenPage, name: str) -> Page:
    """In the way that fits best, where the page can be of the image in several."""
    from camocr.loading.other_engines import placings

    (height, width), pages, refusals = frame.pixels.shape[:2], [], []
    for lines in placings(given, (width, height), frame.orientation):
        try:
            pages.append(reader.align_lines(frame.pixels, lines))
        except OptionError as error:
            refusals.append(error)
    if pages:
        return max(pages, key=lambda page: page.confidence)
    if refusals or given.size is None:
        raise refusals[0]
    raise OptionError(
        f"{name} is of a page of {given.size[0]}×{given.size[1]}, and the image, of {width}×{height}, has another "
        "shape; give the image that the other engine read"
    )


def _results(
    arguments: Namespace, given: str | list[GivenPage], frames: Iterable[Frame]
) -> Iterator[tuple[Page, Frame]]:
    reader, count, fitting = Reader(model=arguments.model, max_pixels=arguments.max_pixels), 0, list[bool]()
    wanted = 1 if isinstance(given, str) else len(given)
    for count, frame in enumerate(frames, 1):
        if count > wanted:
            break
        if isinstance(given, str):
            page = reader.align(frame.pixels, given).as_page()
        else:
            page = _aligned(reader, frame, given[count - 1], arguments.text)
            known = (char for char in page.chars if char.text in reader._toolkit.classes)
            fitting += [char.confidence > FITTING_CONFIDENCE for char in known]
        if arguments.overlay:
            emit_image(page.overlay(frame.pixels), numbered(arguments.overlay, count - 1))
        yield page, frame
    if count != wanted:
        raise OptionError(f"the text is for {wanted} pages, and the image has {'more' if count > wanted else count}")
    if len(fitting) >= TELLING_COUNT and sum(fitting) < LEAST_FITTING_SHARE * len(fitting):
        raise OptionError(
            f"the text of {arguments.text} is not on the image: {sum(fitting)} of its {len(fitting)} characters fit "
            "their places; give the image that the other engine read"
        )


def run(arguments: Namespace) -> None:
    inputs = [arguments.image, *filter(os.path.isfile, [arguments.text])]
    refuse_overwriting(inputs, [arguments.output, arguments.overlay])
    given = _given(arguments)
    with left_on_disk(source_of(arguments.image)) as source:
        frames = load_frames(source, Loading(arguments.max_pixels, dpi=arguments.dpi))
        documents = documents_of(_results(arguments, given, frames), arguments.format, arguments.image)
    if len(documents) > 1 and arguments.output in (None, "-"):
        raise OptionError("there are several pages, and a PAGE file holds one; name an --output")
    for number, document in enumerate(documents):
        emit(document, arguments.output and numbered(arguments.output, number))
