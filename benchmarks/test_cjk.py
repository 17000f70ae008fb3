"""Characters read rightly on simulated cards in Chinese, Japanese and Korean, at any rotation and with no option.

No model was trained on their faces, and no prior was counted in their text.
"""

import gzip
import re
import unicodedata

import numpy as np
import pytest

import camocr
from camocr.alphabet import WRITINGS
from camocr.errors import MissingDependencyError
from camocr.evaluation.measures import edit_distance
from camocr.training.simulate import sources
from camocr.training.simulate.cjk_faces import held_out_cjk_fonts, set_cjk
from camocr.training.simulate.cjk_text import CjkWriter
from camocr.training.simulate.scenes import SceneSimulator
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import debian_vocabulary

CARDS, SIZE = 24, (1200, 1200)
PHRASE = re.compile(r"[぀-ヿ一-鿿가-힣][぀-ヿ一-鿿가-힣，。、：（）「」0-9 ,.]{5,16}[぀-ヿ一-鿿가-힣。]")


class CjkCards(SceneSimulator):
    def __init__(self, writing, vocabulary, columns):
        rng = np.random.default_rng(list(writing.encode()))
        super().__init__(held_out_cjk_fonts(writing), Writer(vocabulary, writing), rng)
        (path,) = (
            one for one in sources.package_files(sources.HELD_OUT_CJK_PROSE[writing]) if one.name.endswith(".txt.gz")
        )
        text = " ".join(gzip.decompress(path.read_bytes()).decode().split())
        self.phrases = sorted(set(PHRASE.findall(text if writing == "korean" else text.replace(" ", ""))))
        self.writing, self.columns, self.letters = writing, columns, CjkWriter(self.writer)

    def _set(self, text, face, tracking):
        return set_cjk(text, face, face, self.rng, self.columns, tracking)

    def _card_lines(self):
        """A name of random letters and prose; in rows also a number and a web address, each after a label."""
        name = "".join(self.letters.word(self.writing, 1) for _ in range(3))
        prose = [self.phrases[k] for k in self.rng.integers(len(self.phrases), size=7)]
        if self.columns:
            return [name, *(re.sub("[0-9,.]", "", line) for line in prose)]
        return [name, *prose[:5], f"{prose[5][:2]} {self.writer.phone()}", f"{prose[6][:2]} {self.writer.url()}"]


def plain(text):
    return unicodedata.normalize("NFKC", "".join(text.split()))


@pytest.fixture(scope="module")
def vocabulary():
    try:
        return debian_vocabulary()
    except MissingDependencyError as error:
        pytest.skip(str(error))


@pytest.mark.parametrize("columns", [False, True], ids=["rows", "columns"])
@pytest.mark.parametrize("writing", WRITINGS)
def test_characters_right(vocabulary, writing, columns, report):
    try:
        simulator = CjkCards(writing, vocabulary, columns)
    except MissingDependencyError as error:
        pytest.skip(str(error))
    cards = [simulator.card(SIZE) for _ in range(CARDS)]
    truths = [plain("".join(card.lines)) for card in cards]
    wrong = sum(
        edit_distance(truth, plain(camocr.read(card.pixels).text)) for truth, card in zip(truths, cards, strict=True)
    )
    right = 1 - wrong / (total := sum(map(len, truths)))
    report(f"{writing} {'columns' if columns else 'rows'}: {right:.3f} of {total} characters right")
    assert right >= 0.98
