"""Finds the scan of a plain colour JPEG and its tables, for a thumbnail that needs no decoder."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import NamedTuple

from camocr._ext.ink.thumbnail import thumbnail
from camocr.loading.pixels import Pixels

BASELINE, EXTENDED, HUFFMAN, SCAN, QUANTISERS, RESTART, ADOBE = 0xC0, 0xC1, 0xC4, 0xDA, 0xDB, 0xDD, 0xEE
LUMA_BLOCKS, ONE_BLOCK = (0x11, 0x12, 0x21, 0x22), 0x11  # across and down, in a unit
YCBCR = 1  # Adobe's transform


class Coding(NamedTuple):
    quantisers: bytes
    first: bytes  # the Huffman table of a block's first coefficient,
    others: bytes  # and of the rest


def _segments(content: bytes) -> Iterator[tuple[int, bytes, int]]:
    """Each one's marker, its body and where it ends, up to the header of the first scan."""
    place, marker = 2, 0
    while marker != SCAN and content[place] == 0xFF:
        marker, end = content[place + 1], place + 2 + int.from_bytes(content[place + 2 : place + 4])
        yield marker, content[place + 4 : end], end
        place = end


def _thumbnail(content: bytes) -> Pixels | None:
    quantisers: dict[int, bytes] = {}
    tables, frame, restart = {}, b"", 0
    for marker, body, end in _segments(content):
        if marker in (BASELINE, EXTENDED):
            frame = body
        elif marker == RESTART:
            restart = int.from_bytes(body[:2])
        elif marker == ADOBE and body.startswith(b"Adobe") and body[11] != YCBCR:
            return None
        elif marker == QUANTISERS:  # those of 16 bits get another number, and so are not found
            quantisers |= {body[k]: body[k + 1 : k + 65] for k in range(0, len(body), 65)}
        elif marker == HUFFMAN:
            while body:
                size = 17 + sum(body[1:17])
                tables[body[0]], body = body[1:size], body[size:]
        elif marker == SCAN:
            depth, height, width, count = struct.unpack_from(">BHHB", frame)
            names, blocks, numbers = frame[6::3], frame[7::3], frame[8::3]
            if (depth, count, body[0], body[1:7:2]) != (8, 3, 3, names) or names == b"RGB":
                return None
            if blocks[0] not in LUMA_BLOCKS or set(blocks[1:]) != {ONE_BLOCK}:
                return None
            codings = [
                Coding(quantisers[number], tables[own >> 4], tables[0x10 | own & 15])
                for number, own in zip(numbers, body[2:8:2], strict=True)
            ]
            return thumbnail(memoryview(content)[end:], width, height, *divmod(blocks[0], 16), restart, codings)
    return None


def quick_thumbnail(content: bytes) -> Pixels | None:
    """At an eighth of the size. None for a progressive, unusual or damaged file, which is the decoder's to judge."""
    try:
        return _thumbnail(content)
    except (LookupError, ValueError, struct.error):
        return None
