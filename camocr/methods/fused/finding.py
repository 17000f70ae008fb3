"""Steps 1 to 4 on a whole photograph: every line that can be found in it, read."""

from __future__ import annotations

from typing import NamedTuple

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.recognition import Networks, Reading
from camocr._ext.read.selection import select_words
from camocr._ext.read.sweep import Sweep
from camocr.detect.colour import hue_mix
from camocr.loading.pixels import Pixels
from camocr.methods.fused.seeds import Seeds, find_seeds
from camocr.methods.toolkit import Toolkit


class Ink(NamedTuple):
    pyramid: Pyramid
    seeds: Seeds


def find_ink(pixels: Pixels, toolkit: Toolkit) -> list[Ink]:
    """In brightness, and then in the mix of colours whose edges brightness hides, if there is one."""
    inks = [Ink(pyramid := Pyramid(pixels), find_seeds(pyramid, toolkit))]
    if mix := hue_mix(pixels):
        inks.append(
            Ink(pyramid := Pyramid(pixels, mix), find_seeds(pyramid, toolkit, 1))
        )  # hue has half the resolution
    return inks


def read_lines(inks: list[Ink], networks: Networks) -> list[Reading]:
    """Follow, flatten and read the line at each seed. Words that do not stand are marked as dropped."""
    height, width = inks[0].pyramid.grey.shape
    sweep = Sweep(networks, width, height)
    readings = [line for pyramid, seeds in inks for line in sweep.read(pyramid, seeds.chains, seeds.knots)]
    select_words(networks, readings, width, height)
    return readings
