"""EXIF's eight orientations."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from numpy.typing import NDArray

from camocr.loading.exif import exif_numbers


class Orientation(NamedTuple):
    """The stored pixels are shown with their axes swapped if need be, and then flipped."""

    swaps: bool
    flips_x: bool
    flips_y: bool

    def _flipped(self, array: NDArray[Any]) -> NDArray[Any]:
        return array[:: 1 - 2 * self.flips_y, :: 1 - 2 * self.flips_x]

    def shown(self, stored: NDArray[Any]) -> NDArray[Any]:
        return self._flipped(stored.swapaxes(0, 1) if self.swaps else stored)

    def stored(self, shown: NDArray[Any]) -> NDArray[Any]:
        return self._flipped(shown).swapaxes(0, 1) if self.swaps else self._flipped(shown)


ORIENTATIONS = {
    1: Orientation(False, False, False),
    2: Orientation(False, True, False),
    3: Orientation(False, True, True),
    4: Orientation(False, False, True),
    5: Orientation(True, False, False),
    6: Orientation(True, True, False),
    7: Orientation(True, True, True),
    8: Orientation(True, False, True),
}

ORIENTATION_TAG = 274
_IN_XMP = re.compile(rb'tiff:Orientation(?:="|>)([1-8])')


def known_orientation(value: Any) -> int:
    """A viewer shows a picture with a bad tag as it is stored."""
    return int(value) if isinstance(value, int) and value in ORIENTATIONS else 1


def orientation_in(info: Mapping[Any, Any]) -> int:
    """From the EXIF or else the XMP in a Pillow image's `info`."""
    if (found := exif_numbers(info, [ORIENTATION_TAG]).get(ORIENTATION_TAG)) is not None:
        return known_orientation(found)
    xmp = info.get("xmp") or info.get("XML:com.adobe.xmp") or b""
    match = _IN_XMP.search(xmp.encode("utf-8", "replace") if isinstance(xmp, str) else xmp)
    return int(match[1]) if match else 1
