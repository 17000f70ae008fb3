"""The records that pass between Python and these kernels."""

from __future__ import annotations

from typing import NamedTuple

from camocr._ext.lines.shapes import Track


class Followed(NamedTuple):
    track: Track
    upright: float  # the scout's log odds that it is the right way up
    polarity: float  # and that its polarity is right
