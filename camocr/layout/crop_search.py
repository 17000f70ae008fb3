"""Finds the one line in a crop by trying ever less likely courses, until a reading is good enough."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from camocr._ext.pyramid import Pyramid
from camocr._ext.recognition import Networks, Reading
from camocr._ext.tracking import read_track
from camocr.detect.colour import crop_mixes
from camocr.detect.seeds import find_seeds
from camocr.knob import K
from camocr.layout.tracks import Track, arched_track, edge_axis, level_track, rescaled, straight_track
from camocr.pixels import Pixels
from camocr.toolkit import Toolkit

UPRIGHT = 4.0  # log odds that a level crop is the right way up


class CropSearch:
    def __init__(self, pixels: Pixels, toolkit: Toolkit, networks: Networks | None = None) -> None:
        self.networks = networks or toolkit.networks
        self.pixels, self.toolkit, self.pyramid = pixels, toolkit, Pyramid(pixels)
        self.height, self.width = pixels.shape[:2]
        self.best = self._read(level_track(self.width, self.height))
        self.rating, self.reach = self._rate(self.best)

    def _read(self, track: Track, pyramid: Pyramid | None = None, align: bool = True) -> Reading:
        return read_track(self.networks, pyramid or self.pyramid, track, K("UP", UPRIGHT), align, K("LO", 1) if hasattr(self, "best") else -math.inf)

    def _rate(self, reading: Reading) -> tuple[float, float]:
        """A score that favours upright text which fills the crop, and the share of the crop that it spans."""
        across, down, upright = reading.span
        reach = max(across / self.width, down / self.height)
        filled = min(across / self.width, 1) * min(down / self.height, 1)
        return (
            reading.score
            - K("CJ", 0.5) * reading.junk
            - K("CN", -0.1) * len(reading)
            + K("CU", 0.5) * upright
            + K("CF", 1.0) * math.sqrt(filled)
        ), reach

    def _settled(self, tried: int) -> bool:
        """Each failed attempt makes it less likely that another will do better."""
        best = self.best
        return (
            best.weakest > K("SW", 0.9) - K("SD", 0.08) * tried
            and best.junk < K("SJ", 0.3) + 0.05 * tried
            and self.reach > K("SR", 0.75) - 0.03 * tried
            and best.span[2] > 0.9 - tried
        )

    def _seeded(self) -> Iterator[Track]:
        seeds = find_seeds(self.pyramid, self.toolkit.text_filter)
        for chain in seeds.chains[: int(K("NS", 1))]:
            knots = seeds.knots[chain["first"] : chain["first"] + chain["count"]]
            if knots[:, 3].sum() < 0:
                knots = knots[::-1] * np.array([1, 1, -1, -1], np.float32)
            yield Track(knots, inverted=bool(chain["layer"] % 2))

    def _attempts(self) -> Iterator[Reading]:
        axis = edge_axis(self.pyramid)
        if abs(axis.angle) > 0.1 or axis.thickness < K("AT", 0.6) * self.height:
            yield self._read(straight_track(axis, 0.85))
        yield self._read(Track(*self.best.track), self.best.pyramid)
        yield self._read(level_track(self.width, self.height, 0.45))
        for mix in crop_mixes(self.pixels):
            good = self.best.score > 0.3 * len(self.best)
            yield self._read(
                Track(*self.best.track) if good else level_track(self.width, self.height), Pyramid(self.pixels, mix), not (good and K("MA", 0))
            )
        for shape in ((1, 0.8), (1, 1.25)):
            yield self._read(rescaled(Track(*self.best.track), *shape), self.best.pyramid, False)
        yield from map(self._read, self._seeded())
        if 1.2 * self.height < self.width < 5 * self.height and self.best.score < K("ARC", 0.65) * len(self.best) + 1:
            for rise in (0.3, 0.55, -0.35):
                yield self._read(arched_track(self.width, self.height, rise))
        if K("MORE", 0):
            yield self._read(level_track(self.width, self.height, 0.88))
        if self.width < 1.5 * self.height:
            turned = axis._replace(
                angle=(axis.angle + math.pi) % math.pi - math.pi / 2, length=axis.thickness, thickness=axis.length
            )
            yield self._read(straight_track(turned, 0.85))
        if K("LAST", 0):
            yield self._read(Track(*self.best.track), self.best.pyramid)

    def run(self) -> Reading:
        if not self._settled(0):
            for tried, reading in enumerate(self._attempts(), 1):
                rating, reach = self._rate(reading) if reading is not None else (-99, 0)
                if rating > self.rating:
                    self.best, self.rating, self.reach = reading, rating, reach
                if self._settled(tried):
                    break
        return self.best
