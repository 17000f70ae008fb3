"""The flags that several commands share."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from camocr.loading.pixels import MAX_PIXELS
from camocr.methods import METHODS
from camocr.reader import Reader


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def add_reader_options(parser: ArgumentParser, methods: tuple[str, ...] = METHODS) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument("--method", choices=methods, default="fused", help="default: fused")
    group.add_argument("--crop", action="store_true", help="an image is one character, word or line")
    group.add_argument("--charset", metavar="CHARS", help="read only these characters")
    group.add_argument("--lexicon", metavar="FILE", help="correct near misses to these words, one on each line")
    group.add_argument("--model", metavar="DIR", help="a folder made by camocr train")
    group.add_argument("--no-language-prior", action="store_true", help="read shapes alone")
    group.add_argument("--no-flatten-light", action="store_true", help="typographic: threshold the image as it is")
    group.add_argument("--max-pixels", type=positive, default=MAX_PIXELS, metavar="N", help="refuse larger images")


def reader_of(arguments: Namespace) -> Reader:
    return Reader(
        method=arguments.method,
        charset=arguments.charset,
        lexicon=arguments.lexicon,
        model=arguments.model,
        language_prior=not arguments.no_language_prior,
        flatten_light=not arguments.no_flatten_light,
        max_pixels=arguments.max_pixels,
    )
