"""The recipe for every shipped model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from camocr._ext.base.mlp import Mlp
from camocr.alphabet import ALPHABET, COMMON, SHAPE_OF, SHAPES
from camocr.loading.pixels import Pixels
from camocr.methods.toolkit import Toolkit
from camocr.models.library import FIRST_FORMAT, STRIP_NETWORKS, Library
from camocr.models.store import Arrays, load_arrays, mlp_layers, save_arrays
from camocr.recognize.traits import FAMILIES
from camocr.training.fit import strip_networks
from camocr.training.fit.cjk_classifier import fit_cjk_classifier
from camocr.training.fit.cjk_lines import fit_cjk_cutter, fit_cjk_scout, fit_cjk_spotter
from camocr.training.fit.cjk_priors import fit_cjk_priors
from camocr.training.fit.clutter_filters import fit_chain_filter, fit_sieve
from camocr.training.fit.contests import fit_crops
from camocr.training.fit.emblems import fit_emblems
from camocr.training.fit.export import Layer, float_layers
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.glyph_lines import fit_glyph_lines
from camocr.training.fit.glyph_words import SpacingWriter, fit_glyph_words
from camocr.training.fit.glyphs import fit_glyph_network
from camocr.training.fit.ideographs import fit_ideograph_finder
from camocr.training.fit.insets import InsetWriter, fit_insets, fit_strip_insets
from camocr.training.fit.language import fit_english, fit_family, fit_language
from camocr.training.fit.marks import MarkWriter, fit_marks
from camocr.training.fit.metrics import measure_characters
from camocr.training.fit.periphery import fit_periphery
from camocr.training.fit.points import ReadingWriter, fit_points
from camocr.training.fit.proportions import LookAlikeWriter, fit_proportions
from camocr.training.fit.references import draw_references
from camocr.training.fit.retries import fit_retries
from camocr.training.fit.rules import fit_rules
from camocr.training.fit.seed_filter import fit_seed_filter
from camocr.training.fit.settler import fit_settler
from camocr.training.fit.smc import fit_smc
from camocr.training.fit.text_filter import fit_text_filter
from camocr.training.fit.typographic import fit_typographic
from camocr.training.fit.unread import fit_unread
from camocr.training.fit.word_ends import fit_word_ends
from camocr.training.fit.word_filter import fit_word_filter
from camocr.training.simulate import fonts, text
from camocr.training.simulate.cjk_lines import CJK_LOOKS, CjkSimulator, fonts_beside_cjk
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.emblems import EmblemSimulator
from camocr.training.simulate.lines import (
    CAMERA,
    CROPPED,
    DISPLAYS,
    DOCUMENTS,
    DOTS_AND_SIGNS,
    EVERY_LOOK,
    FOREIGN_PRINT,
    HARD_TO_FOLLOW,
    MOUNTED,
    PRINTED,
    SEPARABLE,
    SIGNS,
    TINIEST,
    TINY,
)
from camocr.training.simulate.meters import MeterSimulator
from camocr.training.simulate.vocabulary import debian_vocabulary, rare_english

SHARDS, LINES_A_SHARD = 100, 2500
INK_FIRST = "glyph_words", "glyph_lines"  # with those that they need, all before the sweep
# Networks that a reading may ask.
FURTHER = "foreign_classifier", "marks", "tiny_classifier", "display_classifier", "glyphs", "points"
CLASSES = {char: SHAPES.index(SHAPE_OF.get(char, char)) for char in ALPHABET}


def _first(name: str) -> Arrays:
    """The strip networks go on from those of model format 1, which know the camera's look already."""
    return load_arrays(FIRST_FORMAT / f"{name}.npz")


def _network(name: str, corpus: Corpus) -> Mlp:
    return Mlp(mlp_layers(_trained(name, corpus)))


def _finder(corpus: Corpus) -> Arrays:
    return strip_networks.fit_finder(
        corpus, Schedule((128, 128), 75, 1.2e-3, 512, start=float_layers(_first("finder")))
    )


def _scout(corpus: Corpus) -> Arrays:
    lines = replace(corpus, beside=replace(corpus, first_shard=1800, lines_a_shard=300, looks=HARD_TO_FOLLOW))
    return strip_networks.fit_scout(lines, Schedule((256, 128), 250, 1.2e-3, 512, start=float_layers(_first("scout"))))


def _quick(corpus: Corpus) -> Arrays:
    start = strip_networks.with_classes(_first("quick"), COMMON + "\0")
    classes = {char: min(place, len(COMMON)) for char, place in CLASSES.items()}
    schedule = Schedule((192, 128), 84, 1.4e-3, 512, start=start)
    return strip_networks.fit_classifier("quick", corpus, schedule, _network("finder", corpus), COMMON, classes)


def _deep(name: str, corpus: Corpus, lines: Corpus, schedule: Schedule) -> Arrays:
    """It learns from `lines`, through the finder and the quick classifier of `corpus`."""
    finder, keep = _network("finder", corpus), strip_networks.mistakes_of(_network("quick", corpus))
    return strip_networks.fit_classifier(name, lines, schedule, finder, SHAPES, CLASSES, keep)


def _first_classifier(corpus: Corpus) -> Arrays:
    """The deep, the foreign and the large classifier each go on from it."""
    schedule = Schedule((768, 384), 600, 9e-4, start=strip_networks.with_classes(_first("classifier"), SHAPES))
    return _deep("classifier", corpus, corpus, schedule)


def _classifier(corpus: Corpus) -> Arrays:
    """Shares from 0.2 to 0.5 of the first score alike; this one also passes every drawn test."""
    hard = replace(corpus, first_shard=2950, shards=40, lines_a_shard=1100, looks=DOTS_AND_SIGNS)
    schedule = Schedule((768, 384), 140, 2e-4, start=float_layers(_trained("first_classifier", corpus)), kept=0.28)
    return _deep("classifier_1", corpus, replace(corpus, beside=hard), schedule) | {
        "look_alikes": np.array([[ord(letter), ord(shape)] for letter, shape in SHAPE_OF.items()], np.uint32),
        "metrics": measure_characters(SHAPES, corpus.fonts.texts.faces),
    }


def foreign_corpus(corpus: Corpus) -> Corpus:
    return replace(corpus, first_shard=1000, shards=40, looks=FOREIGN_PRINT, writer=text.ForeignWriter)


def _foreign_classifier(corpus: Corpus) -> Arrays:
    schedule = Schedule((768, 384), 260, 6e-4, start=float_layers(_trained("first_classifier", corpus)))
    return _deep("foreign_classifier", corpus, foreign_corpus(corpus), schedule)


def _marks(corpus: Corpus) -> Arrays:
    lines = replace(foreign_corpus(corpus), first_shard=1700, shards=24, writer=MarkWriter)
    return fit_marks(lines, Schedule((192, 96), 144, 2e-3, 256), SHAPES, CLASSES)


def sign_corpus(corpus: Corpus) -> Corpus:
    return replace(corpus, first_shard=1600, shards=60, looks=SIGNS)


def _large_classifier(corpus: Corpus) -> Arrays:
    hidden = 1280, 512
    schedule = Schedule(
        hidden, 180, 6e-4, start=strip_networks.widened(_trained("first_classifier", corpus), hidden, corpus.seed)
    )
    return _deep("large_classifier", corpus, sign_corpus(corpus), schedule)


def tiny_corpora(corpus: Corpus) -> list[Corpus]:
    """The networks for very small text learn from the first, and then go on with the second."""
    return [
        replace(corpus, first_shard=1100, shards=64, looks=TINY),
        replace(corpus, first_shard=1200, shards=30, looks=TINIEST),
    ]


def _tiny_finder(corpus: Corpus) -> Arrays:
    arrays = _first("finder")
    for stage, (lines, rounds) in enumerate(zip(tiny_corpora(corpus), (64, 60), strict=True)):
        schedule = Schedule((128, 128), rounds, 1.5e-3, 512, start=float_layers(arrays))
        arrays = strip_networks.fit_finder(lines, schedule, f"tiny_finder_{stage}")
    return arrays


def _tiny_classifier(corpus: Corpus) -> Arrays:
    finder, start = _network("tiny_finder", corpus), list[Layer]()
    for stage, (lines, rounds, rate) in enumerate(zip(tiny_corpora(corpus), (192, 105), (2e-3, 1.2e-3), strict=True)):
        schedule = Schedule((384, 256), rounds, rate, start=start)
        arrays = strip_networks.fit_classifier(f"tiny_classifier_{stage}", lines, schedule, finder, SHAPES, CLASSES)
        start = float_layers(arrays)
    return arrays


def unseen_corpora(corpus: Corpus) -> list[Corpus]:
    """Lines that the strip networks did not learn from: the usual ones, long ones, and more of the rare looks."""
    return [
        replace(corpus, first_shard=100, shards=10),
        replace(corpus, first_shard=200, shards=10, lines_a_shard=1000, looks=DOCUMENTS, longest=64),
        replace(corpus, first_shard=300, shards=3, lines_a_shard=1500, looks=MOUNTED, longest=30),
        replace(corpus, first_shard=305, shards=2, lines_a_shard=2000, looks=DISPLAYS),
        replace(corpus, first_shard=310, shards=3, lines_a_shard=1500, looks=TINIEST, longest=36),
        replace(
            corpus,
            first_shard=320,
            shards=2,
            lines_a_shard=1000,
            looks=FOREIGN_PRINT,
            longest=48,
            writer=text.ForeignWriter,
        ),
    ]


def _settler(corpus: Corpus) -> Arrays:
    _trained("retries", corpus)
    sizes = ((128, 64), 160), ((64, 64), 60), ((64,), 60)
    schedules = [
        Schedule(hidden, rounds, 3e-3, 512, decay)
        for (hidden, rounds), decay in zip(sizes, (0.005, 0.005, 0.03), strict=True)
    ]
    corpora = [*unseen_corpora(corpus), mixture_corpus(corpus), crop_corpora(corpus)[1]]
    return fit_settler(corpora, spaced_corpus(corpus), Toolkit(Library(corpus.folder)), schedules)


def _strip_insets(corpus: Corpus) -> Arrays:
    _trained("settler", corpus)
    corpora = [replace(corpus, first_shard=1300, shards=120, longest=30, writer=InsetWriter), *unseen_corpora(corpus)]
    return fit_strip_insets(corpora, Toolkit(Library(corpus.folder)), Schedule((128, 64), 70, 3e-3, 512, 0.04))


def separable_corpus(corpus: Corpus) -> Corpus:
    return replace(corpus, first_shard=400, shards=72, lines_a_shard=1500, looks=SEPARABLE, longest=48)


def unseen_separable(corpus: Corpus) -> Corpus:
    return replace(separable_corpus(corpus), first_shard=472, shards=24)


def _glyphs(corpus: Corpus) -> Arrays:
    return fit_glyph_network(separable_corpus(corpus), Schedule((320, 128), 216, 2e-3, 512, 0.01), SHAPES, CLASSES)


def spaced_corpus(corpus: Corpus) -> Corpus:
    return replace(unseen_separable(corpus), first_shard=560, shards=8, longest=24, writer=SpacingWriter)


def _proportions(corpus: Corpus) -> Arrays:
    for name in ("language", "english", *FAMILIES, *STRIP_NETWORKS, *FURTHER):
        _trained(name, corpus)
    swapped = replace(unseen_separable(corpus), first_shard=3000, shards=24, longest=28, writer=LookAlikeWriter)
    separable = unseen_separable(corpus), unseen_corpora(corpus)[-1], swapped
    others = unseen_corpora(corpus)[:3]
    return fit_proportions(
        separable, others, Toolkit(Library(corpus.folder)), Schedule((64, 64), 160, 3e-3, 512, 0.003)
    )


def _glyph_words(corpus: Corpus) -> Arrays:
    _trained("proportions", corpus)
    schedules = Schedule((64, 64), 80, 3e-3, 512, 0.04), Schedule((64,), 80, 3e-3, 256, 0.04)
    return fit_glyph_words(unseen_separable(corpus), spaced_corpus(corpus), Toolkit(Library(corpus.folder)), schedules)


def _insets(corpus: Corpus) -> Arrays:
    _trained("proportions", corpus)
    lines = replace(separable_corpus(corpus), first_shard=510, shards=24, longest=36, writer=InsetWriter)
    return fit_insets(lines, Toolkit(Library(corpus.folder)), Schedule((64, 64), 60, 3e-3, 256, 0.03))


def display_corpus(corpus: Corpus) -> Corpus:
    looks = {"meter": 7, "display": 3}
    return replace(corpus, first_shard=2800, shards=60, looks=looks, writer=ReadingWriter, simulator=MeterSimulator)


def _points(corpus: Corpus) -> Arrays:
    return fit_points(display_corpus(corpus), unseen_separable(corpus), Schedule((128, 64), 360, 2e-3, 256, 0.05))


def displays_among_print(corpus: Corpus) -> Corpus:
    """A display's line may hold its unit too."""
    return replace(display_corpus(corpus), beside=replace(corpus, first_shard=2700, shards=30, lines_a_shard=200))


def _display_finder(corpus: Corpus) -> Arrays:
    schedule = Schedule((128, 128), 90, 1.2e-3, 512, start=float_layers(_trained("finder", corpus)))
    return strip_networks.fit_finder(displays_among_print(corpus), schedule, "display_finder")


def _display_classifier(corpus: Corpus) -> Arrays:
    schedule = Schedule((192, 128), 180, 1.4e-3, 512, start=strip_networks.with_classes(_first("quick"), COMMON))
    lines, finder = displays_among_print(corpus), _network("display_finder", corpus)
    classes = {char: place for char, place in CLASSES.items() if place < len(COMMON)}
    return strip_networks.fit_classifier("display_classifier", lines, schedule, finder, COMMON, classes)


def _rules(corpus: Corpus) -> Arrays:
    ruled = replace(corpus, first_shard=900, shards=40, lines_a_shard=1500)
    return fit_rules(ruled, Schedule((192, 96), 120, 3e-3, 512, 0.005))


def crop_corpora(corpus: Corpus) -> list[Corpus]:
    """Lines that no other network learnt from: short ones of every look to cut words out of, and long ones of print."""
    return [
        replace(corpus, first_shard=600, shards=40, lines_a_shard=1500, looks=CROPPED),
        replace(corpus, first_shard=700, shards=12, lines_a_shard=500, looks=PRINTED, longest=72),
    ]


def _crops(corpus: Corpus) -> Arrays:
    _trained("strip_insets", corpus)
    judging, planning = Schedule((128, 64), 60, 3e-3, 512, 0.01), Schedule((128, 64), 60, 3e-3, 512, 0.03)
    return fit_crops(crop_corpora(corpus), Toolkit(Library(corpus.folder)), judging, planning)


def _emblems(corpus: Corpus) -> Arrays:
    _trained("crops", corpus)
    looks = {"panel": 4, "photograph": 3, "paper": 2, "screen": 2, "sign": 1, "scan": 0.5}
    pictured = replace(corpus, first_shard=2600, shards=20, looks=looks, longest=14, simulator=EmblemSimulator)
    plain = *crop_corpora(corpus), sign_corpus(corpus), separable_corpus(corpus), foreign_corpus(corpus)
    others = [replace(own, shards=8) for own in plain]
    return fit_emblems([pictured, *others], Toolkit(Library(corpus.folder)), Schedule((128, 64), 30, 2e-3, 256, 0.08))


def mixture_corpus(corpus: Corpus) -> Corpus:
    return replace(corpus, first_shard=800, shards=40, lines_a_shard=1200, looks={**EVERY_LOOK, "sign": 4})


def camera_corpus(corpus: Corpus) -> Corpus:
    """The papers' methods are for photographs alone."""
    return replace(corpus, first_shard=1500, shards=20, looks=CAMERA)


def cjk_corpus(corpus: Corpus) -> Corpus:
    lines = replace(corpus, first_shard=2000, shards=110, looks=CJK_LOOKS, longest=28)
    lines = replace(lines, simulator=CjkSimulator, load_fonts=fonts_beside_cjk)
    everyday = replace(lines, first_shard=2400, lines_a_shard=300, looks={"everyday": 1})
    return replace(
        lines, beside=replace(lines, first_shard=2200, lines_a_shard=350, looks={"painted": 1}, beside=everyday)
    )


def _cjk_spotter(corpus: Corpus) -> Arrays:
    others = [
        corpus,
        sign_corpus(corpus),
        foreign_corpus(corpus),
        tiny_corpora(corpus)[0],
        *unseen_corpora(corpus)[3:4],
    ]
    others += [separable_corpus(corpus), foreign_corpus(corpus)]
    return fit_cjk_spotter(cjk_corpus(corpus), others, Schedule((192, 96), 260, 2e-3, 512))


def _cjk_scout(corpus: Corpus) -> Arrays:
    schedule = Schedule((256, 128), 240, 1.8e-3, 512, start=float_layers(_first("scout")))
    return fit_cjk_scout(cjk_corpus(corpus), corpus, schedule)


def _cjk_classifier(corpus: Corpus) -> Arrays:
    schedule = Schedule((768, 384), 110, 1.5e-3, decay=0.01)
    return fit_cjk_classifier(cjk_corpus(corpus), corpus, _network("cjk_cutter", corpus), schedule)


def _filter(
    fit: Callable[[Corpus, Toolkit, Schedule], Arrays], schedule: Schedule, *earlier: str
) -> Callable[[Corpus], Arrays]:
    """It learns from what the `earlier` models let through."""

    def recipe(corpus: Corpus) -> Arrays:
        for name in earlier:
            _trained(name, corpus)
        return fit(mixture_corpus(corpus), Toolkit(Library(corpus.folder)), schedule)

    return recipe


def _family(family: str) -> Callable[[Corpus], Arrays]:
    return lambda corpus: fit_family(text.Writer(corpus.vocabulary, corpus.seed), family)


RECIPES: dict[str, Callable[[Corpus], Arrays]] = {
    "language": lambda corpus: fit_language(text.Writer(corpus.vocabulary, corpus.seed), 1_000_000),
    "text_filter": lambda corpus: fit_text_filter(corpus, Schedule((64, 64), 40, rate=3e-3, batch=256), 40),
    "sieve": lambda corpus: fit_sieve(mixture_corpus(corpus), Schedule((64,), 60, 3e-3, 512, 0.002)),
    "chain_filter": _filter(fit_chain_filter, Schedule((64, 64), 25, 3e-3, 512, 0.06), "text_filter", "sieve"),
    "finder": _finder,
    "scout": _scout,
    "quick": _quick,
    "classifier": _classifier,
    "foreign_classifier": _foreign_classifier,
    "large_classifier": _large_classifier,
    "marks": _marks,
    "tiny_finder": _tiny_finder,
    "tiny_classifier": _tiny_classifier,
    "english": lambda corpus: fit_english(corpus.vocabulary, rare_english()),
    **{family: _family(family) for family in FAMILIES},
    "glyphs": _glyphs,
    "proportions": _proportions,
    "glyph_words": _glyph_words,
    "insets": _insets,
    "rules": _rules,
    "points": _points,
    "display_finder": _display_finder,
    "display_classifier": _display_classifier,
    "glyph_lines": _filter(fit_glyph_lines, Schedule((64, 64), 30, 3e-3, 512, 0.03), "chain_filter", "insets", "rules"),
    "retries": _filter(fit_retries, Schedule((64, 64), 30, 3e-3, 512, 0.02), *INK_FIRST),
    "settler": _settler,
    "strip_insets": _strip_insets,
    "seed_filter": _filter(fit_seed_filter, Schedule((64,), 30, 3e-3, 512, 0.03), "strip_insets"),
    "word_filter": _filter(fit_word_filter, Schedule((64, 64), 30, 3e-3, 512, 0.05), "seed_filter"),
    "word_ends": _filter(fit_word_ends, Schedule((64, 64), 60, 3e-3, 256, 0.05), "word_filter"),
    "unread": _filter(fit_unread, Schedule((), 3, 1e-3, 512, 0.3), "word_filter"),
    "crops": _crops,
    "emblems": _emblems,
    "ideographs": lambda corpus: fit_ideograph_finder(corpus, Schedule((256, 128), 96, batch=512), 16),
    "cjk_spotter": _cjk_spotter,
    "cjk_scout": _cjk_scout,
    "cjk_cutter": lambda corpus: fit_cjk_cutter(cjk_corpus(corpus), corpus, Schedule((256, 128), 220, 2e-3, 512)),
    "cjk_classifier": _cjk_classifier,
    "cjk_priors": lambda corpus: fit_cjk_priors(text.Writer(corpus.vocabulary, corpus.seed)),
    "typographic": fit_typographic,
    "periphery": fit_periphery,
    "smc": lambda corpus: fit_smc(camera_corpus(corpus)),
    "references": lambda corpus: draw_references(),
}

STEPS = {"first_classifier": _first_classifier}  # that are not shipped


def _trained(name: str, corpus: Corpus) -> Arrays:
    finished = corpus.folder / f"{name}.npz"
    if not finished.exists():
        save_arrays(finished, (RECIPES | STEPS)[name](corpus))
    return load_arrays(finished)


def shipped_corpus(work: Path, seed: int) -> Corpus:
    folder = work / f"shipped-4-seed-{seed}"
    return Corpus(folder, seed, SHARDS, LINES_A_SHARD, fonts.training_fonts, debian_vocabulary, looks=EVERY_LOOK)


def train_shipped(output: Path, work: Path, seed: int, names: Sequence[str], textures: Sequence[Pixels] = ()) -> None:
    """Train the named models into `output`, going on from whatever `work` holds for this seed."""
    corpus = shipped_corpus(work, seed)
    with threadpool_limits(1):  # threads would change the order of sums, and so the weights
        for name in names:
            arrays = fit_smc(camera_corpus(corpus), textures) if name == "smc" and textures else _trained(name, corpus)
            save_arrays(output / f"{name}.npz", arrays)
