"""Reading one file as a job that can run on a thread or on another machine."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from camocr.errors import CamocrError
from camocr.export import export
from camocr.loading.image import load_pages
from camocr.loading.pixels import Pixels
from camocr.reader import Reader
from camocr.result import Page


class Task(NamedTuple):
    name: str
    content: bytes | CamocrError  # the file itself, so that a worker needs no shared disk


class Outcome(NamedTuple):
    documents: list[str]
    error: str = ""


@dataclass(frozen=True)
class Job:
    reader: Reader
    format: str
    crop: bool
    segment: bool
    max_pixels: int

    def images(self, task: Task) -> Iterator[Pixels]:
        if isinstance(task.content, CamocrError):
            raise task.content
        return load_pages(task.content, self.max_pixels, name="standard input" if task.name == "-" else task.name)

    def page(self, image: Pixels) -> Page:
        return self.reader._page(image, self.crop, self.segment)

    def documents(self, pages: list[Page], name: str) -> list[str]:
        """One for the file, but in PAGE one for each page."""
        groups = [[page] for page in pages] if self.format == "page" else [pages]
        return [export(group, self.format, name) for group in groups]

    def __call__(self, task: Task) -> Outcome:
        try:
            return Outcome(self.documents(list(map(self.page, self.images(task))), task.name))
        except CamocrError as error:
            named = task.name in str(error) or task.name == "-"
            return Outcome([], str(error) if named else f"{task.name}: {error}")
        except MemoryError:
            return Outcome([], f"{task.name}: out of memory; reduce the image or --jobs")


def result_path(folder: Path, name: Path, ending: str, page: int = 0) -> Path:
    return folder / f"{name}{f'.{page + 1}' if page else ''}{ending}"
