"""The method of Mancas-Thillou and Gosselin: colour clusters, log-Gabor segmentation and a network on probes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.strip import resample
from camocr.deadline import check_time
from camocr.detect.enlarging import reduced
from camocr.detect.smc import Hypothesis, colour_hypotheses, extract_text, grey_hypothesis
from camocr.detect.strokes import stroke_response
from camocr.errors import ImageError
from camocr.layout.deskew import split_lines
from camocr.loading.pixels import Pixels
from camocr.methods.by_crops import read_by_crops
from camocr.methods.line_ink import LevelLine, LineInk, level_line, line_ink
from camocr.methods.smc.by_recognition import SMC_CAP_ROWS, SMC_ROWS, Segmentation, segment_by_recognition
from camocr.methods.smc.probe_network import ProbeNetwork
from camocr.methods.toolkit import Toolkit
from camocr.recognize.labels import favour_dots, label_characters, sites_of
from camocr.recognize.own_labels import OwnLabels
from camocr.records import Records

MOST_LINES = 200
FAINTEST = 0.15  # probability of being any character, below which a piece is clutter
# The choice among extractions. A piece counts by its best probability, less the first of these.
LEGIBLE = 0.55
SETTLED = 0.8  # mean probability that ends the search
RESPONSE_WEIGHT, GREY_FAVOUR, INVERTING_COST = 4.5, 0.25, 0.5


class SmcLine(NamedTuple):
    ink: LineInk
    grey: Pixels  # level, like the ink
    segmentation: Segmentation


def network_of(toolkit: Toolkit) -> ProbeNetwork:
    return toolkit.model("smc", ProbeNetwork.from_arrays)


def own_labels(toolkit: Toolkit) -> OwnLabels:
    return toolkit.own_labels(network_of(toolkit).alphabet)


def level_lines(hypothesis: Hypothesis) -> list[tuple[LineInk, Pixels]]:
    """Each line's glyphs and greys, deskewed."""
    tracks = split_lines(hypothesis.ink)
    if len(tracks) > MOST_LINES:
        raise ImageError(f"the crop has over {MOST_LINES} lines, the limit of smc; pass it to read instead")
    # Sampling repeats an image's border, so the ink gets a white one that shows on the pyramid's coarser levels too.
    (height, width), border = hypothesis.grey.shape, 2 + min(hypothesis.grey.shape) // 12
    padded, shift = (
        np.full((height + 2 * border, width + 2 * border), 255, np.uint8),
        np.array([border, border, 0, 0], np.float32),
    )
    padded[border:-border, border:-border] = hypothesis.drawn
    mask, greys, lines = Pyramid(padded), Pyramid(hypothesis.grey), []
    for track in tracks:
        check_time()
        flat, _ = level_line(mask, track._replace(knots=track.knots + shift), SMC_CAP_ROWS, SMC_ROWS, 0.6, 128)
        flat = flat._replace(frames=flat.frames - shift)
        if len((ink := line_ink(LevelLine(flat, 128))).glyphs.boxes):
            lines.append((ink, resample(greys, flat.frames, False, SMC_ROWS, SMC_CAP_ROWS).T))
    return lines


def cut_lines(hypothesis: Hypothesis, toolkit: Toolkit) -> list[SmcLine]:
    reader = network_of(toolkit)
    return [
        SmcLine(ink, grey, segment_by_recognition(ink.glyphs, grey, reader)) for ink, grey in level_lines(hypothesis)
    ]


def _best_chances(lines: list[SmcLine]) -> NDArray[np.float32]:
    return np.concatenate([np.zeros(0, np.float32), *(line.segmentation.chances[:, :-1].max(1) for line in lines)])


def _by_response(pixels: Pixels, toolkit: Toolkit) -> tuple[Hypothesis, list[SmcLine]]:
    """The paper's choice, which is made before anything is read."""
    tried = [*colour_hypotheses(pixels, grey := grey_hypothesis(pixels)), grey]
    chosen = tried[int(np.argmax(stroke_response(grey.grey, [hypothesis.ink for hypothesis in tried])))]
    return chosen, cut_lines(chosen, toolkit)


def _by_recognition(pixels: Pixels, toolkit: Toolkit) -> tuple[Hypothesis, list[SmcLine]]:
    """The grey hypothesis if it reads well, or else the best of all, in either polarity."""
    readings = [cut_lines(first := grey_hypothesis(pixels), toolkit)]
    if len(chances := _best_chances(readings[0])) > 1 and chances.mean() > SETTLED:
        return first, readings[0]
    tried = [first, first.inverse(), *colour_hypotheses(pixels, first)]
    readings += [cut_lines(hypothesis, toolkit) for hypothesis in tried[1:]]
    scores = RESPONSE_WEIGHT * np.abs(stroke_response(first.grey, [hypothesis.ink for hypothesis in tried]))
    scores += [(_best_chances(lines) - LEGIBLE).sum() for lines in readings]
    scores[:2] += GREY_FAVOUR, -INVERTING_COST
    return tried[best := int(scores.argmax())], readings[best]


def best_reading(pixels: Pixels, toolkit: Toolkit) -> tuple[Hypothesis, list[SmcLine]]:
    return (_by_response if toolkit.pure else _by_recognition)(pixels, toolkit)


def _chances(found: SmcLine, spans: NDArray[np.int32], greys: Pyramid, toolkit: Toolkit) -> NDArray[np.float32]:
    """For each piece and class, the mean of the probe network's opinion and the default classifiers'.

    The second sees the greys and the neighbours, and knows punctuation, accents and a user's own alphabet.
    """
    own, networks = found.segmentation.chances, toolkit.networks
    sites = found.ink.rater(networks, greys)(spans)
    places = [toolkit.classes.get(char, -1) for char in network_of(toolkit).alphabet]
    chances = np.zeros((len(own), len(networks.codes) + 1), np.float32)  # the last takes what is not allowed
    chances[:, places] = own[:, :-1]
    np.add.at(chances, (np.arange(len(own))[:, None], sites["labels"]), sites["chances"])
    return chances[:, :-1] * np.float32(0.5)


def _characters(found: SmcLine, hypothesis: Hypothesis, toolkit: Toolkit, recognise: bool) -> Records:
    atoms, points, zoom = found.segmentation.atoms, found.segmentation.points, hypothesis.zoom
    in_crop = [
        LevelLine(flat._replace(frames=flat.frames / np.float32(zoom)), threshold)
        for flat, threshold in found.ink.lines
    ]
    records, kept = found.ink._replace(lines=in_crop).records(reduced(hypothesis.drawn, zoom), atoms, points)
    if not recognise:
        return records
    spans = atoms.between(points)
    if toolkit.pure:
        sites = own_labels(toolkit).sites(found.segmentation.chances[:, :-1])
    else:
        sites = sites_of(_chances(found, spans, Pyramid(hypothesis.grey), toolkit))
        favour_dots(sites, toolkit.classes, atoms.image, spans)
    if not (real := (sites := sites[kept])["nothing"] < 1 - FAINTEST).all():
        records, sites = records.kept(real), sites[real]
    if toolkit.pure:
        own_labels(toolkit).write(records.chars, sites)
    else:
        label_characters(records.chars, sites, toolkit.priors.for_sites(sites), toolkit.networks.codes)
    return records


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    hypothesis, lines = best_reading(pixels, toolkit)
    return Records.joined([_characters(found, hypothesis, toolkit, recognise) for found in lines])


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return read_by_crops(pixels, toolkit, recognise, line)


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    return extract_text(pixels).ink
