"""Steps 1 to 4 on a whole photograph: every line that can be found in it, read."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.glyphs.glyph_line import GlyphLine
from camocr._ext.glyphs.stretches import weigh_readings
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.bands import find_bands
from camocr._ext.read.attempts import Attempt
from camocr._ext.read.leads import Leads
from camocr._ext.read.recognition import Networks, Reading
from camocr._ext.read.retries import turn_strays
from camocr._ext.read.selection import filter_words, place_words
from camocr._ext.read.stacks import spell_stacks
from camocr._ext.read.sweep import Sweep
from camocr.crew import shares_of, together
from camocr.deadline import check_time
from camocr.detect.colour import hue_mix
from camocr.loading.pixels import Pixels
from camocr.methods.fused.ink_first import read_words, search_layers
from camocr.methods.fused.second_stage import SecondStage
from camocr.methods.fused.seeds import SHARED_PIXELS, Seeds, find_seeds, seeds_of
from camocr.methods.toolkit import Toolkit

NO_SLIVERS = np.zeros((0, 6), np.float32)


class Ink(NamedTuple):
    pyramid: Pyramid
    seeds: Seeds  # of what is not yet read
    lines: list[GlyphLine]
    ranges: Pixels | None = None  # of the greys round each block, if glyphs were sought
    joints: NDArray[np.float32] | None = None  # of its combs
    slivers: NDArray[np.float32] = NO_SLIVERS  # thin components, which may be lone dashes


def find_ink(pixels: Pixels, toolkit: Toolkit, by_glyphs: bool = False) -> list[Ink]:
    """In brightness, and then in the mix of colours whose edges brightness hides, if there is one."""
    steps: list[Callable[[Pixels], Any]] = [Pyramid, hue_mix if toolkit.tuning.looks_further else lambda _: None]
    threads = toolkit.threads if len(pixels) * pixels.shape[1] > SHARED_PIXELS else 1
    pyramid, mix = together(lambda step: step(pixels), steps, threads)
    if by_glyphs and toolkit.glyph_networks is not None:
        search = search_layers(pyramid, toolkit, toolkit.glyph_networks)
        seeds = seeds_of(pyramid, search.blobs(), toolkit)
        inks = [Ink(pyramid, seeds, search.lines(), search.ranges, search.combs(), search.slivers())]
    else:
        inks = [Ink(pyramid, find_seeds(pyramid, toolkit), [])]
    if mix:
        finest = 1  # hue has half the resolution
        inks.append(Ink(pyramid := Pyramid(pixels, mix), find_seeds(pyramid, toolkit, finest), []))
    return inks


def _swept(sweep: Sweep, ink: Ink, threads: int) -> list[Reading]:
    """Further threads try seeds before their turn. The sweep takes an attempt only if it would do just the same."""
    pyramid, (_, chains, knots), readings, done = ink.pyramid, ink.seeds, [], 0
    attempts: dict[int, Attempt] | None = {} if threads > 1 else None
    while done < len(chains):
        check_time()
        if attempts is not None:
            places = sweep.plan(chains, knots, done, attempts, threads)
            attempts.update(
                zip(places, together(partial(sweep.attempt, pyramid, chains, knots), places, threads), strict=True)
            )
        found, done = sweep.read(pyramid, chains, knots, done, attempts)
        readings += found
    return readings


def _read_bands(sweep: Sweep, ink: Ink, toolkit: Toolkit) -> list[Reading]:
    """Very small print seldom forms chains, so the more of it was read, the more bands are tried."""
    if sweep.tiny_votes < toolkit.tuning.settled_votes / 2:
        return []
    bands, knots = find_bands(ink.pyramid)
    seeds = ink.seeds._replace(chains=sweep.untried(bands, knots, int(sweep.tiny_votes)), knots=knots)
    return _swept(sweep, ink._replace(seeds=seeds), toolkit.threads)


def _read_seeds(
    inks: list[Ink], toolkit: Toolkit, networks: Networks, gleaning: bool, leads: Leads | None
) -> list[Reading]:
    (height, width), first = inks[0].pyramid.grey.shape, inks[0]
    if not any(len(ink.seeds.blobs) or len(ink.slivers) for ink in inks):
        return []
    sweep = Sweep(networks, toolkit.seed_filter, width, height, gleaning, leads)
    sweep.respect(first.lines)
    readings = [reading for ink in inks for reading in _swept(sweep, ink, toolkit.threads)]
    if not gleaning:
        return readings
    readings += _read_bands(sweep, first, toolkit)
    return readings + sweep.glean(first.pyramid, first.seeds.blobs, first.slivers)


class Candidates(NamedTuple):
    """All that was read, before any word is dropped."""

    networks: Networks
    lines: list[GlyphLine]
    swept: list[Reading]
    stretches: list[Reading]  # of those lines

    @property
    def every(self) -> list[Reading]:
        return [*self.lines, *self.swept, *self.stretches]


def candidates_of(inks: list[Ink], toolkit: Toolkit, recognise: bool, leads: Leads | None = None) -> Candidates:
    networks = toolkit.networks if recognise else toolkit.blind_networks
    settles, lines = recognise and toolkit.settler is not None, inks[0].lines
    # Only the second stage tells a lone letter from a speck.
    readings = _read_seeds(inks, toolkit, networks, settles, leads)
    if settles:
        stage = SecondStage(toolkit, [*lines, *readings])
        turn_strays(stage.networks, [*lines, *readings])
        together(stage.settle, shares_of(readings, toolkit.threads), toolkit.threads)
        if lines and toolkit.glyph_networks is not None:
            read_words(lines, stage, toolkit.glyph_networks)
        networks = stage.networks  # under which a Greek page's letters are no mere symbols
    return Candidates(networks, lines, readings, [one for line in lines for one in line.stretches])


def read_lines(inks: list[Ink], toolkit: Toolkit, recognise: bool = True, leads: Leads | None = None) -> list[Reading]:
    """Finish the lines of glyphs, and return the strips that the seeds lead to. Words that do not stand are dropped.

    Every place that was tried is added to the `leads`.
    """
    found, (height, width) = candidates_of(inks, toolkit, recognise, leads), inks[0].pyramid.grey.shape
    filter_words(found.networks, toolkit.word_filter, found.every)
    weigh_readings(found.networks, found.lines)
    place_words(found.networks, found.every, width, height)
    if leads is not None:
        leads.conclude(found.networks, found.stretches)
    if recognise and toolkit.language_prior:
        spell_stacks(found.networks, found.swept)
    return found.swept
