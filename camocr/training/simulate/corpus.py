"""Simulated lines in shards on disk, so that they are rendered once and a run can resume."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from camocr.files import write_atomically
from camocr.training.simulate.fonts import FontLibrary
from camocr.training.simulate.lines import LinePhoto, LineSimulator
from camocr.training.simulate.text import Vocabulary, Writer

CLUTTER_SHARE = 0.08


@dataclass
class Corpus:
    """Shard `k` depends only on the seed and `k`. Fonts and words are loaded only if something is rendered."""

    folder: Path
    seed: int
    shards: int
    lines_a_shard: int
    load_fonts: Callable[[], tuple[FontLibrary, FontLibrary]]
    load_vocabulary: Callable[[], Vocabulary]
    writer: Callable[[Vocabulary, str], Writer] = Writer

    @cached_property
    def fonts(self) -> tuple[FontLibrary, FontLibrary]:
        return self.load_fonts()

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return self.load_vocabulary()

    def shard(self, index: int) -> list[LinePhoto]:
        index %= self.shards
        path = self.folder / f"lines-{index:04}.pickle"
        if path.exists():
            stored: list[LinePhoto] = pickle.loads(path.read_bytes())
            return stored
        rng = np.random.default_rng([self.seed, index])
        simulator = LineSimulator(*self.fonts, self.writer(self.vocabulary, f"{self.seed} {index}"), rng)
        photos = [
            simulator.clutter() if rng.random() < CLUTTER_SHARE or not self.fonts[0].faces else simulator.photograph()
            for _ in range(self.lines_a_shard)
        ]
        write_atomically(path, pickle.dumps(photos))
        return photos
