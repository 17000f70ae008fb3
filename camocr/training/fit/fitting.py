"""Streams batches through scikit-learn's MLPClassifier, with a falling learning rate and checkpoints."""

from __future__ import annotations

import pickle
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.neural_network import MLPClassifier
from tqdm import tqdm

from camocr.files import write_atomically
from camocr.training.fit.export import Layer, network_input
from camocr.training.fit.windows import Samples

CHUNK = 16384  # rows turned to floats at a time
NO_AND_YES = np.array([False, True])
WARM_UP = 0.02  # share of the rounds over which the learning rate rises


@dataclass(frozen=True)
class Schedule:
    hidden: tuple[int, ...]
    rounds: int
    rate: float = 2e-3
    batch: int = 1024
    decay: float = 0.02
    start: Sequence[Layer] = ()  # weights for the first layers, in place of random ones
    kept: float = 0  # share of those in the result, so that it forgets less of what they knew

    def estimator(self, seed: int) -> MLPClassifier:
        options = {"alpha": self.decay, "batch_size": self.batch, "learning_rate_init": self.rate / 10}
        return MLPClassifier(self.hidden, shuffle=False, random_state=seed, beta_2=0.99, **options)

    def rate_at(self, rounds_done: float) -> float:
        share = rounds_done / self.rounds
        return self.rate * min(0.1 + share / WARM_UP, 1.01 - share)


def joined(parts: Sequence[Samples]) -> Samples:
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])


def flush_denormals(estimator: Any) -> None:
    """Dead units decay into denormal numbers, which slow every later product several times."""
    optimizer = estimator._optimizer
    for array in (*estimator.coefs_, *optimizer.ms):
        array[np.abs(array) < 1e-12] = 0
    for array in optimizer.vs:
        np.maximum(array, 1e-24, out=array)


def fit_more(estimator: Any, samples: Samples, classes: NDArray[Any]) -> None:
    """scikit-learn turns Ctrl-C into a warning and goes on."""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Training interrupted by user")
        try:
            estimator.partial_fit(network_input(samples[0]), samples[1], classes=classes)
        except UserWarning as warning:
            if "interrupted" in str(warning):
                raise KeyboardInterrupt from None
            raise


def fit_streamed(
    checkpoint: Path,
    schedule: Schedule,
    classes: NDArray[Any],
    draw: Callable[[int, np.random.Generator], Samples],
    seed: int,
) -> Any:
    """Fit on `draw(round, rng)` for each round, going on from `checkpoint` if it exists."""
    if checkpoint.exists():
        done, estimator = pickle.loads(checkpoint.read_bytes())
    else:
        done, estimator = 0, schedule.estimator(seed)
    progress = tqdm(range(done, schedule.rounds), checkpoint.stem, initial=done, total=schedule.rounds, mininterval=5)
    for index in progress:
        rng = np.random.default_rng([seed, index, *checkpoint.stem.encode()])
        features, labels = draw(index, rng)
        order = rng.permutation(max(len(labels) // schedule.batch, 1) * schedule.batch) % len(labels)
        losses = []
        if schedule.start and index == 0:  # scikit-learn makes its layers in the first call
            rows = order[: schedule.batch]
            fit_more(estimator, (features[rows], labels[rows]), classes)
            for k, (weights, biases) in enumerate(schedule.start):
                estimator.coefs_[k][:], estimator.intercepts_[k][:] = weights, biases
        for first in range(0, len(order), CHUNK):
            rows = order[first : first + CHUNK]
            fit_more(estimator, (features[rows], labels[rows]), classes)
            # scikit-learn has no public schedule for Adam.
            estimator._optimizer.learning_rate_init = schedule.rate_at(index + 0.5)
            flush_denormals(estimator)
            losses.append(estimator.loss_)
        progress.set_postfix(loss=f"{np.mean(losses):.4f}", refresh=False)
        write_atomically(checkpoint, pickle.dumps((index + 1, estimator)))
    for k, (weights, biases) in enumerate(schedule.start if schedule.kept else ()):
        estimator.coefs_[k] += schedule.kept * (weights - estimator.coefs_[k])
        estimator.intercepts_[k] += schedule.kept * (biases - estimator.intercepts_[k])
    return estimator


def fit_in_memory(
    checkpoint: Path, schedule: Schedule, classes: NDArray[Any], samples: Samples, rows_a_round: int, seed: int
) -> Any:
    def draw(index: int, rng: np.random.Generator) -> Samples:
        rows = rng.permutation(len(samples[1]))[:rows_a_round]
        return samples[0][rows], samples[1][rows]

    return fit_streamed(checkpoint, schedule, classes, draw, seed)
