"""The flags that several commands share."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from camocr.errors import OptionError
from camocr.loading.frame import Loading
from camocr.loading.pixels import LARGEST_WORD, MAX_PIXELS
from camocr.methods import CROP_METHODS, METHODS
from camocr.methods.tuning import EFFORTS
from camocr.reader import ASK_BELOW, Reader
from camocr.recognize.language import checked_languages


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def codes(text: str) -> list[str]:
    return text.replace(",", " ").replace("+", " ").split()


def add_reader_options(parser: ArgumentParser, methods: tuple[str, ...] = METHODS) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument("--method", choices=methods, default="fused", help="default: fused")
    group.add_argument("--pure", action="store_true", help="a paper's own steps and classifiers alone")
    group.add_argument(
        "--effort", choices=EFFORTS, default="normal", help="how much time doubt may cost; default: normal"
    )
    group.add_argument("--crop", action="store_true", help="an image is one character, word or line")
    group.add_argument("--charset", metavar="CHARS", help="read only these characters")
    group.add_argument("--languages", type=codes, metavar="CODES", help="such as pl,uk; default: the page decides")
    group.add_argument("--lexicon", metavar="FILE", help="correct near misses to these words, one on each line")
    group.add_argument("--model", metavar="DIR", help="a folder made by camocr train")
    group.add_argument("--no-language-prior", action="store_true", help="read shapes alone")
    group.add_argument("--no-flatten-light", action="store_true", help="typographic: threshold the image as it is")
    group.add_argument("--second-reader", choices=("rapidocr", "tesseract"), help="ask it about doubtful words")
    group.add_argument(
        "--ask-below", type=float, metavar="P", help=f"probability that is doubtful; default: {ASK_BELOW}"
    )
    group.add_argument("--dpi", type=float, help="at which to render a PDF; default: its pictures' own, or 200")
    group.add_argument("--threads", type=positive, default=1, metavar="N", help="that one image may use; default: 1")
    group.add_argument("--timeout", type=float, metavar="SECONDS", help="give up on an image after this long")
    group.add_argument("--max-pixels", type=positive, default=MAX_PIXELS, metavar="N", help="refuse larger images")


def loading_of(arguments: Namespace) -> Loading:
    loading = Loading(arguments.max_pixels, dpi=arguments.dpi)
    limited = arguments.method == "spot" or (arguments.crop and arguments.method in CROP_METHODS)
    return loading.within(LARGEST_WORD, arguments.method) if limited else loading


def _second_reader(arguments: Namespace) -> Any:
    if arguments.second_reader is None:
        if arguments.ask_below is not None:
            raise OptionError("--ask-below goes with --second-reader")
        return None
    from camocr.second_readers import TESSERACT_LANGUAGES, RapidOcr, Tesseract

    if arguments.second_reader == "rapidocr":
        return RapidOcr()
    return Tesseract("+".join(TESSERACT_LANGUAGES[code] for code in checked_languages(arguments.languages) or ["en"]))


def reader_of(arguments: Namespace) -> Reader:
    return Reader(
        method=arguments.method,
        pure=arguments.pure,
        effort=arguments.effort,
        charset=arguments.charset,
        languages=arguments.languages,
        lexicon=arguments.lexicon,
        model=arguments.model,
        language_prior=not arguments.no_language_prior,
        flatten_light=not arguments.no_flatten_light,
        max_pixels=arguments.max_pixels,
        dpi=arguments.dpi,
        threads=arguments.threads,
        timeout=arguments.timeout,
        second_reader=_second_reader(arguments),
        ask_below=ASK_BELOW if arguments.ask_below is None else arguments.ask_below,
    )
