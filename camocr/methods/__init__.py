"""The reading methods. Each module has the functions of `Method`, and reads like its flow chart."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from camocr.errors import OptionError
from camocr.loading.pixels import Pixels
from camocr.methods.toolkit import Toolkit
from camocr.records import Records

if TYPE_CHECKING:
    from camocr.recognize.own_labels import OwnLabels

METHODS = ("fused", "typographic", "plsl", "smc")
CROP_METHODS = ("plsl", "smc")  # their papers start from a cropped word


class Method(Protocol):
    """Without `recognise`, only the geometry of the records counts, and it should hold for any script."""

    def page(self, pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records: ...

    def line(self, pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records: ...

    def ink(self, pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]: ...


class PaperMethod(Method, Protocol):
    def own_labels(self, toolkit: Toolkit) -> OwnLabels: ...


def load_method(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise OptionError(f"method is {name!r}; choose one of {', '.join(METHODS)}")
    return cast(Method, importlib.import_module(f"camocr.methods.{name}"))
