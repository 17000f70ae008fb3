"""Close-ups of marks and points, and the words that tell of a page's language, against plain references."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import seeds

from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.features import WINDOW_SIZE, windows
from camocr._ext.lines.strip import resample
from camocr._ext.read.language import Lexis
from camocr._ext.read.marks import mark_windows
from camocr._ext.read.points import point_windows
from camocr._ext.read.word_hash import HASH_FACTOR, HASH_START, word_table
from camocr.alphabet import SHAPES
from camocr.recognize.marks import kinship


@pytest.mark.parametrize(("close_ups", "drop"), [(mark_windows, -0.5), (point_windows, 0.3)])
@given(seeds, st.sampled_from([(1, 1), (3, 90), (60, 80)]))
def test_a_close_up_is_the_window_of_a_zoomed_strip(close_ups, drop, seed, shape):
    rng = np.random.default_rng(seed)
    pyramid = Pyramid(rng.integers(256, size=shape, dtype=np.uint8))
    x, y, cap = rng.integers(5, 40, 3)
    left, right = np.array([[x, y, 0, cap], [x + 53, y, 0, cap]], np.float32)
    frames = (np.linspace(left, right, 54) + np.array([0, drop * cap, 0, 0])).astype(np.float32)
    wanted = windows(resample(pyramid, frames, cap_rows=29), np.array([13]))
    assert np.abs(close_ups(pyramid, np.array([[left, right]])).astype(int) - wanted).mean() < 0.5


def test_no_letters_give_no_windows_and_bad_frames_are_refused():
    pyramid = Pyramid(np.zeros((9, 9), np.uint8))
    assert mark_windows(pyramid, np.zeros((0, 2, 4), np.float32)).shape == (0, WINDOW_SIZE)
    for frames in (np.zeros((1, 3, 4), np.float32), np.full((1, 2, 4), np.nan, np.float32)):
        with pytest.raises(ValueError, match="two finite frames"):
            mark_windows(pyramid, frames)


def test_letters_are_kin_if_only_the_mark_over_them_differs():
    marks, letters = kinship(SHAPES, [True] * len(SHAPES))
    kin = {char: {other for other, own in zip(SHAPES, letters, strict=True) if own == letter >= 0}
           for char, letter in zip(SHAPES, letters, strict=True)}  # fmt: skip
    assert kin["o"] >= set("öõőổớ") and not kin["o"] & set("Öøọ") and kin["ọ"] == set("ọộợ")
    assert kin["i"] >= set("ıïí") and kin["и"] == set("ий") and "ў" in kin["y"] and not kin["x"]
    assert all(len({marks[SHAPES.index(char)] for char in own}) == len(own) for own in kin.values())
    assert kinship("oöa", [True, False, True])[1].tolist() == [-1, -1, -1]


WORDS = st.sets(st.text("abcö", min_size=1, max_size=4), max_size=60)


@given(WORDS, WORDS, WORDS)
def test_a_word_list_counts_the_words_that_english_lacks(own, english, asked):
    def hashed(word):
        value = HASH_START
        for char in word:
            value = (value ^ ord(char)) * HASH_FACTOR % 2**32
        return value

    def common(words):
        return {word for word in words if len(word) % 2}

    first, second = (Lexis(word_table(words, common(words))) for words in (own, english))
    counts = first.count(np.array(list(map(hashed, asked)), np.uint32).tobytes(), second)
    assert counts == (len(asked - own - english), len(asked & common(own) - common(english)))
