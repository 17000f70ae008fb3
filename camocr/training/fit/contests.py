"""Fits the judge and the planner of crops, in rounds: each plays contests with the networks of the round before."""

from __future__ import annotations

import pickle
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.crops.attempts import ATTEMPTS, JUDGE_OUTPUTS, LIKENESSES, PLANNER_OUTPUTS
from camocr._ext.crops.contest import Contest
from camocr._ext.crops.crop import Crop, CropModels
from camocr.evaluation.measures import edit_distance
from camocr.files import write_atomically
from camocr.methods.toolkit import Toolkit
from camocr.models.store import Arrays, mlp_layers
from camocr.training.fit.export import mlp_arrays
from camocr.training.fit.fitting import Schedule, fit_streamed, joined
from camocr.training.fit.windows import Samples
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.crops import CropPhoto, cropped
from camocr.training.simulate.surfaces import Surfaces, log_uniform

ROUNDS = 3  # the first has no networks, and gives only a judge
ROWS_A_ROUND = 200_000
MOST_STEPS, MOST_WORDS = 9, 2  # of one contest, and of one line that get their own
SURVEYED = 0.4  # of the steps try every attempt, for the planner
EASY, EASY_SHARE = 0.93, 0.3  # so many of the contests whose first reading has this value are played on
EXPLORING = 0.25  # of the attempts are not the planner's
DOUBTFUL = 0.9  # probability of a word


class Rows(NamedTuple):
    judge: Samples
    planner: Samples  # labelled with each attempt's gain


@lru_cache(maxsize=4096)
def marks_of(found: str, truth: str) -> tuple[bool, ...]:
    """The true answers of the judge."""
    bare, wanted = ("".join(filter(str.isalnum, text.lower())) or text for text in (found, truth))
    likeness = 1 if bare == wanted else 1 - edit_distance(bare, wanted) / max(len(bare), len(wanted))
    return *(likeness >= least for least in LIKENESSES), bare == wanted, found == truth


class Player:
    """Plays contests whose truth it knows, and keeps what the two networks would have seen."""

    def __init__(self, toolkit: Toolkit, networks: Sequence[Mlp], rng: np.random.Generator) -> None:
        stage = toolkit.networks, toolkit.settler, toolkit.text_filter, toolkit.networks_for
        self.models, self.fitted, self.rng = CropModels(*stage, *networks), len(networks), rng
        self.shapes = [chr(toolkit.networks.codes[shape]) for shape in toolkit.priors.traits["shape"]]
        self.classes = toolkit.classes
        self.judged: list[tuple[NDArray[np.uint8], tuple[bool, ...]]] = []
        self.planned: list[tuple[NDArray[np.uint8], NDArray[np.float32]]] = []

    def _spelt(self, labels: Sequence[int], after_space: NDArray[Any]) -> str:
        pairs = zip(labels, after_space.tolist(), strict=True)
        return "".join(" " * space + (self.shapes[label] if label >= 0 else "\0") for label, space in pairs).strip()

    def _marks(self, contest: Contest, place: int, truth: str) -> tuple[bool, ...]:
        letters = contest.letters(place)
        return marks_of(self._spelt(letters["label"].tolist(), letters["after_space"]), truth)

    def _value(self, contest: Contest, truth: str) -> float:
        return sum(self._marks(contest, contest.winner, truth)) / JUDGE_OUTPUTS

    def _step(self, contest: Contest, kind: int, truth: str, share: float = 1) -> None:
        """Before it is settled, a reading is judged by what it will be afterwards."""
        if not contest.attempt(kind):
            return
        unsettled = contest.judge_features(last := len(contest.readings) - 1)
        contest.settle(last)
        if self.rng.random() < share:
            self.judged.append((unsettled, self._marks(contest, last, truth)))
            for place in sorted({last, contest.winner, int(self.rng.integers(last + 1))}):
                self.judged.append((contest.judge_features(place), self._marks(contest, place, truth)))

    def _survey(self, contest: Contest, truth: str) -> NDArray[np.float32]:
        gains, before, prior = np.zeros(len(ATTEMPTS), np.float32), self._value(contest, truth), contest.crop.networks
        for kind in contest.allowed():
            self._step(twin := contest.copy(), kind, truth, 0.15)
            gains[kind], contest.crop.networks = self._value(twin, truth) - before, prior
        self.planned.append((contest.planner_features(), gains))
        return gains

    def _play(self, contest: Contest, truth: str) -> None:
        if self.fitted and contest.value > EASY and self.rng.random() > EASY_SHARE:
            return
        price = log_uniform(self.rng, 0.001, 0.02)
        for step in range(MOST_STEPS):
            if not (allowed := contest.allowed()):
                break
            if self.fitted and (not step or self.rng.random() < SURVEYED):
                self._survey(contest, truth)
            kind = contest.plan(price)
            if (self.fitted < 2 and self.rng.random() < 0.3 * contest.value) or (self.fitted == 2 and kind < 0 < step):
                break
            if kind < 0 or self.rng.random() < EXPLORING:
                kind = allowed[self.rng.integers(len(allowed))]
            self._step(contest, kind, truth)

    def play(self, photo: CropPhoto) -> None:
        labels = np.array([self.classes.get(char, -1) for char in photo.text])
        contest, truth = Contest(Crop(self.models, photo.pixels)), self._spelt(labels.tolist(), photo.after_space)
        self._step(contest, 0, truth)
        early = contest.copy()
        self._play(contest, truth)
        contest = early if early.value > contest.value - 0.05 and self.rng.random() < 0.5 else contest
        letters = contest.letters(contest.winner)
        bounds = [0, *(np.flatnonzero(letters["after_space"][1:]) + 1).tolist(), len(letters)]
        doubtful = [
            span for span in pairwise(bounds) if len(bounds) > 2 and 0 <= letters["probability"][span[0]] < DOUBTFUL
        ]
        for k in self.rng.permutation(len(doubtful))[:MOST_WORDS]:
            x, y, dx, dy = (word := contest.of_word(*doubtful[k])).ends.T[..., None]
            before = (photo.centres.real - x) * dy < (photo.centres.imag - y) * dx
            own = before[1] & ~before[0]
            truth = self._spelt(labels[own].tolist(), photo.after_space[own]) or "\0"
            self.judged.append((word.judge_features(0), self._marks(word, 0, truth)))
            self._play(word, truth)


def _stacked(pairs: Sequence[tuple[Any, Any]]) -> Samples:
    return np.array([row for row, _ in pairs]), np.array([labels for _, labels in pairs])


def shard_rows(toolkit: Toolkit, networks: Sequence[Mlp], turn: int, corpus: Corpus, shard: int) -> Rows:
    path = corpus.folder / f"crops-{turn}-{corpus.first_shard + shard:04}.pickle"
    if not path.exists():
        rng = np.random.default_rng([corpus.seed, turn, corpus.first_shard + shard])
        player, surfaces = Player(toolkit, networks, rng), Surfaces(rng, 8)
        photos = [photo for photo in corpus.shard(shard) if photo.text]
        for photo in photos:
            player.play(cropped(photo, photos, rng, surfaces))
        write_atomically(path, pickle.dumps(Rows(_stacked(player.judged), _stacked(player.planned))))
    rows: Rows = pickle.loads(path.read_bytes())
    return rows


def _fitted(name: str, turn: int, samples: Samples, corpus: Corpus, schedule: Schedule) -> Arrays:
    def draw(index: int, rng: np.random.Generator) -> Samples:
        rows = rng.permutation(len(samples[1]))[:ROWS_A_ROUND]
        labels = samples[1][rows]
        if name == "planner":  # a gain is the chance of a true answer
            labels = np.hstack([labels, -labels]) > rng.random((len(rows), 1), np.float32)
        return samples[0][rows], labels

    outputs = np.arange(PLANNER_OUTPUTS if name == "planner" else JUDGE_OUTPUTS)
    checkpoint = corpus.folder / f"crops-{name}-{turn}.checkpoint"
    return mlp_arrays(fit_streamed(checkpoint, schedule, outputs, draw, corpus.seed), f"{name}_")


def fit_crops(corpora: Sequence[Corpus], toolkit: Toolkit, judging: Schedule, planning: Schedule) -> Arrays:
    """A round plays every second shard, or the last one all. The fits take in the rows of earlier rounds."""
    arrays: Arrays = {}
    played: list[Rows] = []
    for turn in range(ROUNDS):
        networks = [Mlp(layers) for name in ("judge_", "planner_") if (layers := mlp_layers(arrays, name))]
        for corpus in corpora:
            shards = range(corpus.shards) if turn == ROUNDS - 1 else range(turn % 2, corpus.shards, 2)
            played += corpus.in_threads(partial(shard_rows, toolkit, networks, turn, corpus), shards)
        arrays = _fitted("judge", turn, joined([rows.judge for rows in played]), corpora[0], judging)
        if turn:
            surveys = joined([rows.planner for rows in played if len(rows.planner[1])])
            arrays |= _fitted("planner", turn, surveys, corpora[0], planning)
    return arrays
