"""Reads the dim windows and the reliefs of a photograph under another light, where its own showed no sure word."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from camocr._ext.ink.relighting import relit
from camocr._ext.lines.shapes import MIDDLE
from camocr._ext.read.regions import Regions
from camocr.deadline import check_time
from camocr.layout.tracks import Axis
from camocr.loading.pixels import Pixels
from camocr.methods.fused.finding import Ink
from camocr.methods.toolkit import Toolkit
from camocr.records import Points, Records


def _inside(points: Points, bar: Axis) -> NDArray[np.bool_]:
    offsets = (points[:, 0] - bar.x + 1j * (points[:, 1] - bar.y)) * np.exp(-1j * bar.angle)
    return (2 * np.abs(offsets.real) < bar.length) & (2 * np.abs(offsets.imag) < bar.thickness)


def _enlarged(pixels: Pixels, step: int, width: int, height: int) -> Pixels:
    part = 0, 0, width / step, height / step
    return np.asarray(Image.fromarray(pixels).resize((width, height), Image.Resampling.BILINEAR, part))


def _doubtful_bars(ink: Ink, records: Records, toolkit: Toolkit) -> Iterator[tuple[Axis, bool]]:
    """Each with whether it is a window."""
    regions = Regions(ink.pyramid, records.chars, toolkit.tuning.doubtful_word)
    yield from ((Axis(*bar), True) for bar in regions.windows())
    if ink.ranges is not None:
        yield from ((Axis(*bar), False) for bar in regions.reliefs(ink.ranges))


def with_closer_looks(records: Records, ink: Ink, toolkit: Toolkit, read: Callable[[Pixels], Records]) -> Records:
    """What `read` finds in a relit bar replaces what stood there, if more of it is likely right."""
    for bar, window in _doubtful_bars(ink, records, toolkit):
        check_time()
        if (shown := relit(ink.pyramid.grey, tuple(bar), window)) is None:
            continue
        pixels, step, (left, top, right, bottom) = shown
        if not len(found := read(pixels)):  # most bars are blank, and a large one is slow to read
            continue
        if step > 1:
            found = read(_enlarged(pixels, step, right - left, bottom - top))
        there = _inside(records.chars["frame"][:, MIDDLE], bar)
        if found.chars["probability"].sum() > records.chars["probability"][there].sum():
            records = Records.joined([records.kept(~there), found.shifted(left, top)])
    return records
