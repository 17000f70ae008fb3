"""Reading one file as a job that can run on a thread or on another machine."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from camocr.errors import CamocrError
from camocr.export import export
from camocr.files import Content, access_error
from camocr.loading.frame import Frame, Loading
from camocr.loading.image import left_on_disk, load_frames
from camocr.reader import Reader
from camocr.result import Page

LARGEST_IN_MEMORY = 1 << 22  # bytes of a PDF that waits to be delivered


class Spool(tempfile.SpooledTemporaryFile[bytes]):
    """A result that may be large. It comes back from another machine as its bytes."""

    def __reduce__(self) -> tuple[Any, ...]:
        self.seek(0)
        return bytes, (self.read(),)

    def __del__(self) -> None:
        self.close()  # one that was sent, or never delivered


class Task(NamedTuple):
    name: str
    content: str | bytes | CamocrError  # its path, or the file itself for a worker that shares no disk


class Outcome(NamedTuple):
    documents: Sequence[Content]
    error: str = ""
    unread: int = 0  # places, on all its pages


def documents_of(
    results: Iterable[tuple[Page, Frame]], form: str, name: str, stored_pixels: bool = False
) -> Sequence[Content]:
    """One for the file, but in PAGE one for each page. Each frame is let go before the next is decoded."""
    if form == "pdf":
        from camocr.export.pdf import write_pdf

        try:
            write_pdf(results, spool := Spool(LARGEST_IN_MEMORY))
        except CamocrError:
            raise
        except OSError as error:
            raise access_error(f"a temporary file for {name}", error, "write") from None
        return [spool]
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

    def outcome(self, task: Task, show: Callable[[Page, Frame, int], None] | None = None) -> Outcome:
        """`show` is given each page with its number."""
        if isinstance(task.content, CamocrError):
            raise task.content
        unread = 0

        def results(frames: Iterable[Frame]) -> Iterator[tuple[Page, Frame]]:
            nonlocal unread
            for number, frame in enumerate(frames):
                page = self.reader._page(frame.pixels, self.crop, self.segment)
                unread += len(page.unread)
                if show:
                    show(page, frame, number)
                yield page, frame

        with left_on_disk(task.content) as source:
            frames = load_frames(source, self.loading, "standard input" if task.name == "-" else task.name)
            documents = documents_of(results(frames), self.format, task.name, self.stored_pixels)
        return Outcome(documents, unread=unread)

    def __call__(self, task: Task) -> Outcome:
        try:
            return self.outcome(task)
        except CamocrError as error:
            named = task.name in str(error) or task.name == "-"
            return Outcome([], str(error) if named else f"{task.name}: {error}")
        except MemoryError:
            return Outcome([], f"{task.name}: out of memory; reduce the image or --jobs")


def result_path(folder: Path, name: Path, ending: str, page: int = 0) -> Path:
    return folder / f"{name}{f'.{page + 1}' if page else ''}{ending}"
