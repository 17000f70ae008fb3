"""The business-card method of Yu et al.: components, linked lines, typo lines, a ligature filter and a DP table."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import LEFT, RIGHT, TOP_AND_BOTTOM
from camocr._ext.plsl.word_axes import direction_of
from camocr._ext.plsl.word_ink import text_cluster
from camocr.deadline import check_time
from camocr.detect.colour import clearest_grey
from camocr.detect.components import Components, label
from camocr.detect.global_ink import GlobalInk, global_ink, text_odds
from camocr.errors import ImageError
from camocr.layout.links import Lines, link_lines
from camocr.layout.typo_lines import TypoLines, fit_typo_lines, is_upside_down
from camocr.loading.image import ImageLike, load_image
from camocr.loading.pixels import Pixels
from camocr.methods.line_ink import LevelLine, LineInk, level_line, line_ink
from camocr.methods.toolkit import Toolkit
from camocr.methods.typographic.ligatures import (
    Models,
    cut_ligatures,
    find_ligatures,
    slice_glyphs,
)
from camocr.methods.typographic.mending import mend
from camocr.methods.typographic.periphery import LIGATURE_CAP_ROWS, LIGATURE_ROWS, PeripherySvm
from camocr.recognize.labels import Sites, best_chances, favour_dots, label_characters
from camocr.recognize.own_labels import OwnLabels
from camocr.records import OPENS_RUN, Records
from camocr.segment.atoms import Atoms, Indices

MOST_LINES = 5000
TOGETHER = 16  # lines that go through the cutting stages in one call
LOWEST_LINE = 6  # pixels
SAME_AXIS = 0.15  # radians, within which the links' angle is the finer one
LOWEST_IN_A_CROP = 0.5  # of the height of the line with most ink
LEAST_EVIDENCE = 5  # summed log odds of a line's characters
RECOVERY = 1.2  # capital heights, or two character widths, beyond its ends in which a line takes in dots and commas
CREDIBLE = 0.4  # mean probability of a line's labels; one or two characters need more
SCRATCHES = [ord(char) for char in "lIi|!:;.,'`-_/"]  # what the SVM sees in a desk's grain
SCRATCH_CREDIT = -0.1
TRIED_LINES = 3  # that are read both ways up, where High against Deep does not decide
UPRIGHT_FAVOUR = 1.05
LEAST_ODDS = -1.5  # of the noise filter; lenient, since the lines weed out more


class Layout(NamedTuple):
    found: GlobalInk
    parts: Components
    text: NDArray[np.bool_]
    lines: Lines
    typo_lines: list[TypoLines]
    pyramid: Pyramid  # of `found.grey`


class CutLines(NamedTuple):
    ink: LineInk
    ligatures: NDArray[np.bool_]
    atoms: Atoms
    points: Indices


def models_of(toolkit: Toolkit) -> Models:
    return toolkit.model("typographic", Models.from_arrays)


def svm_of(toolkit: Toolkit) -> PeripherySvm:
    return toolkit.model("periphery", PeripherySvm.from_arrays)


def own_labels(toolkit: Toolkit) -> OwnLabels:
    return toolkit.own_labels(svm_of(toolkit).alphabet)


def _rater(layout: Layout, ink: LineInk, atoms: Atoms, toolkit: Toolkit) -> Callable[[NDArray[Any]], Sites]:
    """A function that tells what the recogniser sees in some spans of the atoms."""
    if not toolkit.pure:
        return ink.rater(toolkit.networks, layout.pyramid)
    return lambda spans: own_labels(toolkit).sites(svm_of(toolkit).chances(atoms.image, spans))


def _crop_lines(parts: Components, text: NDArray[np.bool_]) -> Lines:
    """A word has few links to vote on their angle, and a broken letter's go any way. So its ink's own axis decides."""
    axis = direction_of(np.append(False, text)[parts.labels].view("u1"))
    if axis and abs((voted := link_lines(parts, text)).angle - axis) < SAME_AXIS:
        return voted
    return link_lines(parts, text, axis)


def _without_splinters(members: list[Indices], extents: NDArray[np.float32], areas: NDArray[Any]) -> list[Indices]:
    """Of a crop's lines, that with most ink and those that lie clear of it and are not much lower.

    A broken letter's parts, or grain, would each be read as a line at their own size.
    """
    main = max(members, key=lambda line: areas[line].sum())
    top, bottom = np.median(extents[main][:, TOP_AND_BOTTOM], 0)

    def stands(line: Indices) -> bool:
        own_top, own_bottom = np.median(extents[line][:, TOP_AND_BOTTOM], 0)
        within = top < (own_top + own_bottom) / 2 < bottom and extents[main, LEFT].min() < extents[line, RIGHT].max()
        within = within and extents[line, LEFT].min() < extents[main, RIGHT].max()
        return not within and own_bottom - own_top >= LOWEST_IN_A_CROP * (bottom - top)

    return [line for line in members if line is main or stands(line)]


def find_layout(pixels: Pixels, toolkit: Toolkit, crop: bool = False) -> Layout:
    pyramid = Pyramid(clearest_grey(pixels) if crop else pixels)
    found = global_ink(pyramid, toolkit.flatten_light, text_cluster(pyramid.grey)[1] if crop else None)
    parts = label(found.ink)
    text = (odds := text_odds(found, parts, models_of(toolkit).noise_filter)) > LEAST_ODDS
    if crop:  # it is known to hold text, so only the small is noise
        text |= parts.areas > 0.25 * parts.areas.max(initial=0)
    lines = _crop_lines(parts, text) if crop else link_lines(parts, text)
    widths, heights = (lines.extents[:, 2:] - lines.extents[:, :2]).T
    evidence = np.where(
        heights >= LOWEST_LINE, (odds + 1).clip(0, 3) * np.clip(widths / np.maximum(heights, 1), 1, 5) + 9 * crop, 0
    )
    members = [line for line in lines.members if evidence[line].sum() > LEAST_EVIDENCE]
    if len(members) > MOST_LINES:
        raise ImageError(f"the image has over {MOST_LINES:,} lines, the limit of typographic; use the default method")
    members.sort(key=len, reverse=True)
    if crop and members:
        members = _without_splinters(members, lines.extents, parts.areas)
    typo_lines = [fit_typo_lines(lines.extents[line]) for line in members]
    return Layout(found, parts, text, lines._replace(members=members), typo_lines, Pyramid(found.grey))


def text_components(image: ImageLike) -> tuple[Components, NDArray[np.bool_]]:
    """The detection stage alone: an image's components, and which of them are text."""
    layout = find_layout(load_image(image), Toolkit())
    return layout.parts, layout.text


def split_ligatures(ink: ArrayLike) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """The cutting stages alone: for one level line's ink, an image that is k + 1 on character k, and which were cut."""
    parts = label(ink)
    if not len(parts):
        return parts.labels, np.zeros(0, bool)
    photo = np.where(parts.labels, np.uint8(0), np.uint8(255))
    level = level_line(Pyramid(photo), fit_typo_lines(parts.boxes).track(), LIGATURE_CAP_ROWS, LIGATURE_ROWS, RECOVERY)
    if not len((glyphs := line_ink(level)).glyphs.boxes):
        return np.zeros_like(parts.labels), np.zeros(0, bool)
    line = _cut(glyphs, Toolkit())
    records, kept = line.ink.records(photo, line.atoms, line.points)
    seams = line.atoms.seams()[line.points]
    return records.painted(photo.shape), (seams[:-1] | seams[1:])[kept]


def _cut(ink: LineInk, toolkit: Toolkit) -> CutLines:
    ligatures = find_ligatures(ink.glyphs, models_of(toolkit), svm_of(toolkit))
    atoms = slice_glyphs(ink.glyphs, ligatures, ink.grey)
    return CutLines(ink, ligatures, atoms, cut_ligatures(atoms, svm_of(toolkit)))


def _level(layout: Layout, line: TypoLines, upside_down: bool) -> LevelLine:
    return level_line(
        layout.pyramid, line.track(layout.lines.angle, upside_down), LIGATURE_CAP_ROWS, LIGATURE_ROWS, RECOVERY
    )


def _reads_upside_down(layout: Layout, toolkit: Toolkit) -> bool:
    def legibility(upside_down: bool) -> float:
        ink = line_ink(*(_level(layout, line, upside_down) for line in layout.typo_lines[:TRIED_LINES]))
        if not len(ink.glyphs.boxes):
            return 0
        _, _, atoms, points = _cut(ink, toolkit)
        spans = atoms.between(points)
        return float(best_chances(_rater(layout, ink, atoms, toolkit)(spans)) @ (spans[:, RIGHT] - spans[:, LEFT]))

    return bool(layout.typo_lines) and UPRIGHT_FAVOUR * legibility(False) < legibility(True)


def cut_lines(layout: Layout, toolkit: Toolkit, together: int = TOGETHER) -> Iterator[CutLines]:
    """The lines the right way up, some at a time, with their ligatures cut."""
    upside_down = is_upside_down(layout.typo_lines)
    upside_down = _reads_upside_down(layout, toolkit) if upside_down is None else upside_down
    for first in range(0, len(layout.typo_lines), together):
        check_time()
        ink = line_ink(*(_level(layout, line, upside_down) for line in layout.typo_lines[first : first + together]))
        if len(ink.glyphs.boxes):
            yield _cut(ink, toolkit)


def _characters(layout: Layout, lines: CutLines, toolkit: Toolkit, recognise: bool, crop: bool) -> Records:
    ink, _, atoms, points = lines
    if not recognise:
        return ink.records(layout.found.grey, atoms, points)[0]
    codes = own_labels(toolkit).codes if toolkit.pure else toolkit.networks.codes
    points, sites = mend(atoms, points, LIGATURE_CAP_ROWS, _rater(layout, ink, atoms, toolkit), codes)
    records, kept = ink.records(layout.found.grey, atoms, points)
    if toolkit.pure:
        own_labels(toolkit).write(records.chars, sites := sites[kept])
    else:
        favour_dots(sites, toolkit.classes, atoms.image, atoms.between(points))
        label_characters(records.chars, sites := sites[kept], toolkit.priors.for_sites(sites), codes)
    runs = np.cumsum(records.chars["opens"] >= OPENS_RUN)
    credit = (best_chances(sites) if toolkit.pure else 1 - sites["nothing"]) - CREDIBLE
    if toolkit.pure:
        credit[np.isin(records.chars["code"], SCRATCHES)] = SCRATCH_CREDIT
    credible = np.bincount(runs, credit) > 0.5
    return records if crop else records.kept(credible[runs])


def _read(pixels: Pixels, toolkit: Toolkit, recognise: bool, crop: bool) -> Records:
    layout = find_layout(pixels, toolkit, crop)
    lines = [_characters(layout, line, toolkit, recognise, crop) for line in cut_lines(layout, toolkit)]
    return Records.joined(lines).without_repeats()


def page(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return _read(pixels, toolkit, recognise, False)


def line(pixels: Pixels, toolkit: Toolkit, recognise: bool) -> Records:
    return _read(pixels, toolkit, recognise, True)


def ink(pixels: Pixels, toolkit: Toolkit) -> NDArray[np.bool_]:
    return global_ink(Pyramid(pixels), toolkit.flatten_light).ink
