"""The method of Mancas-Thillou and Gosselin: colour clusters, log-Gabor segmentation and a network on probes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.pyramid import Pyramid
from camocr.detect.smc import Extraction, extract_text
from camocr.errors import ImageError
from camocr.knob import K
from camocr.layout.deskew import split_lines
from camocr.layout.flat import flatten_line
from camocr.layout.line_ink import LineInk, threshold_line
from camocr.methods.by_crops import read_by_crops
from camocr.pixels import Pixels
from camocr.recognize.labels import label_characters
from camocr.recognize.probe_network import ProbeNetwork, sites_of
from camocr.records import Records
from camocr.segment.by_recognition import CAP_ROWS, ROWS, Segmentation, segment_by_recognition
from camocr.toolkit import Toolkit

MOST_LINES = 200


class SmcLine(NamedTuple):
    ink: LineInk
    grey: Pixels  # level, like `ink.flat`
    segmentation: Segmentation


def drawn(extraction: Extraction) -> Pyramid:
    return Pyramid(~extraction.ink * np.uint8(255))


def level_lines(extraction: Extraction) -> list[tuple[LineInk, Pixels]]:
    """Each line's glyphs and greys, deskewed."""
    tracks = split_lines(extraction.ink)
    if len(tracks) > MOST_LINES:
        raise ImageError(f"the crop has over {MOST_LINES} lines, the limit of smc; pass it to read instead")
    mask, greys = drawn(extraction), Pyramid(extraction.grey)
    inks = [threshold_line(mask, track, CAP_ROWS, ROWS, 0.6, 128) for track in tracks]
    return [(ink, flatten_line(greys, ink.track, CAP_ROWS, 0.6, ROWS).grey) for ink in inks if len(ink.glyphs.boxes)]


def cut_lines(extraction: Extraction, toolkit: Toolkit) -> list[SmcLine]:
    reader = toolkit.model("smc", ProbeNetwork.from_arrays)
    return [SmcLine(ink, grey, segment_by_recognition(ink.glyphs, grey, reader)) for ink, grey in level_lines(extraction)]


def _characters(found: SmcLine, extraction: Extraction, toolkit: Toolkit, recognise: bool) -> Records:
    atoms, _, _, points, chances = found.segmentation
    records, kept = found.ink.records(drawn(extraction).grey, atoms, points)
    if not recognise:
        return records
    networks, chances = toolkit.networks, chances[kept]
    alphabet = "".join(map(chr, networks.codes))
    reader = toolkit.model("smc", ProbeNetwork.from_arrays)
    own = np.zeros((len(chances), len(alphabet)), np.float32)
    own[:, [alphabet.find(c) for c in reader.alphabet]] = chances[:, :-1]
    if K("SECOND", 0):
        sites = found.ink.rater(networks, Pyramid(extraction.grey))(atoms.between(points)[kept])
        own *= 1 - K("SECOND", 0)
        np.add.at(own, (np.arange(len(own))[:, None], sites["labels"]), K("SECOND", 0) * sites["chances"])
    real = own.sum(1) > K("REAL", 0.1)
    records, own = records.kept(real), own[real]
    label_characters(records.chars, sites_of(own), networks.language, networks.codes)
    return records


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    extraction = extract_text(pixels)
    return Records.joined([_characters(found, extraction, toolkit, recognise) for found in cut_lines(extraction, toolkit)])


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return read_by_crops(pixels, toolkit, recognise, line)


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    return extract_text(pixels).ink
