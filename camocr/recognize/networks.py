"""Assembles the strip networks with what is known about each character's shape."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camocr._ext.base.mlp import Mlp
from camocr._ext.crops.attempts import JUDGE_OUTPUTS, PLANNER_OUTPUTS
from camocr._ext.crops.describing import FEATURES as CROP_FEATURES
from camocr._ext.glyphs import belief, describing, insets, words
from camocr._ext.glyphs.glyph_line import GlyphNetworks
from camocr._ext.lines.features import WINDOW_SIZE
from camocr._ext.lines.outputs import FINDER_OUTPUTS, NON_CHARACTERS, SCOUT_OUTPUTS
from camocr._ext.read import points, proportions
from camocr._ext.read.marks import MarkNetwork
from camocr._ext.read.recognition import Networks, Specialist
from camocr._ext.read.retry_features import FEATURES as RETRY_FEATURES
from camocr._ext.read.settling import FEATURES, INSET_FEATURES, INSET_OUTPUTS, Settler
from camocr.alphabet import distinct_characters
from camocr.errors import OptionError
from camocr.models.library import Library, checked_network
from camocr.models.store import Arrays, mlp_layers
from camocr.recognize.language import Priors, letters_of
from camocr.recognize.marks import MARKS, kinship
from camocr.recognize.traits import plain_traits

FIRST_WORD_FEATURES = 46  # that a stored network for the glyphs' words has seen, unless it says more
NEVER = -1e4  # a logit
READ_AS = str.maketrans("„", '"')  # a low quote is a shape of its own, but is read as the plain one
# The strip's rows, of 32, that a character's ink may lie in. The cap line is row 7 and the baseline row 25.
_ZONES = {
    "acemnorsuvwxzıвгжзиклмнптчшъыьэюяαεικνπστυω": (7, 28),
    "gpqy": (7, 32),
    "ABCDEFGHIKLMNOPRSTUVWXYZbdfhiklt012678": (3, 28),
    ".": (17, 29),
    ",_„": (17, 32),
    "-–—•=~:«»×÷≈→·": (7, 28),
    "'\"`°^™²³": (2, 19),
}


def _zone(char: str) -> tuple[int, int]:
    if char == "f":  # italics descend
        return 3, 32
    return next((zone for chars, zone in _ZONES.items() if char in chars), (2, 32) if char.isascii() else (0, 32))


def _evidence(char: str, multilingual: bool) -> float:
    """Bars, rings and specks are everywhere; a K is seldom anything but a K."""
    if not (char.isalpha() or char.isdecimal()):
        return 0.5 if char in "$£€¥₹¢&@%#?§©®™¼½¾≤≥☒" else 0.15
    if multilingual and char in "ıιГгПпπШшτтΞΛΔ":
        return 0.5
    return 0.35 if char in "Iil1" else 0.7 if char in "Oo0LTjrt" else 1.0


def stored_alphabet(arrays: Arrays) -> str:
    alphabet = "".join(map(chr, arrays["alphabet"].tolist()))
    if not alphabet or len(set(alphabet)) < len(alphabet) or not alphabet.isprintable() or " " in alphabet:
        raise ValueError("its alphabet is empty, or has a repeated or an invisible character")
    return alphabet


def allowed_characters(charset: str | None, alphabet: str) -> list[bool]:
    """Spaces in a charset are ignored: they are gaps, not characters."""
    if charset is None:
        return [True] * len(alphabet)
    wanted = set(distinct_characters(charset))
    if unknown := "".join(sorted(wanted - set(alphabet))):
        raise OptionError(f"charset has {unknown!r}, which the model does not know; leave it out or train a model")
    if not wanted:
        raise OptionError("charset is empty; leave it out to allow every character")
    return [char in wanted for char in alphabet]


def allowed_in(alphabet: str, charset: str | None, languages: tuple[str, ...] | None) -> list[bool]:
    allowed = allowed_characters(charset, alphabet)
    if languages is not None:
        letters = letters_of(languages) | {"µ"}
        allowed = [ok and (char in letters or not char.isalpha()) for char, ok in zip(alphabet, allowed, strict=True)]
        if not any(allowed):
            raise OptionError(f"the charset and the model have nothing to read in {', '.join(languages)}; widen one")
    return allowed


def _look_alikes(arrays: Arrays) -> dict[str, str]:
    pairs = {chr(letter): chr(shape) for letter, shape in arrays.get("look_alikes", np.zeros((0, 2), int)).tolist()}
    shapes = stored_alphabet(arrays)
    if set(pairs) & set(shapes) or not set(pairs.values()) <= set(shapes):
        raise ValueError("its look-alikes do not fit its alphabet")
    return pairs


def _metrics(arrays: Arrays) -> NDArray[Any] | None:
    metrics = arrays.get("metrics")
    if metrics is not None and (metrics.shape != (len(arrays["alphabet"]), 3) or not (np.abs(metrics) < 100).all()):
        raise ValueError("its metrics do not fit its alphabet")
    return metrics


class Assembly(NamedTuple):
    networks: Networks
    priors: Priors
    allowed: dict[str, int]  # the class of each character that may be read
    measured: bool  # whether the model knows its characters' sizes, as the second stage needs


def assemble(
    library: Library,
    tunables: dict[str, float],
    charset: str | None = None,
    languages: tuple[str, ...] | None = None,
    language_prior: bool = True,
    blind: bool = False,
) -> Assembly:
    shapes, look_alikes = library.build("classifier", stored_alphabet), library.build("classifier", _look_alikes)
    alphabet, metrics = shapes + "".join(look_alikes), library.build("classifier", _metrics)
    written = alphabet.translate(READ_AS) if look_alikes else alphabet
    allowed = allowed_in(written, charset, languages)
    traits = plain_traits(alphabet, allowed, look_alikes, metrics)
    priors = Priors(library, alphabet, traits, allowed, tunables, language_prior, charset or "", languages)
    quick_shapes = len(library.build("quick", lambda arrays: _prefix_of(shapes, arrays)))
    networks = Networks(
        library.network("scout", WINDOW_SIZE, SCOUT_OUTPUTS),
        library.network("finder", WINDOW_SIZE, FINDER_OUTPUTS),
        library.network("quick", WINDOW_SIZE, NON_CHARACTERS + quick_shapes + (quick_shapes < len(shapes))),
        library.network("classifier", WINDOW_SIZE, NON_CHARACTERS + len(shapes)),
        priors.of(priors.usual),
        np.array([ord(char) for char in written], np.uint32),
        (np.bincount(traits["shape"], allowed)[: len(shapes)] > 0).view(np.uint8),
        np.array([_evidence(look_alikes.get(char, char), bool(look_alikes)) for char in alphabet], np.float32),
        np.array([_zone(look_alikes.get(char, char)) for char in alphabet], np.uint8),
        blind,
    )
    if tunables["retry_price"] < 1:  # which no retry can promise
        networks.retry_with(*library.build("retries", _retry_networks))
    if tunables["sure_deep"] and library.offers("large_classifier"):
        networks.doubt_with(_labelling_network(library, "large_classifier", WINDOW_SIZE))
    if metrics is not None:
        networks.compare_with(library.network("proportions", proportions.FEATURES, proportions.OUTPUTS))
    networks.specialise(_specialist(library, "tiny"), _specialist(library, "display"))
    networks.respells = charset is None and "²" in alphabet
    classes = {char: k for k, (char, ok) in enumerate(zip(alphabet, allowed, strict=True)) if ok}
    return Assembly(networks, priors, classes, metrics is not None)


def _retry_networks(arrays: Arrays) -> list[Mlp]:
    shapes = zip(RETRY_FEATURES.items(), (2, 1), strict=True)
    return [checked_network(arrays, inputs, outputs, f"{name}_") for (name, inputs), outputs in shapes]


def _prefix_of(shapes: str, arrays: Arrays) -> str:
    if not shapes.startswith(own := stored_alphabet(arrays)):
        raise ValueError("its alphabet is not the start of the deep classifier's")
    return own


def _for_shapes(arrays: Arrays, shapes: str) -> Arrays:
    """A network that was stored when the alphabet was smaller, with outputs for the new shapes that it never gives."""
    if (own := stored_alphabet(arrays)) == shapes:
        return arrays
    if not set(own) <= set(shapes):
        raise ValueError("its alphabet is not the classifier's")
    last = len(mlp_layers(arrays)) - 1
    places = np.array([*range(NON_CHARACTERS), *(own.find(char) + NON_CHARACTERS for char in shapes)])
    known = np.array([True] * NON_CHARACTERS + [char in own for char in shapes])
    columns = {f"{part}{last}": arrays[f"{part}{last}"].take(places, -1) for part in ("weights", "scales", "biases")}
    columns[f"biases{last}"][~known] = NEVER
    return arrays | columns


def _labelling_network(library: Library, name: str, inputs: int) -> Mlp:
    """One whose classes are the deep classifier's."""
    shapes = library.build("classifier", stored_alphabet)
    return library.network(name, inputs, NON_CHARACTERS + len(shapes), lambda arrays: _for_shapes(arrays, shapes))


def foreign_classifier_of(library: Library) -> Mlp:
    return _labelling_network(library, "foreign_classifier", WINDOW_SIZE)


def mark_network_of(library: Library, networks: Networks, weight: float) -> MarkNetwork:
    shapes, network = library.build("classifier", stored_alphabet), library.network("marks", WINDOW_SIZE, len(MARKS))
    return MarkNetwork(network, *kinship(shapes, networks.allowed), weight)


def _specialist(library: Library, look: str) -> Specialist | None:
    def load() -> tuple[Mlp, Mlp]:
        finder = library.network(f"{look}_finder", WINDOW_SIZE, FINDER_OUTPUTS)
        return finder, _labelling_network(library, f"{look}_classifier", WINDOW_SIZE)

    return Specialist(load) if library.offers(f"{look}_classifier") else None


def glyph_network_of(library: Library) -> Mlp:
    network = _labelling_network(library, "glyphs", describing.FEATURES)
    library.build("glyphs", lambda _: GlyphNetworks(network))  # so that a refusal names the file
    return network


def _used_weights(arrays: Arrays) -> NDArray[np.int8]:
    """The first ones of the network for the glyphs' words. Those of what was padding when it was fitted are random."""
    weights = arrays["words_weights0"].copy()
    weights[int(arrays.get("words_features", FIRST_WORD_FEATURES)) :] = 0
    return weights


def glyph_networks_of(library: Library) -> GlyphNetworks:
    def judges(arrays: Arrays) -> list[Mlp]:
        arrays = arrays | {"words_weights0": _used_weights(arrays)}
        return [checked_network(arrays, inputs, 1, f"{name}_") for name, inputs in words.FEATURES.items()]

    for_insets = library.network("insets", insets.FEATURES, 1)
    for_gaps, for_words = library.build("glyph_words", judges)
    for_lines = library.network("glyph_lines", belief.FEATURES, 1)
    return GlyphNetworks(glyph_network_of(library), for_gaps, for_words, for_insets, for_lines)


def crop_networks_of(arrays: Arrays) -> list[Mlp]:
    shapes = zip(CROP_FEATURES.items(), (JUDGE_OUTPUTS, PLANNER_OUTPUTS), strict=True)
    return [checked_network(arrays, inputs, outputs, f"{name}_") for (name, inputs), outputs in shapes]


def settling_networks_of(arrays: Arrays) -> list[Mlp]:
    return [checked_network(arrays, inputs, 1, f"{name}_") for name, inputs in FEATURES.items()]


def settler_of(library: Library) -> Settler:
    for_options, for_gaps, for_words = library.build("settler", settling_networks_of)
    for_insets = library.network("strip_insets", INSET_FEATURES, INSET_OUTPUTS)
    return Settler(for_options, for_gaps, for_words, for_insets, library.network("points", WINDOW_SIZE, points.OUTPUTS))
