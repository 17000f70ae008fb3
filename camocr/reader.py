"""The Reader: a set of options with the models that they need."""

from __future__ import annotations

import io
import itertools
import math
import os
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr.alphabet import WRITINGS, distinct_characters
from camocr.crew import one_crew
from camocr.deadline import check_time, time_limit
from camocr.detect.checks import number
from camocr.errors import InputTypeError, OptionError
from camocr.files import StrPath
from camocr.layout.order import arrange
from camocr.loading.frame import Loading
from camocr.loading.image import ImageLike, left_on_disk, load_frames, load_image, load_pages, snapshot
from camocr.loading.pixels import LARGEST_WORD, MAX_PIXELS, MOST_PIXELS, Pixels
from camocr.methods import CROP_METHODS, METHODS, Method, PaperMethod, load_method
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import EFFORTS, SECOND_READER_CHANGES, Tuning
from camocr.models.library import Library
from camocr.recognize.cjk_options import divided
from camocr.recognize.language import checked_languages, letters_of
from camocr.records import Records
from camocr.result import Line, Page

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from camocr.layout.rectify import Prepared
    from camocr.methods.second_reading import SecondReader
    from camocr.recognize.lexicon import Lexicon
    from camocr.recognize.protocol import Recognizer


ASK_BELOW = 0.9
MOST_THREADS = 256
THINNEST = 4  # pixels; a thinner image holds no character


def _expect(name: str, value: object, kinds: Any, wanted: str) -> None:
    if not isinstance(value, kinds):
        raise InputTypeError(f"{name} must be {wanted}, not {type(value).__name__}")


class Reader:
    """Reads images with fixed options. It is immutable, safe to share between threads, and pickles.

    method: "fused", "typographic", "plsl" or "smc".
    charset: the only characters that may be read; the best of them wins.
    language_prior: False reads shapes alone, with no preference for likely spellings.
    lexicon: words, or the path of a file with one a line, that near misses are corrected to.
    model: a folder made by `camocr train`.
    recognizer: another engine's classifier, which then labels the characters and steers the cuts.
    flatten_light: False makes the typographic method threshold the photograph as it is.
    channel_order: "bgr" for arrays that come from OpenCV.
    max_pixels: larger images are refused before they are decoded.
    languages: ISO 639-1 codes, which narrow the letters and choose the priors; by default the page decides.
    dpi: at which a PDF's pages are rendered; by default that of a page's own picture, or 200.
    timeout: seconds that one decoded image may take, after which a TimeoutError is raised.
    second_reader: takes a list of upright RGB strips, and returns a (text, confidence) for each.
    ask_below: it is asked about what is less likely than this to be right; 1 asks about everything.
    pure: a paper's method runs its own steps and classifiers alone, without the default method's networks.
    threads: that one call may use on a whole photograph. The result is the same with any number.
    effort: "fast", "normal" or "best": how much time doubt may cost.
    """

    _method_name: str
    _method: Method
    _toolkit: Toolkit
    _lexicon: Lexicon | None
    _recognizer: Recognizer | None
    _charset: str | None
    _loading: Loading
    _timeout: float | None
    _second_reader: SecondReader | None
    _ask_below: float

    def __init__(
        self,
        *,
        method: str = "fused",
        charset: str | None = None,
        language_prior: bool = True,
        lexicon: Iterable[str] | StrPath | None = None,
        model: StrPath | None = None,
        recognizer: Recognizer | None = None,
        flatten_light: bool = True,
        channel_order: str = "rgb",
        max_pixels: int = MAX_PIXELS,
        languages: Iterable[str] | None = None,
        dpi: float | None = None,
        timeout: float | None = None,
        second_reader: SecondReader | None = None,
        ask_below: float = ASK_BELOW,
        pure: bool = False,
        threads: int = 1,
        effort: str = "normal",
        **unknown: NoReturn,
    ) -> None:
        if unknown:
            known = ", ".join(Reader.__init__.__kwdefaults__ or ())
            raise InputTypeError(f"there is no option {next(iter(unknown))!r}; the options are {known}")
        _expect("charset", charset, str | None, "a string")
        _expect("language_prior", language_prior, bool | np.bool_, "True or False")
        _expect("flatten_light", flatten_light, bool | np.bool_, "True or False")
        _expect("pure", pure, bool | np.bool_, "True or False")
        _expect("model", model, str | os.PathLike | None, "the path of a folder")
        _expect("max_pixels", max_pixels, int | np.integer, "a whole number")
        _expect("threads", threads, int | np.integer, "a whole number")
        if not 1 <= threads <= MOST_THREADS:
            raise OptionError(f"threads is {threads}; choose from 1 to {MOST_THREADS}")
        if not 1 <= max_pixels <= MOST_PIXELS:
            raise OptionError(f"max_pixels is {max_pixels}; choose from 1 to {MOST_PIXELS:,}")
        if not isinstance(channel_order, str) or channel_order not in ("rgb", "bgr"):
            raise OptionError(f"channel_order is {channel_order!r}; choose rgb or bgr")
        if not isinstance(effort, str) or effort not in EFFORTS:
            raise OptionError(f"effort is {effort!r}; choose one of {', '.join(EFFORTS)}")
        if second_reader is not None and recognizer is not None:
            raise OptionError("give either a recognizer, which labels every character, or a second_reader")
        if pure and method == "fused":
            raise OptionError(f"pure goes with a paper's method; choose one of {', '.join(METHODS[1:])}")
        tuning = Tuning(**EFFORTS[effort] | ({} if second_reader is None else SECOND_READER_CHANGES))
        toolkit = Toolkit(Library(model), charset, bool(language_prior), bool(flatten_light), tuning)
        toolkit.languages, toolkit.pure, toolkit.threads = checked_languages(languages), bool(pure), int(threads)
        words = None
        if recognizer is not None:
            from camocr.recognize.protocol import check_recognizer

            check_recognizer(recognizer, charset)
            toolkit.charset = None  # it restricts the recognizer's classes, which the model need not know
        if method == "fused" or recognizer is not None:
            toolkit.cjk_options, toolkit.languages, toolkit.charset = divided(
                toolkit.library, toolkit.languages, toolkit.charset
            )
        elif named := sorted({*WRITINGS.values()} & {*(toolkit.languages or ())}):
            raise OptionError(f"the method {method} does not read {named[0]}; leave out the method")
        if pure:
            cast(PaperMethod, load_method(method)).own_labels(toolkit)  # so that a bad charset or model is refused now
        elif toolkit.charset is not None or model is not None or languages is not None:
            _ = toolkit.networks, toolkit.text_filter, toolkit.settler, toolkit.glyph_networks, toolkit.crop_models
            _ = toolkit.sieve, toolkit.chain_filter, toolkit.seed_filter, toolkit.word_filter
            _ = toolkit.rule_network(), toolkit.unread_network()
        if lexicon is not None:
            from camocr.recognize.lexicon import Lexicon

            words = Lexicon(lexicon, charset)
        loading = Loading(
            int(max_pixels), channel_order == "bgr", None if dpi is None else number(dpi, "dpi", 1, 10_000)
        )
        timeout = None if timeout is None else number(timeout, "timeout", 1e-6)
        if second_reader is not None and not callable(second_reader):
            raise InputTypeError(f"second_reader must be a function, not {type(second_reader).__name__}")
        toolkit.keeps_hunches = second_reader is not None
        self.__setstate__(
            {
                "_method_name": method,
                "_toolkit": toolkit,
                "_lexicon": words,
                "_recognizer": recognizer,
                "_charset": charset,
                "_loading": loading,
                "_timeout": timeout,
                "_second_reader": second_reader,
                "_ask_below": number(ask_below, "ask_below", 0, 1),
            }
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_method"}  # a module does not pickle

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _method=load_method(state["_method_name"]))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Reader is immutable; make another with the options that you want")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __repr__(self) -> str:
        return f"Reader(method={self._method_name!r})"

    def _loading_of(self, crop: bool) -> Loading:
        limited = crop and self._method_name in CROP_METHODS
        return self._loading.within(LARGEST_WORD, self._method_name) if limited else self._loading

    def _page_loading(self, loading: Loading) -> Loading:
        """The default method needs a photograph's colours only to find text that brightness hides."""
        return loading._replace(grey_will_do=self._method_name == "fused" and self._second_reader is None)

    def _load(self, image: ImageLike, crop: bool = False) -> Pixels:
        return load_image(image, self._loading_of(crop))

    def _load_page(self, image: ImageLike) -> Pixels:
        return load_image(image, self._page_loading(self._loading))

    def _find(self, pixels: Pixels, crop: bool, recognise: bool) -> Records:
        with time_limit(self._timeout), one_crew(self._toolkit.threads):
            return self._records(pixels, crop, recognise)

    def _records(self, pixels: Pixels, crop: bool, recognise: bool) -> Records:
        if min(pixels.shape[:2]) < THINNEST:
            return Records.joined()
        find = self._method.line if crop else self._method.page
        records = find(pixels, self._toolkit, recognise and self._recognizer is None)
        if (not recognise or self._recognizer is not None) and np.count_nonzero(records.chars["code"]):
            records.clear_labels()
        check_time()
        if recognise and self._second_reader is not None:
            from camocr.methods.second_reading import read_again

            records.rate_words()
            records = read_again(
                records, pixels, crop, self._toolkit, self._second_reader, self._ask_below, self._allows
            )
        unread, records = records.unread, arrange(records, crop, pixels if recognise else None)
        if recognise and self._recognizer is not None:
            from camocr.recognize.steering import steer

            records = steer(records, self._recognizer, self._charset)
        if recognise and self._lexicon is not None:
            records = self._lexicon.corrected(records)
        records.rate_words()
        records.unread = unread
        return records

    def _allows(self, char: str) -> bool:
        """Whether the user's options let a second reader give this character."""
        languages = self._toolkit.languages
        foreign = languages is not None and char.isalpha() and char not in letters_of(languages)
        if foreign and not (self._toolkit.cjk_options.named and self._toolkit.cjk.allows(char)):
            return False
        return self._charset is None or char in distinct_characters(self._charset)

    def _line(self, pixels: Pixels, recognise: bool = True) -> Line:
        records = self._find(pixels, True, recognise)
        return Line(records, (pixels.shape[1], pixels.shape[0]), 0, len(records))

    def _page(self, pixels: Pixels, crop: bool = False, segment: bool = False, index: int | None = None) -> Page:
        """What `read`, `read_line`, `segment` or `segment_line` finds, as a page."""
        return Page(self._find(pixels, crop, not segment), (pixels.shape[1], pixels.shape[0]), index)

    def read(self, image: ImageLike) -> Page:
        """Read a whole photograph."""
        return self._page(self._load_page(image))

    def read_line(self, image: ImageLike) -> Line:
        """Read a crop of one character, word or line, at any angle."""
        return self._line(self._load(image, True))

    def read_pages(self, image: ImageLike) -> Iterator[Page]:
        """Read every page or frame of a file, one at a time."""
        pages = load_pages(image, self._page_loading(self._loading))
        # Unlike a generator, a map can go on after one page has timed out.
        return map(lambda pixels, index: self._page(pixels, index=index), pages, itertools.count())

    def searchable_pdf(self, source: ImageLike) -> bytes:
        """One PDF with every page of an image file or a PDF, and invisible text over them. Needs the [pdf] extra."""
        from camocr.export.pdf import write_pdf

        with left_on_disk(source) as opened:
            frames = load_frames(opened, self._page_loading(self._loading))
            write_pdf(((self._page(frame.pixels), frame) for frame in frames), content := io.BytesIO())
        return content.getvalue()

    def read_many(
        self, images: Iterable[ImageLike], executor: Executor | None = None, ahead: int | None = None
    ) -> Iterator[Page]:
        """Read images in parallel and yield their pages in order, with at most `ahead` of them under way.

        The default is a thread for each core. The first bad image raises its error when its turn comes.
        """
        from camocr.parallel import in_order

        if isinstance(images, str | bytes | os.PathLike) or (
            isinstance(images, np.ndarray) and images.shape[2:] in ((3,), (4,), ())
        ):
            raise InputTypeError("read_many takes several images; pass a list, or call read")
        return in_order(self.read, images, executor, ahead, partial(snapshot, loading=self._loading))

    def segment(self, image: ImageLike) -> Page:
        """Find a photograph's lines, words and characters, in any script. Every text is empty."""
        return self._page(self._load_page(image), segment=True)

    def segment_line(self, image: ImageLike) -> Line:
        """Find the characters of a crop, in any script. Every text is empty."""
        return self._line(self._load(image, True), False)

    def align(self, image: ImageLike, text: str) -> Line:
        """Find exactly the characters of `text` in a crop. Their confidence says how well they fit."""
        from camocr.methods.aligning import align_crop, rated
        from camocr.methods.aligning.text import prepared_texts

        pixels = self._load(image)
        with time_limit(self._timeout):
            texts = prepared_texts(text, self._toolkit, math.hypot(*pixels.shape[:2]))
            records = rated(align_crop(pixels, texts, self._toolkit))
        return Line(records, (pixels.shape[1], pixels.shape[0]), 0, len(records))

    def align_lines(self, image: ImageLike, lines: Iterable[tuple[ArrayLike, str]]) -> Page:
        """The same for another engine's (quad, text) of each line of a photograph. The lines keep their order."""
        from camocr.methods.aligning import align_quads, rated

        pixels = self._load(image)
        with time_limit(self._timeout):
            records = rated(align_quads(pixels, lines, self._toolkit))
        return Page(records, (pixels.shape[1], pixels.shape[0]))

    def rectify(self, image: ImageLike, crop: bool = False) -> Prepared:
        """The image of `prepare`, or with `crop` of `prepare_line`, with the way back to the photograph."""
        from camocr.layout.rectify import rectify

        pixels = self._load(image, crop)
        # Reading, smc leaves out the pieces that its own network cannot read, which another engine may.
        return rectify(self._find(pixels, crop, not (crop and self._method_name == "smc")), pixels)

    def prepare(self, image: ImageLike) -> Pixels:
        """The photograph's text, upright, flat and dark on white, for another OCR engine."""
        return self.rectify(image).image

    def prepare_line(self, image: ImageLike) -> Pixels:
        """A crop's text, upright, flat and dark on white, for another OCR engine."""
        return self.rectify(image, True).image

    def binarize(self, image: ImageLike) -> NDArray[np.bool_]:
        """True on ink, in the size of the image."""
        return self._method.ink(self._load(image, self._method_name == "smc"), self._toolkit)
