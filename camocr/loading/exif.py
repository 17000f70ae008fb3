"""Single numbers from an EXIF block. Pillow's parser warns of damage anywhere in it, and only these entries matter."""

from __future__ import annotations

import contextlib
import struct
from collections.abc import Collection, Mapping
from typing import Any

SHORT, LONG, RATIONAL = 3, 4, 5
ENTRY_BYTES = 12


def _block(info: Mapping[Any, Any]) -> bytes:
    exif = info.get("exif")
    if exif is None and isinstance(profile := info.get("Raw profile type exif"), str):
        with contextlib.suppress(ValueError):
            exif = bytes.fromhex("".join(profile.split("\n")[3:]))
    if not isinstance(exif, bytes):
        return b""
    while exif.startswith(b"Exif\0\0"):
        exif = exif[6:]
    return exif


def exif_numbers(info: Mapping[Any, Any], tags: Collection[int]) -> dict[int, Any]:
    """Those of `tags` that a Pillow image's `info` has: each an integer, or a numerator and a denominator."""
    exif, found = _block(info), dict[int, Any]()
    order = ">" if exif.startswith(b"MM") else "<"
    with contextlib.suppress(struct.error):
        (start,) = struct.unpack_from(order + "I", exif, 4)
        for entry in range(*struct.unpack_from(order + "H", exif, start)):
            place = start + 2 + ENTRY_BYTES * entry
            tag, kind = struct.unpack_from(order + "HH", exif, place)
            if tag in tags:
                form = "I" if kind in (LONG, RATIONAL) else "H" if kind == SHORT else "B"
                (value,) = struct.unpack_from(order + form, exif, place + 8)
                found.setdefault(tag, struct.unpack_from(order + "II", exif, value) if kind == RATIONAL else value)
    return found
