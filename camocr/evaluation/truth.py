"""Reads truth.jsonl, which docs/evaluation.md describes."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr.errors import FormatError
from camocr.files import read_lines


class Region(NamedTuple):
    text: str
    quad: NDArray[Any]


class TrueChar(NamedTuple):
    text: str
    box: NDArray[Any]
    ligature: str | None


@dataclass(frozen=True)
class Truth:
    image: Path
    text: str | None = None
    cells: NDArray[Any] | None = None
    regions: list[Region] | None = None
    chars: list[TrueChar] | None = None
    cells_text: list[list[str]] | None = None
    mask: Path | None = None
    crop: bool = False


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"a text is a string in quotes, not {value!r}")
    return unicodedata.normalize("NFC", value)


def _numbers(value: Any, name: str, *shape: int) -> NDArray[Any]:
    array = np.array(value, float)
    if array.shape != shape or not np.isfinite(array).all():
        raise ValueError(f"a {name} is {' by '.join(map(str, shape))} finite numbers")
    return array


def _table(rows: Any) -> list[list[str]]:
    if not all(isinstance(row, list) and len(row) == len(rows[0]) for row in rows):
        raise ValueError("cells_text is a list of equally long lists of texts")
    return [list(map(_text, row)) for row in rows]


def _parse(row: Any, folder: Path) -> Truth:
    if not isinstance(row, dict):
        raise ValueError("each line is one JSON object")
    parsers: dict[str, Callable[[Any], Any]] = {
        "text": _text,
        "cells": lambda cells: np.array([_numbers(cell, "cell", 4, 2) for cell in cells]).reshape(-1, 4, 2),
        "regions": lambda rows: [Region(_text(r["text"]), _numbers(r["quad"], "quad", 4, 2)) for r in rows],
        "chars": lambda rows: [
            TrueChar(
                _text(r["text"]),
                _numbers(r["box"], "box", 4),
                None if r.get("ligature") is None else str(r["ligature"]),
            )
            for r in rows
        ],
        "cells_text": _table,
        "mask": lambda name: folder / name.replace("\\", "/"),
    }
    fields: dict[str, Any] = {name: parse(row[name]) for name, parse in parsers.items() if row.get(name) is not None}
    if not fields:
        raise ValueError(f"it has none of {', '.join(parsers)}")
    one_word = len(fields.get("text", "").split()) == 1 and not {"regions", "chars", "cells_text"} & set(fields)
    return Truth(
        folder / row["image"].replace("\\", "/"), **fields, crop=bool(row.get("crop", "cells" in fields or one_word))
    )


def load_truth(folder: Path) -> list[Truth]:
    """`folder` holds truth.jsonl, or is such a file itself."""
    path, truths = folder if folder.is_file() else folder / "truth.jsonl", []
    for number, line in read_lines(path):
        try:
            truths.append(_parse(json.loads(line), path.parent))
        except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
            reason = f"it has no {error}" if isinstance(error, KeyError) else getattr(error, "msg", error)
            raise FormatError(f"{path}, line {number}: {reason}") from None
    if not truths:
        raise FormatError(f"{path} lists no images")
    return truths
