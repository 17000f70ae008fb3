"""The resolution that an image file states, where it can be believed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from camocr.loading.exif import exif_numbers
from camocr.loading.orientation import ORIENTATIONS

RESOLUTION_TAGS = X_TAG, Y_TAG, UNIT_TAG = 282, 283, 296
INCH, CENTIMETRE = 2, 3
UNITS_AN_INCH: dict[float, float] = {INCH: 1, CENTIMETRE: 2.54}
# Cameras write 72 and Windows 96, which would make a photograph a metre wide.
LEAST_DPI, MOST_DPI = 100, 100_000
USUAL_DPI = 300  # for a file that gives no scale
ROUNDING = 0.02  # a PNG stores whole pixels a metre, so its 100 dpi are 99.9998
MOST_STRETCH = 4.5  # of a pixel; a fax's are 1 by 2, or at most 1 by 4


class Resolution(NamedTuple):
    """In dots an inch."""

    across: float
    down: float


def _number(value: Any) -> float:
    try:
        number = value[0] / value[1] if isinstance(value, tuple) and len(value) == 2 else float(value)
    except (TypeError, ValueError, ZeroDivisionError):
        return 0
    return number if 0 < number < MOST_DPI else 0


def _believed(pair: Any, units_an_inch: float | None, orientation: int) -> Resolution | None:
    """Without a unit, the pair gives only the shape of a pixel."""
    if not isinstance(pair, tuple) or len(pair) != 2 or not (across := _number(pair[0])):
        return None
    down = _number(pair[1])
    sides = [across, down if 1 / MOST_STRETCH < down / across < MOST_STRETCH else across]
    scale = units_an_inch or 0
    if scale * max(sides) < LEAST_DPI - ROUNDING:
        if sides[0] == sides[1]:
            return None
        scale = USUAL_DPI / max(sides)
    dpis = [round(dpi) if abs(dpi - round(dpi)) < ROUNDING else dpi for dpi in (scale * side for side in sides)]
    return Resolution(*dpis[:: -1 if ORIENTATIONS[orientation].swaps else 1])


def tagged_resolution(tags: Mapping[int, Any], orientation: int) -> Resolution | None:
    """From the tags that TIFF and EXIF share."""
    unit = tags.get(UNIT_TAG) or INCH
    return _believed((tags.get(X_TAG), tags.get(Y_TAG)), UNITS_AN_INCH.get(_number(unit)), orientation)


def resolution_in(image: Any, orientation: int) -> Resolution | None:
    """Of the upright pixels of a Pillow image's current frame."""
    if image.format == "TIFF":  # its `info` keeps what an earlier page said
        return tagged_resolution(image.tag_v2, orientation)
    return (
        _believed(image.info.get("dpi"), 1, orientation)
        or tagged_resolution(exif_numbers(image.info, RESOLUTION_TAGS), orientation)
        or _believed(image.info.get("aspect") or image.info.get("jfif_density"), None, orientation)
    )
