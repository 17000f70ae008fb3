"""Reading one file as a job that can run on a thread or on another machine."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from camocr.errors import CamocrError
from camocr.export import export
from camocr.loading.frame import Frame, Loading
from camocr.loading.image import load_frames
from camocr.reader import Reader
from camocr.result import Page


class Task(NamedTuple):
    name: str
    content: bytes | CamocrError  # the file itself, so that a worker needs no shared disk


class Outcome(NamedTuple):
    documents: Sequence[str | bytes]
    error: str = ""
    unread: int = 0  # places, on all its pages


def documents_of(
    results: Iterable[tuple[Page, Frame]], form: str, name: str, stored_pixels: bool = False
) -> Sequence[str | bytes]:
    """One for the file, but in PAGE one for each page. Each frame is let go before the next is decoded."""
    if form == "pdf":
        from camocr.export.pdf import PdfWriter

        writer = PdfWriter()
        for page, frame in results:
            writer.add(page, frame)
        return [writer.finished()]
    pages = [page._turned_back(frame.orientation) if stored_pixels else page for page, frame in results]
    return [export(group, form, name) for group in ([[page] for page in pages] if form.startswith("page") else [pages])]


@dataclass(frozen=True)
class Job:
    reader: Reader
    format: str
    crop: bool
    segment: bool
    loading: Loading
    stored_pixels: bool = False

    def pages(self, task: Task) -> Iterator[tuple[Page, Frame]]:
        if isinstance(task.content, CamocrError):
            raise task.content
        for frame in load_frames(task.content, self.loading, "standard input" if task.name == "-" else task.name):
            yield self.reader._page(frame.pixels, self.crop, self.segment), frame

    def outcome(self, results: Iterable[tuple[Page, Frame]], name: str) -> Outcome:
        unread = 0

        def counted() -> Iterator[tuple[Page, Frame]]:
            nonlocal unread
            for page, frame in results:
                unread += len(page.unread)
                yield page, frame

        documents = documents_of(counted(), self.format, name, self.stored_pixels)
        return Outcome(documents, unread=unread)

    def __call__(self, task: Task) -> Outcome:
        try:
            return self.outcome(self.pages(task), task.name)
        except CamocrError as error:
            named = task.name in str(error) or task.name == "-"
            return Outcome([], str(error) if named else f"{task.name}: {error}")
        except MemoryError:
            return Outcome([], f"{task.name}: out of memory; reduce the image or --jobs")


def result_path(folder: Path, name: Path, ending: str, page: int = 0) -> Path:
    return folder / f"{name}{f'.{page + 1}' if page else ''}{ending}"
