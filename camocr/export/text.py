"""Plain text, with a form feed between pages."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from camocr.result import Page


def document(pages: Sequence[Page], image_name: str = "") -> str:
    return "\f".join(text and text + "\n" for text in (page.text for page in pages))
