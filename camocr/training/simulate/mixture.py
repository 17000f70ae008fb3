"""Whole photographs of every kind, which teach what is text and what only looks like it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from camocr.training.simulate.blocks import Stock
from camocr.training.simulate.clutter import surroundings
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.lines import MOUNTED, LineSimulator
from camocr.training.simulate.pages import CARD, LABEL, page_of
from camocr.training.simulate.strangers import frieze
from camocr.training.simulate.streets import SHAPE, alone, street_of
from camocr.training.simulate.surfaces import Surfaces
from camocr.training.simulate.whole_photo import WholePhoto

LINES = 12  # of a shard, for each street and each page
LONE_LOOKS = {**MOUNTED, "photograph": 4, "display": 4}
# The most that are tried for a street.
POSTERS, OTHER_SCRIPTS, PICTURES, FRIEZES = 36, 3, 8, 10


def _streets(corpus: Corpus, shard: int) -> list[WholePhoto]:
    """Many have little text or none."""
    photos, rng = corpus.shard(shard), np.random.default_rng([corpus.seed, corpus.first_shard + shard, 3])
    surfaces, strangers, streets = Surfaces(rng), corpus.strangers, []
    for _ in range(0, len(photos), LINES):
        scene = surroundings(rng, SHAPE, surfaces, strangers.things)
        posters = [photos[k] for k in rng.integers(len(photos), size=int(POSTERS * rng.random() ** 2))]
        posters += [strangers.words(rng) for _ in range(rng.integers(OTHER_SCRIPTS))]
        posters += [strangers.pictures(rng) for _ in range(rng.integers(PICTURES))]
        posters += [frieze(scene, rng) for _ in range(rng.integers(FRIEZES))]
        shuffled = [posters[place] for place in rng.permutation(len(posters))]
        streets.append(street_of(shuffled, scene, rng, int(rng.random() < 0.5)))
    return streets


def _stock(corpus: Corpus, shard: int, name: str, stream: int) -> tuple[Stock, np.random.Generator]:
    rng = np.random.default_rng([corpus.seed, number := corpus.first_shard + shard, stream])
    writer = corpus.writer(corpus.vocabulary, f"{corpus.seed} {number} {name}")
    return Stock(corpus.fonts, writer, Surfaces(rng), corpus.strangers), rng


def _pages(corpus: Corpus, shard: int) -> list[WholePhoto]:
    stock, rng = _stock(corpus, shard, "pages", 4)
    return [page_of(stock, rng) for _ in range(0, corpus.lines_a_shard, LINES)]


def _cards(corpus: Corpus, shard: int) -> list[WholePhoto]:
    stock, rng = _stock(corpus, shard, "cards", 6)
    return [page_of(stock, rng, CARD) for _ in range(0, corpus.lines_a_shard, 3 * LINES)]


def _labels(corpus: Corpus, shard: int) -> list[WholePhoto]:
    """Pictures of one thing, whose few characters have no others to vouch for them."""
    stock, rng = _stock(corpus, shard, "labels", 5)
    simulator = LineSimulator(corpus.fonts, stock.writer, rng)
    photos = [simulator.any_of(LONE_LOOKS) for _ in range(0, corpus.lines_a_shard, LINES)]
    return [page_of(stock, rng, LABEL) for _ in photos] + [alone(photo, rng) for photo in photos]


def mixture_of(corpus: Corpus, shard: int) -> Iterator[WholePhoto]:
    """Streets, pages, labels and cards. They are kept beside the shard of lines."""
    for name, render in (("streets", _streets), ("pages", _pages), ("labels", _labels), ("cards", _cards)):
        yield from corpus.kept(f"{name}-{corpus.first_shard + shard:04}", partial(render, corpus, shard))
