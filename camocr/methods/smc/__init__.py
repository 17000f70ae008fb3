"""The method of Mancas-Thillou and Gosselin: colour clusters, log-Gabor segmentation and a network on probes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.strip import resample
from camocr.deadline import check_time
from camocr.detect.smc import Extraction, extract_text
from camocr.errors import ImageError
from camocr.layout.deskew import split_lines
from camocr.loading.pixels import Pixels
from camocr.methods.by_crops import read_by_crops
from camocr.methods.line_ink import LevelLine, LineInk, level_line, line_ink
from camocr.methods.smc.by_recognition import SMC_CAP_ROWS, SMC_ROWS, Segmentation, segment_by_recognition
from camocr.methods.smc.probe_network import ProbeNetwork, sites_of
from camocr.methods.toolkit import Toolkit
from camocr.recognize.labels import favour_dots, label_characters
from camocr.records import Records

MOST_LINES = 200
FAINTEST = 0.15  # probability of being any character, below which a piece is clutter


class SmcLine(NamedTuple):
    ink: LineInk
    grey: Pixels  # level, like the ink
    segmentation: Segmentation


def _drawn(extraction: Extraction) -> Pixels:
    return ~extraction.ink * np.uint8(255)


def level_lines(extraction: Extraction) -> list[tuple[LineInk, Pixels]]:
    """Each line's glyphs and greys, deskewed."""
    tracks = split_lines(extraction.ink)
    if len(tracks) > MOST_LINES:
        raise ImageError(f"the crop has over {MOST_LINES} lines, the limit of smc; pass it to read instead")
    # Sampling repeats an image's border, so the ink gets a white one that shows on the pyramid's coarser levels too.
    (height, width), border = extraction.grey.shape, 2 + min(extraction.grey.shape) // 12
    padded, shift = (
        np.full((height + 2 * border, width + 2 * border), 255, np.uint8),
        np.array([border, border, 0, 0], np.float32),
    )
    padded[border:-border, border:-border] = _drawn(extraction)
    mask, greys, lines = Pyramid(padded), Pyramid(extraction.grey), []
    for track in tracks:
        check_time()
        flat, _ = level_line(mask, track._replace(knots=track.knots + shift), SMC_CAP_ROWS, SMC_ROWS, 0.6, 128)
        flat = flat._replace(frames=flat.frames - shift)
        if len((ink := line_ink(LevelLine(flat, 128))).glyphs.boxes):
            lines.append((ink, resample(greys, flat.frames, False, SMC_ROWS, SMC_CAP_ROWS).T))
    return lines


def cut_lines(extraction: Extraction, toolkit: Toolkit) -> list[SmcLine]:
    reader = toolkit.model("smc", ProbeNetwork.from_arrays)
    return [
        SmcLine(ink, grey, segment_by_recognition(ink.glyphs, grey, reader)) for ink, grey in level_lines(extraction)
    ]


def _chances(found: SmcLine, spans: NDArray[np.int32], greys: Pyramid, toolkit: Toolkit) -> NDArray[np.float32]:
    """For each piece and class, the mean of the probe network's opinion and the default classifiers'.

    The second sees the greys and the neighbours, and knows punctuation, accents and a user's own alphabet.
    """
    own, networks = found.segmentation.chances, toolkit.networks
    sites = found.ink.rater(networks, greys)(spans)
    places = [toolkit.classes.get(char, -1) for char in toolkit.model("smc", ProbeNetwork.from_arrays).alphabet]
    chances = np.zeros((len(own), len(networks.codes) + 1), np.float32)  # the last takes what is not allowed
    chances[:, places] = own[:, :-1]
    np.add.at(chances, (np.arange(len(own))[:, None], sites["labels"]), sites["chances"])
    return chances[:, :-1] * np.float32(0.5)


def _characters(found: SmcLine, drawn: Pixels, greys: Pyramid, toolkit: Toolkit, recognise: bool) -> Records:
    atoms, points = found.segmentation.atoms, found.segmentation.points
    records, kept = found.ink.records(drawn, atoms, points)
    if not recognise:
        return records
    spans = atoms.between(points)
    sites = sites_of(_chances(found, spans, greys, toolkit))
    favour_dots(sites, toolkit.classes, atoms.image, spans)
    if not (real := (sites := sites[kept])["nothing"] < 1 - FAINTEST).all():
        records, sites = records.kept(real), sites[real]
    label_characters(records.chars, sites, toolkit.priors.for_sites(sites), toolkit.networks.codes)
    return records


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    extraction = extract_text(pixels)
    drawn, greys = _drawn(extraction), Pyramid(extraction.grey)
    return Records.joined(
        [_characters(found, drawn, greys, toolkit, recognise) for found in cut_lines(extraction, toolkit)]
    )


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return read_by_crops(pixels, toolkit, recognise, line)


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    return extract_text(pixels).ink
