"""Finds a known text in a crop by trying ever less likely courses, until it fits one well enough."""

from __future__ import annotations

import math
from collections.abc import Iterator

from camocr._ext.crops.courses import arched_track
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DY, Track
from camocr._ext.read.recognition import Reading
from camocr._ext.read.tracking import read_track
from camocr.deadline import check_time
from camocr.detect.colour import crop_mixes
from camocr.layout.tracks import Axis, edge_axis, level_track, rescaled, straight_track, turned_over
from camocr.loading.pixels import Pixels
from camocr.methods.aligning.text import Text, at_own_pitch, forced, plain_polarity
from camocr.methods.aligning.tuning import EMPTY_RATING, FAIR_FIT, FIT_STEP, GOOD_FIT
from camocr.methods.fused.seeds import find_seeds
from camocr.methods.toolkit import Toolkit

SURELY_UPRIGHT = 30  # log odds


class CropSearch:
    def __init__(self, pixels: Pixels, toolkit: Toolkit, text: Text) -> None:
        self.text, self.most_read = text, 0  # letters that any attempt read well, whatever the text
        self.upright = toolkit.tuning.crop_upright + (0 if text.legible else SURELY_UPRIGHT)
        self.pixels, self.toolkit, self.tuning, self.pyramid = pixels, toolkit, toolkit.tuning, Pyramid(pixels)
        self.networks, (self.height, self.width) = toolkit.networks, pixels.shape[:2]
        self.light = plain_polarity(self.pyramid.grey, text)
        first = read_track(self.networks, self.pyramid, level_track(self.width, self.height), self.upright)
        self.best = self._judged(first)
        self.rating, self.reach = self._rate(self.best)

    def _judged(self, reading: Reading) -> Reading:
        if len(reading) and reading.pyramid is self.pyramid and self.light not in (None, reading.track.inverted):
            reading = read_track(
                self.networks, self.pyramid, reading.track._replace(inverted=bool(self.light)), align=False
            )
        if reading.score > self.tuning.fair_merit * len(reading):
            self.most_read = max(self.most_read, len(reading))
        return forced(reading, self.text, self.toolkit)

    def _read(self, track: Track, pyramid: Pyramid | None = None, align: bool = True) -> Reading:
        least = self.tuning.crop_promising
        return self._judged(read_track(self.networks, pyramid or self.pyramid, track, self.upright, align, least))

    def _rate(self, reading: Reading) -> tuple[float, float]:
        """A score that favours upright text which fills the crop, and the share of its longer side that it spans."""
        across, down, upright = reading.footprint
        filled = min(across / self.width, 1) * min(down / self.height, 1)
        rating = reading.score + (upright - reading.junk) / 2 + 0.1 * len(reading) + math.sqrt(filled)
        reach = across / self.width if self.width > self.height else down / self.height
        return rating if len(reading) else EMPTY_RATING, reach

    def _settled(self, tried: int) -> bool:
        unknown = len(self.text.chars) - int(self.text.known.sum())
        enough = (GOOD_FIT - FIT_STEP * tried) * len(self.text.chars) - 0.4 * unknown
        return len(self.best) > 0 and self.best.score - self.best.junk / 2 > enough

    def _fills_the_crop(self) -> bool:
        """A fair reading that is level and takes up the crop has the right course, even if a letter is in doubt."""
        best, (_, down, upright) = self.best, self.best.footprint
        fair = best.weakest > FAIR_FIT and best.score > FAIR_FIT * len(best) and best.junk < 1
        return fair and self.reach > 0.8 and down > 0.45 * self.height and upright > 0.99

    def _courses(self) -> Iterator[Reading]:
        width, height, axis = self.width, self.height, edge_axis(self.pyramid)
        if abs(axis.angle) > 0.1 or axis.thickness < 0.6 * height:
            yield self._read(straight_track(axis, 0.85))
        yield self._read(self.best.track, self.best.pyramid)
        if self._fills_the_crop():
            return
        yield self._read(level_track(width, height, 0.45))
        if self.best.score < FAIR_FIT * len(self.best) + 0.5:
            for mix in crop_mixes(self.pixels):
                good = self.best.score > 0.3 * len(self.best)
                yield self._read(self.best.track if good else level_track(width, height), Pyramid(self.pixels, mix))
        if self.best.weakest < 0.55 and self.best.score > 0:
            for pitch in (0.8, 1.25):
                yield self._read(rescaled(self.best.track, pitch=pitch), self.best.pyramid, False)
        seeds = find_seeds(self.pyramid, self.toolkit)
        for chain in seeds.chains[:1]:
            track = Track(seeds.knots_of(chain), inverted=bool(chain["layer"] % 2))
            yield self._read(turned_over(track) if track.knots[:, DY].sum() < 0 else track)
        if 1.2 * height < width < 5 * height and self.best.score < 0.65 * len(self.best) + 1:
            yield from (self._read(arched_track(width, height, rise)) for rise in (0.3, 0.55, -0.35))
        if width < 1.5 * height:
            turned = Axis(axis.x, axis.y, (axis.angle + math.pi) % math.pi - math.pi / 2, axis.thickness, axis.length)
            yield self._read(straight_track(turned, 0.85))

    def _attempts(self) -> Iterator[Reading]:
        yield from self._courses()
        yield self._read(at_own_pitch(self.best.track, self.text), self.best.pyramid, False)
        if self.text.legible:
            yield self._read(turned_over(self.best.track), self.best.pyramid, False)
        for inverted in (False, True):
            level = at_own_pitch(level_track(self.width, self.height), self.text)
            yield self._read(level._replace(inverted=inverted), align=False)

    def run(self) -> Reading:
        if not self._settled(0):
            for tried, reading in enumerate(self._attempts(), 1):
                check_time()
                rating, reach = self._rate(reading)
                if len(reading) and rating > self.rating:
                    self.best, self.rating, self.reach = reading, rating, reach
                if self._settled(tried):
                    break
        return self.best
