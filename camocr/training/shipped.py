"""The recipe for every shipped model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from camocr._ext.base.mlp import Mlp
from camocr.alphabet import ALPHABET
from camocr.loading.pixels import Pixels
from camocr.models.store import Arrays, load_arrays, mlp_layers, save_arrays
from camocr.training.fit import strip_networks
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.ideographs import fit_ideograph_finder
from camocr.training.fit.language import fit_language
from camocr.training.fit.references import draw_references
from camocr.training.fit.smc import fit_smc
from camocr.training.fit.text_filter import fit_text_filter
from camocr.training.fit.typographic import fit_typographic
from camocr.training.simulate import fonts, text
from camocr.training.simulate.corpus import Corpus

SHARDS, LINES_A_SHARD = 160, 2500


def _classifier(name: str, schedule: Schedule) -> Callable[[Corpus], Arrays]:
    def fit(corpus: Corpus) -> Arrays:
        finder = Mlp(mlp_layers(_trained("finder", corpus)))
        return strip_networks.fit_classifier(name, corpus, schedule, finder, ALPHABET)

    return fit


RECIPES: dict[str, Callable[[Corpus], Arrays]] = {
    "language": lambda corpus: fit_language(text.Writer(corpus.vocabulary, corpus.seed), 1_500_000),
    "text_filter": lambda corpus: fit_text_filter(corpus, Schedule((64, 64), 40, rate=3e-3, batch=256), 40),
    "finder": lambda corpus: strip_networks.fit_finder(corpus, Schedule((128, 128), 90, batch=512)),
    "scout": lambda corpus: strip_networks.fit_scout(corpus, Schedule((256, 128), 180, batch=512)),
    "quick": _classifier("quick", Schedule((192, 128), 160, batch=512)),
    "classifier": _classifier("classifier", Schedule((768, 384), 400)),
    "ideographs": lambda corpus: fit_ideograph_finder(corpus, Schedule((256, 128), 96, batch=512), 16),
    "typographic": fit_typographic,
    "smc": fit_smc,
    "references": lambda corpus: draw_references(),
}


def _trained(name: str, corpus: Corpus) -> Arrays:
    finished = corpus.folder / f"{name}.npz"
    if not finished.exists():
        save_arrays(finished, RECIPES[name](corpus))
    return load_arrays(finished)


def train_shipped(output: Path, work: Path, seed: int, names: Sequence[str], textures: Sequence[Pixels] = ()) -> None:
    """Train the named models into `output`, going on from whatever `work` holds for this seed."""
    corpus = Corpus(work / f"seed-{seed}", seed, SHARDS, LINES_A_SHARD, fonts.training_fonts, text.debian_vocabulary)
    with threadpool_limits(1):  # threads would change the order of sums, and so the weights
        for name in names:
            arrays = fit_smc(corpus, textures) if name == "smc" and textures else _trained(name, corpus)
            save_arrays(output / f"{name}.npz", arrays)
