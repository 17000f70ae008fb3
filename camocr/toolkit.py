"""The loaded models and settled options that a method works with."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from camocr._ext.blobs import BLOB_FEATURES
from camocr.models.library import Library
from camocr.models.store import Arrays
from camocr.recognize.networks import build_networks

Built = TypeVar("Built")


class Toolkit:
    def __init__(self, library: Library, charset: str | None = None, language_prior: bool = True) -> None:
        self.library, self.charset = library, charset
        self.networks = build_networks(library, charset, language_prior)
        self.text_filter = library.network("text_filter", BLOB_FEATURES, 1)
        self._built: dict[str, Any] = {}

    def model(self, name: str, builder: Callable[[Arrays], Built]) -> Built:
        """One method's own model, built when it is first needed. Threads that race build equal copies."""
        if name not in self._built:
            self._built[name] = self.library.build(name, builder)
        return self._built[name]
