"""Words read rightly on simulated cards in each language, in faces that no model was trained on, with no option."""

import re

import numpy as np
import pytest

import camocr
from camocr.alphabet import LANGUAGE_LETTERS
from camocr.errors import MissingDependencyError
from camocr.evaluation.measures import word_ratios
from camocr.training.simulate.fonts import FontLibrary, held_out_fonts
from camocr.training.simulate.scenes import SceneSimulator
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import debian_vocabulary

CARDS, LINES, WORDS = 8, 8, 4
SIZE = 1100, 1100


@pytest.fixture(scope="module")
def material():
    try:
        return held_out_fonts().faces, debian_vocabulary()
    except MissingDependencyError as error:
        pytest.skip(str(error))


@pytest.mark.parametrize("code", LANGUAGE_LETTERS)
def test_words_right(material, code, report):
    faces, vocabulary = material
    covering = [face for face in faces if face.covers(LANGUAGE_LETTERS[code])]
    rng, plain = np.random.default_rng(list(code.encode())), re.compile(r"\w+[.,:]?")
    tokens = list(filter(plain.fullmatch, vocabulary.messages.get(code) or vocabulary.prose[0]))
    simulator, right, total = SceneSimulator(FontLibrary(covering), Writer(vocabulary, code), rng), 0, 0
    for _ in range(CARDS):
        starts = rng.integers(len(tokens) - WORDS, size=LINES)
        card = simulator.card(SIZE, lines=[" ".join(tokens[start : start + WORDS]) for start in starts])
        right += word_ratios(truth := " ".join(card.lines), camocr.read(card.pixels).text)["word_f"][0] / 2
        total += len(truth.split())
    report(f"{code}: {right / total:.3f} of {total} words right, in {len(covering)} faces")
    assert right / total >= 0.95
