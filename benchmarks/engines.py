"""camocr and its peers, each on one thread, as functions from RGB pixels to text."""

import io
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import camocr


def _camocr(crop, effort="normal"):
    reader = camocr.Reader(effort=effort)
    read = reader.read_line if crop else reader.read
    return lambda image: read(image).text


def _tesseract(crop):
    from tesserocr import PyTessBaseAPI

    if (data := next(Path("/usr/share/tesseract-ocr").glob("*/tessdata"), None)) is None:
        pytest.skip("needs Debian's tesseract-ocr-eng")
    api = PyTessBaseAPI(path=str(data), psm=7 if crop else 3)

    def read(image):
        grey = Image.fromarray(image).convert("L")  # which it reads better and faster than colour
        api.SetImageBytes(grey.tobytes(), *grey.size, 1, grey.width)
        return api.GetUTF8Text()

    return read


def _small(crop):
    from rapidocr import RapidOCR

    threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    rapid = RapidOCR(params={"Global.log_level": "critical", **threads})

    def read(image):
        bgr = np.ascontiguousarray(image[..., ::-1]) if image.ndim == 3 else image
        return "\n".join(getattr(rapid(bgr, use_det=not crop, use_cls=not crop, use_rec=True), "txts", None) or ())

    return read


def _tiny(crop):
    """It takes only files, so it gets the cheapest kind, and it always looks for lines first."""
    from faster_paddle import OcrEngine

    paddle = OcrEngine(model_size="tiny", threads=1)

    def read(image):
        Image.fromarray(image).save(file := io.BytesIO(), "BMP")
        return paddle.ocr(file.getvalue())["text"]

    return read


_MAKERS = {
    "camocr": _camocr,
    "camocr, fast": partial(_camocr, effort="fast"),
    "camocr, best": partial(_camocr, effort="best"),
    "Tesseract": _tesseract,
    "PP-OCRv6 tiny": _tiny,
    "PP-OCRv6 small": _small,
}


def engine_names(crop):
    return [name for name in _MAKERS if not (crop and _MAKERS[name] is _tiny)]


@cache
def engine(name, crop):
    return _MAKERS[name](crop)
