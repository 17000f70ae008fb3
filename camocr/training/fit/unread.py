"""Fits the network that says which of the places that gave no character look like text."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.read.leads import Leads
from camocr._ext.read.unread import Leftovers
from camocr.methods.fused import outlined
from camocr.methods.fused.finding import find_ink, read_lines
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays
from camocr.records import Records
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.clutter import surroundings
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.strangers import Strangers, frieze
from camocr.training.simulate.streets import SHAPE, Street, street_of
from camocr.training.simulate.surfaces import Surfaces

LINES, OTHER_SCRIPTS, PICTURES, FRIEZES = 6, 2, 6, 10  # that are tried for each street
SCENE_USES = 4  # streets whose friezes are cut from one scene
LEGIBLE = 7  # pixels; smaller print looks like any band of grain
ROWS_A_ROUND = 300_000
ON_TEXT = 0.6  # of a part's frames
CLEAR = 2.5  # capital heights from a line, within which its poster may have scraps of others
READ_SHARE = 0.15  # of the streets give all their leads, so that the network knows plain text too


def _streets(corpus: Corpus, shard: int) -> list[Street]:
    photos, rng = corpus.shard(shard), np.random.default_rng([corpus.seed, corpus.first_shard + shard, 3])
    surfaces, strangers, streets = Surfaces(rng), Strangers(), []
    scene = np.zeros(SHAPE, np.float32)
    for k in range(0, len(photos), LINES):
        posters = [*photos[k : k + LINES], *(strangers.words(rng) for _ in range(OTHER_SCRIPTS))]
        posters += [strangers.pictures(rng) for _ in range(PICTURES)]
        scene = surroundings(rng, SHAPE, surfaces) if k % (SCENE_USES * LINES) == 0 else scene
        posters += [frieze(scene, rng) for _ in range(FRIEZES)]
        streets.append(street_of([posters[place] for place in rng.permutation(len(posters))], rng, surfaces))
    return streets


def is_text(street: Street, knots: NDArray[np.float32]) -> bool | None:
    """None for a part that is neither on a line and of its size, nor clear of all."""
    x, y = knots[:, MIDDLE].astype(int).clip(0, np.array(street.caps.shape[::-1]) - 1).T
    caps, heights = np.abs(street.caps[y, x]), np.hypot(*knots[:, DOWN].T)
    if (street.lines[y, x] & (caps < 2 * heights) & (heights < 2 * caps)).mean() >= ON_TEXT:
        return True if caps.max() >= LEGIBLE else None
    reach = int(max(CLEAR * caps.max(), heights.max() / 2))
    near = street.lines[max(y.min() - reach, 0) : y.max() + reach, max(x.min() - reach, 0) : x.max() + reach]
    return False if not caps.any() or not near.any() else None


def _samples(street: Street, toolkit: Toolkit, rng: np.random.Generator) -> Iterator[Samples]:
    inks, leads = find_ink(street.pixels, toolkit, by_glyphs=True), Leads()
    records = outlined(inks[0].lines, read_lines(inks, toolkit, True, leads), toolkit, True)
    standing = Records.joined() if rng.random() < READ_SHARE else records
    for knots, windows in Leftovers(leads, standing.chars, *street.pixels.shape[::-1]).parts():
        if (label := is_text(street, knots)) is not None:
            yield windows, np.full(len(windows), label)


def fit_unread(corpus: Corpus, toolkit: Toolkit, schedule: Schedule) -> Arrays:
    rng, parts = np.random.default_rng(corpus.seed), []
    for shard in range(corpus.shards):
        streets = corpus.kept(f"mixed-streets-{corpus.first_shard + shard:04}", partial(_streets, corpus, shard))
        parts += [one for street in streets for one in _samples(street, toolkit, rng)]
    features, labels = joined(parts)

    def draw(index: int, rng: np.random.Generator) -> Samples:
        rows = rng.permutation(len(labels))[:ROWS_A_ROUND]
        return features[rows], labels[rows]

    checkpoint = corpus.folder / "unread.checkpoint"
    return mlp_arrays(fit_streamed(checkpoint, schedule, np.array([False, True]), draw, corpus.seed))
