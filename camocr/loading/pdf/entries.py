"""What PDFium does not tell of a page, read with pikepdf: the length of its unit, and the sizes of its masks."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any, BinaryIO, cast

from camocr.loading.frame import OpenPdf

Size = tuple[int, int]

LONGEST_UNIT = 75_000  # points; the limit in the format's notes


def parsed(pdf: OpenPdf) -> Any:
    """The file's objects as they are stored. Streams stay in the file."""
    import pikepdf

    return pikepdf.open(cast("BinaryIO", pdf.file), inherit_page_attributes=False)


def owner_of(page: Any, key: str) -> Any:
    """The page, or else the nearest node above it in the page tree that has the key."""
    node, seen = page, set()
    while hasattr(node, "keys") and node.objgen not in seen:
        if node.get(key) is not None:
            return node
        seen.add(node.objgen)
        node = node.get("/Parent")
    return page


class Entries:
    """Without pikepdf, or where it cannot read them, they have their defaults."""

    def __init__(self, pdf: OpenPdf) -> None:
        self._pages: list[Any] = []
        self._seen: set[Any] = set()
        self._masks: dict[Size, Size] = {}
        with contextlib.suppress(Exception):
            self._document = parsed(pdf)
            self._pages = [page.obj for page in self._document.pages]

    def unit(self, number: int) -> float:
        """In points."""
        with contextlib.suppress(Exception):
            if 0 < (unit := float(self._pages[number].get("/UserUnit", 1))) <= LONGEST_UNIT:
                return unit
        return 1

    def _pictures(self, holder: Any) -> Iterator[Any]:
        """Each only once, since all pages may share one list."""
        for thing in holder.get("/Resources", {}).get("/XObject", {}).values():
            if thing is not None and thing.objgen not in self._seen:
                self._seen.add(thing.objgen)
                yield from [thing] if thing.get("/Subtype") == "/Image" else self._pictures(thing)

    def mask_sizes(self, number: int) -> dict[Size, Size]:
        """By the size of their pictures. A compact scan has its letters in a fine mask over coarse colours."""
        with contextlib.suppress(Exception):
            for picture in self._pictures(owner_of(self._pages[number], "/Resources")):
                mask = picture.get("/SMask", picture.get("/Mask"))
                if hasattr(mask, "Width"):
                    self._masks[int(picture.Width), int(picture.Height)] = int(mask.Width), int(mask.Height)
        return self._masks
