"""Searchable PDF: a user's own PDF, or pages that are pictures, with the words laid invisibly on their ink."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterable, Iterator
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from camocr.errors import ImageError, MissingDependencyError
from camocr.loading.frame import Frame, OpenPdf, PdfPage
from camocr.loading.orientation import ORIENTATIONS
from camocr.loading.pdf.entries import owner_of
from camocr.loading.pdf.opening import matrix_of, opened
from camocr.loading.pdf.own_text import own_text
from camocr.loading.pdf.scans import POINTS
from camocr.loading.resolution import USUAL_DPI, Resolution
from camocr.version import __version__

if TYPE_CHECKING:
    from camocr.result import Page

try:
    from pikepdf import Array, Dictionary, Name, PikepdfError

    from camocr.export.pdf.file import PdfFile
    from camocr.export.pdf.font import InvisibleFont
    from camocr.export.pdf.pictures import add_picture
    from camocr.export.pdf.text_layer import new_words, text_commands, transforming
except ImportError:
    raise MissingDependencyError("writing a PDF needs more packages; run: pip install 'camocr[pdf]'") from None

LONGEST_SIDE = 14_400  # points; viewers refuse more


class _Writer:
    def __init__(self, output: IO[bytes], original: OpenPdf | None) -> None:
        self._file = PdfFile(output, original)
        self._font: InvisibleFont | None = None
        if original is None:
            self._file.document.docinfo.Producer = f"camocr {__version__}"
            return
        with opened(original) as document:
            if len(document) != len(self._file.pages):
                raise ValueError("the number of its pages is unclear")

    @property
    def font(self) -> InvisibleFont:
        """A file that gains no text gains no font."""
        self._font = self._font or InvisibleFont(self._file)
        return self._font

    def add_picture_page(self, page: Page, frame: Frame) -> None:
        (width, height), (picture, orientation) = page.size, add_picture(self._file, frame)
        scales = POINTS / np.array(frame.resolution or Resolution(USUAL_DPI, USUAL_DPI))
        across, down = scales * min(LONGEST_SIDE / max(scales * page.size), 1)
        to_page = matrix_of(across, 0, 0, -down, 0, down * height)
        shown = np.array([[[0, 0], [width, 0]], [[0, height], [width, height]]])
        (top_left, _), (origin, bottom_right) = ORIENTATIONS[orientation].stored(shown)
        placing = transforming(matrix_of(*bottom_right - origin, *top_left - origin, *origin) @ to_page)
        commands = f"q {placing} /P Do Q\n" + text_commands(page, new_words(page, None), to_page, self.font, "/F")
        tree = self._file.document.Root.Pages
        sheet = Dictionary(
            Type=Name.Page, Parent=tree, MediaBox=[0, 0, float(across * width), float(down * height)],
            Resources=Dictionary(XObject=Dictionary(P=picture), Font=Dictionary(F=self.font.dictionary)),
            Contents=self._file.packed(commands.encode()),
        )  # fmt: skip
        tree.Kids.append(self._file.added(sheet))
        tree.Count = len(tree.Kids)

    def _font_name_on(self, sheet: Any) -> str:
        """The font joins the list that the page has, which other pages may share."""
        fonts = holder = owner_of(sheet, "/Resources")
        for key in ("/Resources", "/Font"):
            if not isinstance(fonts.get(key), Dictionary):
                fonts[key] = Dictionary()
                self._file.changed(holder)
            fonts = fonts[key]
            holder = fonts if fonts.is_indirect else holder
        own, names = self.font.dictionary, (f"/Invisible{number}" for number in itertools.count())
        name = next(name for name in names if fonts.get(name) is None or fonts[name].objgen == own.objgen)
        fonts[name] = own
        self._file.changed(holder)
        return name

    def add_text(self, page: Page, source: PdfPage) -> None:
        """It comes before the page's own content, which may leave any state behind."""
        own = own_text(source, page.size)
        if not any(lines := new_words(page, own)):
            return
        sheet = self._file.changed(self._file.pages[source.number])
        commands = text_commands(page, lines, own.to_page, self.font, self._font_name_on(sheet))
        content = sheet.get("/Contents")
        streams = list(content) if isinstance(content, Array) else [] if content is None else [content]
        sheet.Contents = [self._file.packed(commands.encode()), *streams]

    def finish(self) -> None:
        if self._font:
            self._font.finish()
        self._file.finish()


@contextlib.contextmanager
def _editing(original: OpenPdf | None) -> Iterator[None]:
    """PDFium shows some files whose objects are not what they should be."""
    try:
        yield
    except (AttributeError, KeyError, PikepdfError, RuntimeError, TypeError, ValueError) as error:
        if original is None or isinstance(error, ImageError):
            raise
        raise ImageError(f"{original.name} is a damaged PDF ({error}); mend it, for example with qpdf") from None


def write_pdf(results: Iterable[tuple[Page, Frame]], output: IO[bytes]) -> None:
    """The results are of one file, and each is let go before the next is taken."""
    writer = original = None
    for page, frame in results:
        original = frame.rendered_from.pdf if frame.rendered_from else None
        with _editing(original):
            writer = writer or _Writer(output, original)
            if frame.rendered_from:
                writer.add_text(page, frame.rendered_from)
            else:
                writer.add_picture_page(page, frame)
        del page, frame
    if writer:
        with _editing(original):
            writer.finish()
