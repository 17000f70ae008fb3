"""The measures of docs/evaluation.md. Each is a ratio whose two parts add up over images."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr.alphabet import PLAIN_MARKS
from camocr.evaluation.truth import Region, TrueChar
from camocr.result import Char, Table

Ratios = dict[str, tuple[float, float]]

PADDING, LEAST_OVERLAP = 2, 0.6
CUT_SLACK = 0.15  # of a mean character width
_PLAIN = PLAIN_MARKS | {ord("–"): "-", ord("—"): " - "}
_LEADER = re.compile(r"([._] ?){4,}")


def edit_distance(first: str, second: str, substitution: int = 1) -> int:
    codes, steps = np.array([ord(char) for char in second], int), np.arange(len(second) + 1)
    row = steps
    for char in first:
        row = np.append(row[0] + 1, np.minimum(row[1:] + 1, row[:-1] + substitution * (codes != ord(char))))
        row = np.minimum.accumulate(row - steps) + steps
    return int(row[-1])


def word_ratios(truth: str, found: str) -> Ratios:
    """Whole words with their case and punctuation, in any order."""
    wanted, given = (
        Counter(_LEADER.sub(" ", unicodedata.normalize("NFKC", text).translate(_PLAIN)).split())
        for text in (truth, found)
    )
    return {"word_f": (2 * (wanted & given).total(), wanted.total() + given.total())}


def text_ratios(truth: str, found: str, crop: bool) -> Ratios:
    if not crop:
        truth, found = " ".join(truth.split()), " ".join(found.split())
        return {"cer": (edit_distance(truth, found), len(truth))}
    truth, found = ("".join(filter(str.isalnum, text.lower())) for text in (truth, found))
    return {"word_acc": (truth == found, 1), "cer": (edit_distance(truth, found), len(truth))} if truth else {}


def _neighbours(rows: Sequence[Sequence[str]]) -> Counter[tuple[int, str, str]]:
    """Each cell's text with that of the next filled cell to its right, and with the next below it."""
    plain = [tuple("".join(unicodedata.normalize("NFKC", t).translate(_PLAIN).split()) for t in row) for row in rows]
    ways = enumerate([plain, list(zip(*plain, strict=True))])
    return Counter((way, *pair) for way, lines in ways for line in lines for pair in pairwise(filter(None, line)))


def table_ratios(truth: Sequence[Sequence[str]], tables: Sequence[Table]) -> Ratios:
    wanted, given = _neighbours(truth), Counter(pair for one in tables for pair in _neighbours(one.rows).elements())
    return {"cell_f": (2 * (wanted & given).total(), wanted.total() + given.total())}


def _gaps(quads: NDArray[Any], direction: NDArray[Any]) -> NDArray[Any]:
    """From each character's end to the next one's start, both taken half way up."""
    extents = np.sort(quads @ direction, axis=1).reshape(-1, 2, 2).mean(2)
    extents = extents[np.argsort(extents.sum(1), kind="stable")]
    return np.sort(np.column_stack([extents[:-1, 1], extents[1:, 0]]), axis=1)


def cut_ratios(cells: NDArray[Any], chars: Sequence[Char]) -> Ratios:
    if len(cells) < 2 or not (direction := (cells[-1] - cells[0]).mean(0)).any():
        return {}
    direction = direction / np.hypot(*direction)
    slack, gaps = CUT_SLACK * np.ptp(cells @ direction) / len(cells), _gaps(cells, direction)
    cuts = _gaps(np.array([char.quad for char in chars], float).reshape(-1, 4, 2), direction).mean(1)
    unused = np.ones(len(cuts), bool)
    for start, stop in gaps:
        unused[np.flatnonzero(unused & (cuts >= start - slack) & (cuts <= stop + slack))[:1]] = False
    return {"cut_f": (2 * int((~unused).sum()), len(gaps) + len(cuts))}


def _depths(points: NDArray[Any], quad: NDArray[Any]) -> NDArray[Any]:
    """How far inside a convex quad each point lies; negative outside it."""
    sides = np.diff(quad, axis=0, append=quad[:1])
    normals = sides[:, ::-1] * (-1, 1) / (np.hypot(*sides.T)[:, None] + 1e-9)
    distances = ((points[:, None] - quad) * normals).sum(2)
    return np.maximum(distances.min(1), -distances.max(1))


def region_ratios(regions: Sequence[Region], chars: Sequence[Char]) -> Ratios:
    """A region without text is one to ignore."""
    centres = np.array([char.quad.mean(0) for char in chars]).reshape(-1, 2)
    homes = np.array([np.full(len(chars), -1e-12), *(_depths(centres, region.quad) for region in regions)]).argmax(0)
    right, total = 0, int((homes == 0).sum())
    for number, region in enumerate(regions, 1):
        if truth := "".join(region.text.lower().split()):
            found = "".join(chars[k].text for k in np.flatnonzero(homes == number).tolist()).lower()
            total += len(truth) + len(found)
            right += len(truth) + len(found) - edit_distance(truth, found, 2)
    return {"text_f": (right, total)}


def match_boxes(truths: NDArray[Any], boxes: NDArray[Any]) -> list[int | None]:
    """For each true box, the unused box that overlaps it most, if by enough."""
    grown = np.array([-PADDING, -PADDING, PADDING, PADDING])
    boxes, matches = boxes.reshape(-1, 4) + grown, []
    areas, unused = (boxes[:, 2:] - boxes[:, :2]).prod(1), np.ones(len(boxes), bool)
    for truth in truths.reshape(-1, 4) + grown:
        common = np.maximum(np.minimum(boxes[:, 2:], truth[2:]) - np.maximum(boxes[:, :2], truth[:2]), 0).prod(1)
        overlaps = np.where(unused, common / np.maximum(areas + (truth[2:] - truth[:2]).prod() - common, 1e-9), 0)
        matches.append(int(overlaps.argmax()) if overlaps.max(initial=0) >= LEAST_OVERLAP else None)
        if matches[-1] is not None:
            unused[matches[-1]] = False
    return matches


def box_ratios(truths: Sequence[TrueChar], chars: Sequence[Char]) -> Ratios:
    matches = match_boxes(np.array([truth.box for truth in truths]), np.array([char.box for char in chars]))
    pairs = list(zip(truths, matches, strict=True))
    groups = {truth.ligature for truth in truths} - {None}
    spoilt = {truth.ligature for truth, match in pairs if match is None}
    return {
        "box_f": (2 * sum(match is not None for match in matches), len(truths) + len(chars)),
        "char_acc": (sum(match is not None and chars[match].text == truth.text for truth, match in pairs), len(truths)),
        "ligature_acc": (len(groups - spoilt), len(groups)),
    }


def mask_ratios(truth: NDArray[np.bool_], ink: NDArray[np.bool_]) -> Ratios:
    total = np.count_nonzero(truth) + np.count_nonzero(ink)
    return {"mask_f": (2 * np.count_nonzero(truth & ink) / total if total else 1, 1)}
