"""Fits the network that finds a display's decimal point."""

from __future__ import annotations

import re

import numpy as np

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.outputs import READING_PITCH
from camocr._ext.read.points import OUTPUTS, point_windows
from camocr.models.store import Arrays
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import Samples, reading_strip
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import LinePhoto
from camocr.training.simulate.text import Writer

OFF_CENTRE = 1.2  # columns by which a site may miss its digit's middle
POINT_AT_THE_END = 0.15  # of the whole numbers, as a calculator shows them
_GAPS = re.compile(r"(?=(\d)([.,]?)(\d?))")


class ReadingWriter(Writer):
    def reading(self) -> str:
        text = super().reading()
        return text + "." * (text.isdigit() and self.rng.random() < POINT_AT_THE_END)


def _samples(photo: LinePhoto, on_display: bool, rng: np.random.Generator) -> Samples:
    laid, gaps = reading_strip(photo, rng), list(_GAPS.finditer(photo.text))
    lefts = laid.centres[[gap.start(1) for gap in gaps]]
    rights = [
        laid.centres[gap.start(3)] if gap[3] else left + READING_PITCH for gap, left in zip(gaps, lefts, strict=True)
    ]
    ends = np.c_[lefts, rights] + rng.uniform(-OFF_CENTRE, OFF_CENTRE, (len(gaps), 2))
    windows = point_windows(Pyramid(photo.pixels), laid.frames_at(1.5 * ends - ends[:, ::-1] / 2))
    return windows, np.array([(bool(gap[2]), on_display) for gap in gaps])


def fit_points(displays: Corpus, others: Corpus, schedule: Schedule) -> Arrays:
    """From the `others` it learns what is no display."""

    def draw(index: int, rng: np.random.Generator) -> Samples:
        lines = [(photo, corpus is displays) for corpus in (displays, others) for photo in corpus.shard(index)]
        return joined([_samples(photo, shown, rng) for photo, shown in lines if _GAPS.search(photo.text)])

    checkpoint = displays.folder / "points.checkpoint"
    return mlp_arrays(fit_streamed(checkpoint, schedule, np.arange(OUTPUTS), draw, displays.seed))
