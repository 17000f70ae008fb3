"""Find the outlines of the characters of a known text, or of another engine's result."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from camocr.cli.console import emit, emit_image, numbered, refuse_overwriting, source_of
from camocr.cli.jobs import documents_of
from camocr.cli.options import positive
from camocr.errors import MissingFileError, OptionError
from camocr.export import FORMATS
from camocr.files import read_lines
from camocr.loading.frame import Frame, Loading
from camocr.loading.image import load_frames
from camocr.loading.pixels import MAX_PIXELS
from camocr.reader import Reader
from camocr.result import Page

FILE_ENDINGS = (".hocr", ".tsv", ".txt", ".html")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE", help="a file, or - for standard input")
    parser.add_argument("text", metavar="TEXT_OR_FILE", help="a crop's text, a file with it, or a page's hOCR or TSV")
    parser.add_argument("--literal", action="store_true", help="it is the text, even if it looks like a file's name")
    parser.add_argument("--format", choices=FORMATS, default="json", help="default: json")
    parser.add_argument("--output", metavar="FILE")
    parser.add_argument("--overlay", metavar="PNG", help="draw the characters' masks over the image")
    parser.add_argument("--model", metavar="DIR", help="a folder made by camocr train")
    parser.add_argument("--dpi", type=float, help="at which the other engine rendered a PDF")
    parser.add_argument("--max-pixels", type=positive, default=MAX_PIXELS, metavar="N", help="refuse larger images")


def _results(arguments: Namespace) -> Iterator[tuple[Page, Frame]]:
    from camocr.loading.other_engines import given_pages

    text, pages = arguments.text, None
    if not arguments.literal and os.path.isfile(text):  # noqa: PTH113, as a long text is no path at all
        rows = [row for _, row in read_lines(text)]
        text, pages = " ".join(rows), given_pages(rows, text)
        if pages is None and len(rows) > 1:
            raise OptionError(
                f"{arguments.text} has {len(rows)} lines of text; give one, or hOCR or TSV with their places"
            )
    elif not arguments.literal and text.lower().endswith(FILE_ENDINGS):
        raise MissingFileError(f"cannot read {text}: no such file; add --literal if that is the text")
    reader, count = Reader(model=arguments.model, max_pixels=arguments.max_pixels, dpi=arguments.dpi), 0
    wanted = 1 if pages is None else len(pages)
    for count, frame in enumerate(
        load_frames(source_of(arguments.image), Loading(arguments.max_pixels, dpi=arguments.dpi)), 1
    ):
        if count > wanted:
            break
        page = (
            reader.align(frame.pixels, text).as_page()
            if pages is None
            else reader.align_lines(frame.pixels, pages[count - 1])
        )
        if arguments.overlay:
            emit_image(page.overlay(frame.pixels), numbered(arguments.overlay, count - 1))
        yield page, frame
    if count != wanted:
        raise OptionError(f"the text is for {wanted} pages, and the image has {'more' if count > wanted else count}")


def run(arguments: Namespace) -> None:
    inputs = [arguments.image, *filter(os.path.isfile, [arguments.text])]
    refuse_overwriting(inputs, [arguments.output, arguments.overlay])
    documents = documents_of(_results(arguments), arguments.format, arguments.image)
    if len(documents) > 1 and arguments.output in (None, "-"):
        raise OptionError("there are several pages, and a PAGE file holds one; name an --output")
    for number, document in enumerate(documents):
        emit(document, arguments.output and numbered(arguments.output, number))
