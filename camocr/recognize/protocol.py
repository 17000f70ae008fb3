"""What another engine's classifier must offer to label characters and steer the cuts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr.errors import InputTypeError, OptionError


class Recognizer(Protocol):
    """Rates a batch of character images."""

    @property
    def classes(self) -> Sequence[str]:
        """One character each. An empty string may stand for "not a character"."""

    def __call__(self, images: NDArray[np.uint8], /) -> ArrayLike:
        """Probabilities of shape (n, classes) for images of shape (n, 32, 32), as `character_images` makes them."""


class SklearnRecognizer:
    """Wraps a scikit-learn classifier that was fitted on `images.reshape(len(images), -1) / 255`."""

    def __init__(self, estimator: Any) -> None:
        if not hasattr(estimator, "classes_"):
            raise InputTypeError("SklearnRecognizer takes a fitted classifier; call its fit method first")
        self.estimator = estimator
        self.classes = [str(label) for label in estimator.classes_]

    def __call__(self, images: NDArray[np.uint8], /) -> ArrayLike:
        rows = images.reshape(len(images), -1) / 255
        if hasattr(self.estimator, "predict_proba"):
            return self.estimator.predict_proba(rows)
        if hasattr(self.estimator, "decision_function"):
            margins = self.estimator.decision_function(rows)
            margins = np.column_stack([-margins, margins]) if margins.ndim == 1 else margins
            if margins.shape[1] == len(self.classes):  # one against one gives more
                odds = np.exp(3 * (margins - margins.max(1, keepdims=True)))
                return odds / odds.sum(1, keepdims=True)
        return self.estimator.predict(rows)[:, None] == self.estimator.classes_


def check_recognizer(recognizer: Any, charset: str | None) -> None:
    if not callable(recognizer) or not hasattr(recognizer, "classes"):
        raise InputTypeError("a recognizer is callable and has classes; wrap a classifier in camocr.SklearnRecognizer")
    for label in recognizer.classes:
        if not isinstance(label, str) or len(label) > 1 or not label.isprintable() or label.isspace():
            raise OptionError(f"the recognizer has the class {label!r}; each must be one visible character, or ''")
    if not any(recognizer.classes):
        raise OptionError("the recognizer has no classes")
    from camocr.recognize.networks import allowed_characters

    allowed_characters(charset, "".join(recognizer.classes))
