"""Adapters that make RapidOCR or Tesseract a Reader's `second_reader`. They download nothing, and they pickle."""

from __future__ import annotations

import importlib
import os
import threading
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from camocr.errors import MissingDependencyError
from camocr.loading.pixels import Pixels

__all__ = ["RapidOcr", "Tesseract"]

TESSDATA_PLACES = (
    "usr/share/tesseract-ocr/*/tessdata",
    "usr/share/tessdata",
    "usr/local/share/tessdata",
    "opt/homebrew/share/tessdata",
)
TESSERACT_LANGUAGES = {
    "be": "bel", "bg": "bul", "bs": "bos", "ca": "cat", "cs": "ces", "da": "dan", "de": "deu", "el": "ell",
    "en": "eng", "es": "spa", "et": "est", "fi": "fin", "fr": "fra", "hr": "hrv", "hu": "hun", "is": "isl",
    "it": "ita", "lt": "lit", "lv": "lav", "nl": "nld", "no": "nor", "pl": "pol", "pt": "por", "ro": "ron",
    "ru": "rus", "sk": "slk", "sl": "slv", "sq": "sqi", "sr": "srp", "sv": "swe", "tr": "tur", "uk": "ukr",
    "vi": "vie", "ja": "jpn", "ko": "kor", "zh": "chi_sim+chi_tra",
}  # fmt: skip
LONGEST_STRIP = 200  # heights; RapidOCR's memory grows with the square of this


class _Adapter:
    """Each thread gets an engine of its own, since neither is safe to share."""

    def __init__(self, *arguments: Any) -> None:
        self._arguments, self._local = arguments, threading.local()
        self._engine()  # so that what is missing is reported now

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments

    def _module(self, name: str, extra: str) -> Any:
        try:
            return importlib.import_module(name)
        except ImportError:
            raise MissingDependencyError(
                f"this second reader needs {name}; run: pip install 'camocr[{extra}]'"
            ) from None

    def _start(self) -> Any:
        raise NotImplementedError

    def _engine(self) -> Any:
        if not hasattr(self._local, "engine"):
            self._local.engine = self._start()
        return self._local.engine


class RapidOcr(_Adapter):
    """The recogniser that RapidOCR 3 ships, on one thread. `params` are RapidOCR's own, and may name other models."""

    def __init__(self, params: dict[str, Any] | None = None) -> None:
        super().__init__(params)

    def _start(self) -> Any:
        self._module("onnxruntime", "rapidocr")
        threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
        # Its preprocessing is for pages: it shrinks a long strip until the text is lost.
        params = {"Global.log_level": "critical", "Global.use_preprocess_img": False, **threads}
        return self._module("rapidocr", "rapidocr").RapidOCR(params=params | (self._arguments[0] or {}))

    def _answer(self, crop: Pixels) -> tuple[str, float]:
        if crop.shape[1] > LONGEST_STRIP * len(crop):
            return "", 0.0
        found = self._engine()(np.ascontiguousarray(crop[..., ::-1]), use_det=False, use_cls=False, use_rec=True)
        return (found.txts[0], float(found.scores[0])) if getattr(found, "txts", None) else ("", 0.0)

    def __call__(self, crops: list[Pixels]) -> list[tuple[str, float]]:
        return [self._answer(crop) for crop in crops]


class Tesseract(_Adapter):
    """Tesseract through tesserocr, with the installed models of `language`, such as "eng+deu", in the folder `path`."""

    def __init__(self, language: str = "eng", path: str | None = None) -> None:
        super().__init__(language, path)

    def _start(self) -> Any:
        tesserocr, (language, path) = self._module("tesserocr", "tesseract"), self._arguments
        found = (str(folder) for place in TESSDATA_PLACES for folder in sorted(Path("/").glob(place), reverse=True))
        path = path or os.environ.get("TESSDATA_PREFIX") or next(found, ".")
        wanted = [name for name in language.split("+") if not name.startswith("~")]  # a tilde leaves one out
        try:
            engine = tesserocr.PyTessBaseAPI(path=path, lang=language, psm=tesserocr.PSM.SINGLE_LINE)
            missing = [name for name in wanted if name not in engine.GetLoadedLanguages()]
        except RuntimeError:
            missing = [language]
        if missing:  # it goes on without them as long as one loads
            raise MissingDependencyError(
                f"Tesseract has no model for {'+'.join(missing)!r} in {path}; install one, or set TESSDATA_PREFIX"
            )
        return engine

    def __call__(self, crops: list[Pixels]) -> list[tuple[str, float]]:
        engine, answers = self._engine(), []
        for crop in crops:
            grey = Image.fromarray(crop).convert("L")
            engine.SetImageBytes(grey.tobytes(), grey.width, grey.height, 1, grey.width)
            answers.append((engine.GetUTF8Text().strip(), min(max(engine.MeanTextConf(), 0), 100) / 100))
        return answers
