"""The settled options and the models that a method works with. Models are loaded when first needed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.blobs import BLOB_FEATURES
from camocr._ext.lines.features import WINDOW_SIZE
from camocr._ext.lines.outputs import IDEOGRAPH_OUTPUTS
from camocr._ext.read.recognition import Networks
from camocr.lazy import lazy
from camocr.methods.tuning import Tuning
from camocr.models.library import Library
from camocr.models.store import Arrays
from camocr.recognize.networks import allowed_characters, build_networks

Built = TypeVar("Built")


@dataclass
class Toolkit:
    library: Library = field(default_factory=Library)
    charset: str | None = None
    language_prior: bool = True
    flatten_light: bool = True
    tuning: Tuning = field(default_factory=Tuning)
    _built: dict[str, Any] = field(default_factory=dict, init=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Toolkit, (self.library, self.charset, self.language_prior, self.flatten_light, self.tuning)

    @lazy
    def networks(self) -> Networks:
        return build_networks(self.library, self.charset, self.language_prior, vars(self.tuning))

    @lazy
    def classes(self) -> dict[str, int]:
        """The class of each character that may be read."""
        alphabet = "".join(map(chr, self.networks.codes))
        return {
            char: k
            for k, (char, ok) in enumerate(zip(alphabet, allowed_characters(self.charset, alphabet), strict=True))
            if ok
        }

    @lazy
    def text_filter(self) -> Mlp:
        return self.library.network("text_filter", BLOB_FEATURES, 1)

    @lazy
    def blind_networks(self) -> Networks:
        """For segmenting alone: a shape that is no known character is still a character."""
        return build_networks(self.library, None, False, vars(self.tuning), True)

    @lazy
    def ideograph_finder(self) -> Mlp:
        return self.library.network("ideographs", WINDOW_SIZE, IDEOGRAPH_OUTPUTS)

    def model(self, name: str, builder: Callable[[Arrays], Built]) -> Built:
        """A model that only one method uses."""
        if name not in self._built:
            self._built[name] = self.library.build(name, builder)
        return self._built[name]
