"""Simulated lines in shards on disk, so that they are rendered once and a run can resume."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np

from camocr.files import write_atomically
from camocr.training.simulate.fonts import Fonts
from camocr.training.simulate.lines import CAMERA, LONGEST_LINE, LinePhoto, LineSimulator, Looks
from camocr.training.simulate.strangers import Strangers, installed_strangers
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import Vocabulary

Rendered = TypeVar("Rendered")
READING_THREADS = 2


@dataclass
class Corpus:
    """Shard `k` depends only on the seed and `k`. Fonts and words are loaded only if something is rendered."""

    folder: Path
    seed: int
    shards: int
    lines_a_shard: int
    load_fonts: Callable[[], Fonts]
    load_vocabulary: Callable[[], Vocabulary]
    writer: Callable[[Vocabulary, str], Writer] = Writer
    looks: Looks = field(default_factory=lambda: CAMERA)
    longest: int = LONGEST_LINE
    first_shard: int = 0  # corpora with the same seed share no lines if their shards' numbers differ
    load_strangers: Callable[[], Strangers] = installed_strangers
    beside: Corpus | None = None  # whose shards are added to these
    simulator: Callable[[Fonts, Writer, np.random.Generator, int], LineSimulator] = LineSimulator

    @cached_property
    def strangers(self) -> Strangers:
        return self.load_strangers()

    @cached_property
    def fonts(self) -> Fonts:
        return self.load_fonts()

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return self.load_vocabulary()

    def kept(self, name: str, render: Callable[[], Rendered]) -> Rendered:
        """What is stored under this name, or else rendered and then stored."""
        if (path := self.folder / f"{name}.pickle").exists():
            return pickle.loads(path.read_bytes())
        write_atomically(path, pickle.dumps(rendered := render()))
        return rendered

    def shard(self, index: int) -> list[LinePhoto]:
        number = self.first_shard + index % self.shards
        lines = self.kept(f"lines-{number:04}", lambda: self._lines(number))
        return lines + self.beside.shard(index) if self.beside else lines

    def in_threads(self, work: Callable[[int], Rendered], shards: Iterable[int]) -> list[Rendered]:
        """What `work` makes of each shard. They are drawn first, since fonts cannot be shared between threads."""
        for index in (shards := list(shards)):
            self.shard(index)
        with ThreadPoolExecutor(READING_THREADS) as pool:
            return list(pool.map(work, shards))

    def _lines(self, index: int) -> list[LinePhoto]:
        rng = np.random.default_rng([self.seed, index])
        simulator = self.simulator(self.fonts, self.writer(self.vocabulary, f"{self.seed} {index}"), rng, self.longest)
        looks = self.looks if self.fonts.outlines.faces else {"clutter": 1}
        return [simulator.any_of(looks) for _ in range(self.lines_a_shard)]
