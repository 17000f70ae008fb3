"""Fits the strip networks to a user's fonts, alphabet or labelled crops."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from camocr._ext.base.mlp import Mlp
from camocr.alphabet import ALPHANUMERIC, LANGUAGE_LETTERS, SYMBOLS, distinct_characters
from camocr.errors import OptionError
from camocr.files import read_bytes
from camocr.models.library import NAMES, Library
from camocr.models.store import mlp_layers, save_arrays
from camocr.recognize.traits import FAMILIES
from camocr.training.fit.crops import labelled_lines
from camocr.training.fit.export import float_layers
from camocr.training.fit.fitting import Schedule
from camocr.training.fit.glyphs import fit_glyph_network
from camocr.training.fit.metrics import measure_characters
from camocr.training.fit.strip_networks import fit_classifier, fit_finder, fit_scout, with_classes
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.faces import Face
from camocr.training.simulate.fonts import FontLibrary, Fonts
from camocr.training.simulate.lines import PAPER_AND_SCREEN, LinePhoto
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import Vocabulary, invented_vocabulary

LINES_A_SHARD = 1000
# What a model reads if no charset is given. More would have letters that share a shape, which only a page tells apart.
WESTERN = {
    *ALPHANUMERIC,
    *SYMBOLS,
    *"".join(LANGUAGE_LETTERS[code] for code in ("de", "es", "fr", "is", "it", "no", "pt")),
} - {"„"}


class AlphabetWriter(Writer):
    """The usual kinds of line with foreign characters replaced, and random strings so that none is rare."""

    def __init__(self, vocabulary: Vocabulary, seed: int | str, alphabet: str) -> None:
        super().__init__(vocabulary, seed)
        self.alphabet = alphabet

    def line(self, for_shapes: bool = True) -> str:
        kept = self.alphabet + " " if self.rng.random() < 0.65 else " "
        return "".join(char if char in kept else self.rng.choice(self.alphabet) for char in super().line(False))

    def printed(self, count: int) -> str:
        return self.line()


@dataclass
class MixedCorpus(Corpus):
    """Each shard also holds some of the user's crops."""

    crops: Sequence[LinePhoto] = ()

    def shard(self, index: int) -> list[LinePhoto]:
        count = LINES_A_SHARD // 2 if self.crops else 0
        return super().shard(index) + [self.crops[(index * count + k) % len(self.crops)] for k in range(count)]


def _alphabet(charset: str | None, faces: Sequence[Face], crops: Sequence[LinePhoto]) -> str:
    shown = {char for crop in crops for char in crop.text}
    if charset is None:
        return "".join(sorted(shown | {char for char in WESTERN for face in faces if face.glyph(char)}))
    alphabet = distinct_characters(charset)
    if not alphabet or not alphabet.isprintable():
        raise OptionError("the charset is empty, or has an invisible character")
    if absent := "".join(c for c in alphabet if c not in shown and not any(face.glyph(c) for face in faces)):
        raise OptionError(f"no font or crop shows {absent!r}; add one that does, or leave that out of the charset")
    if extra := "".join(sorted(shown - set(alphabet))):
        raise OptionError(f"the crops are labelled with {extra!r}, which the charset lacks; add that to it")
    return alphabet


def train_custom(
    output: Path,
    work: Path,
    seed: int,
    fonts: Sequence[Path],
    charset: str | None,
    crops: Path | None,
    rounds: int = 30,
) -> None:
    """Write the scout, the finder, the classifiers and the glyph network, each trained on from the shipped one.

    The other models are copied, so that the folder reads the same whatever a later release ships.
    """
    contents, faces = [read_bytes(path) for path in fonts], [Face(path) for path in fonts]
    lines = labelled_lines(crops) if crops else []
    alphabet = _alphabet(charset, faces, lines)
    faces = [face for face in faces if any(map(face.glyph, alphabet))]
    drawable = "".join(char for char in alphabet if any(face.glyph(char) for face in faces))
    letters = "".join(sorted({char.lower()[0] for char in drawable if char.isalpha()})) or "a"
    # A run resumes only from one with the same inputs.
    digest = hashlib.sha256(pickle.dumps((contents, alphabet, lines, rounds))).hexdigest()[:16]
    corpus = MixedCorpus(
        work / f"seed-{seed}-{digest}",
        seed,
        max(rounds // 4, 1),
        LINES_A_SHARD if faces else LINES_A_SHARD // 12,
        lambda: Fonts.all_from(FontLibrary(faces)),
        lambda: invented_vocabulary(letters, seed),
        partial(AlphabetWriter, alphabet=drawable),
        PAPER_AND_SCREEN,
        crops=lines,
    )

    def schedule(name: str, kept_layers: int) -> Schedule:
        layers = float_layers(Library().arrays(name))
        return Schedule(tuple(len(biases) for _, biases in layers[:-1]), rounds, 2e-3, 256, start=layers[:kept_layers])

    with threadpool_limits(1):
        models = {"finder": fit_finder(corpus, schedule("finder", 3)), "scout": fit_scout(corpus, schedule("scout", 3))}
        finder = Mlp(mlp_layers(models["finder"]))
        # For a few faces the small classifier is enough, so it also takes the deep one's place.
        models["quick"] = models["classifier"] = fit_classifier("quick", corpus, schedule("quick", 2), finder, alphabet)
        start = with_classes(Library().arrays("glyphs"), alphabet)
        own = {char: k for k, char in enumerate(alphabet)}
        glyphs = replace(schedule("glyphs", 0), rounds=max(rounds // 2, 1), start=start)
        models["glyphs"] = fit_glyph_network(corpus, glyphs, alphabet, own)
    models["classifier"]["metrics"] = measure_characters(alphabet, faces)
    # These are for the shipped alphabet only.
    unused = {*FAMILIES, "foreign_classifier", "large_classifier", "marks"}
    unused |= {name for name in NAMES if name.startswith(("tiny_", "display_", "cjk_"))}
    models |= {name: Library().arrays(name) for name in NAMES if name not in models and name not in unused}
    for name, arrays in models.items():
        save_arrays(output / f"{name}.npz", arrays)
