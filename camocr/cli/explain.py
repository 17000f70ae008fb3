"""Draw every stage of reading one image, on one HTML page."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from camocr.cli.console import emit, numbered, source_of
from camocr.cli.options import add_reader_options, loading_of, reader_of
from camocr.cli.spot import add_search_options, search_of
from camocr.loading.image import load_pages
from camocr.methods import METHODS
from camocr.models.library import Library


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE", help="a file, or - for standard input")
    parser.add_argument("--output", required=True, metavar="DIR", help="gets index.html")
    add_reader_options(parser, (*METHODS, "spot"))
    add_search_options(parser)


def run(arguments: Namespace) -> None:
    from camocr.explain import explain_reading, explain_spotting

    for number, pixels in enumerate(load_pages(source_of(arguments.image), loading_of(arguments))):
        if arguments.method == "spot":
            library = Library(arguments.model)
            search = search_of(arguments, arguments.charset or "0123456789", library)
            html = explain_spotting(pixels, search, library, arguments.image)
        else:
            html = explain_reading(pixels, reader_of(arguments), arguments.crop, arguments.image)
        target = numbered(str(Path(arguments.output, "index.html")), number)
        emit(html, target)
        emit(f"{target}\n", None)
