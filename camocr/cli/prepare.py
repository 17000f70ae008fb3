"""Write an image's text upright, flat and dark on white, for another OCR engine."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from PIL import Image

from camocr.cli.console import emit_image, numbered, refuse_overwriting, source_of
from camocr.cli.options import add_reader_options, loading_of, reader_of
from camocr.errors import OptionError
from camocr.loading.image import load_pages


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("image", metavar="IN", help="a file, or - for standard input")
    parser.add_argument("output", metavar="OUT", help="an image file, or -; further pages go to OUT.2.png and so on")
    add_reader_options(parser)


def run(arguments: Namespace) -> None:
    refuse_overwriting([arguments.image], [arguments.output])
    reader = reader_of(arguments)
    for number, image in enumerate(load_pages(source_of(arguments.image), loading_of(arguments))):
        if number and arguments.output == "-":
            raise OptionError("the image has several pages, and only the first was written; name an output file")
        emit_image(Image.fromarray(reader.rectify(image, arguments.crop).image), numbered(arguments.output, number))
