"""The options, the word lists, the counted intervals and the gutters, against plain references."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import seeds

from camocr._ext.cut.intervals import choose_counted
from camocr._ext.layout.gutters import aligned_words
from camocr._ext.read.language import TRAITS, Language
from camocr._ext.read.softmax import options_of
from camocr._ext.read.word_hash import word_table
from camocr.methods.tuning import Tuning


@given(seeds, st.sampled_from([1, 5, 16, 37, 373]), st.sampled_from([0.3, 3, 12]), st.booleans())
def test_the_options_are_the_likeliest_classes(instruction_set, seed, count, spread, restricted):
    rng = np.random.default_rng(seed)
    logits, allowed = rng.normal(0, spread, count).astype("f"), (rng.random(count) < 0.3) | (not restricted)
    chances = np.exp(logits - logits.max()) * (logits >= (least := logits.max() - np.float32(6.5)))
    options, total = options_of(logits, least, allowed.view("u1") if restricted else None)
    wanted = [k for k in np.argsort(-logits) if chances[k] and allowed[k]][:6]
    assert [label for label, _ in options] == wanted and total == pytest.approx(chances.sum(), 1e-4)
    assert [chance for _, chance in options] == pytest.approx(chances[wanted], 1e-4)


@given(st.sets(st.text("abcдеж", min_size=1, max_size=6), max_size=200), st.text("xyz", max_size=6))
def test_a_word_list_is_a_set(words, absent):
    common = {word for word in words if len(word) % 2}
    lists = [word_table(words, common)]
    language = Language([None] * 4, np.zeros(8**4, np.int8), np.zeros(1, TRAITS), lists, vars(Tuning()))
    assert all(language.commonness(word) == 1 + (word in common) for word in words)
    assert language.commonness(absent) == 0


@given(seeds, st.integers(0, 10), st.integers(1, 3))
def test_counted_intervals_match_exhaustive_search(seed, steps, count):
    rng = np.random.default_rng(seed)
    odds, widths = rng.normal(0, 2, (steps, 4)).astype("f"), rng.uniform(2, 5, count).astype("f")

    def worth(ends):
        lefts, rights = np.array(ends[::2]), np.array(ends[1::2])
        if (rights - lefts < 2).any():
            return -np.inf
        middles = np.maximum(odds[(lefts + rights) // 2, 0], odds[(lefts + rights + 1) // 2, 0])
        marks = odds[lefts, 1] + odds[rights, 2] + middles - 3 * np.log((rights - lefts) / widths) ** 2
        return marks.sum() - 0.5 * (lefts[1:] - rights[:-1]).sum()

    best = max(map(worth, combinations_with_replacement(range(steps), 2 * count)), default=-np.inf)
    intervals, score = choose_counted(odds, widths, 3, 0.5)
    assert np.isclose(score, best, atol=1e-3) and len(intervals) == count * np.isfinite(best)
    assert not len(intervals) or np.isclose(worth(intervals.ravel()), best, atol=1e-3)


@given(st.integers(0, 5), st.integers(0, 5), st.floats(2, 30))
def test_a_gutter_counts_the_lines_up_to_one_that_crosses_it(above, below, gap):
    rows = [[(0, 100, 20 * k, 10), (100 + gap, 200, 20 * k, 10)] for k in range(above + below + 1)]
    rows[above] = [(0, 200, 20 * above, 10)]
    words = np.array([word for row in rows for word in row], np.float32)
    counts = aligned_words(words, (words[:, 0] > 0).view(np.uint8), 0.8, 1000, 0.3)
    wide = words[words[:, 0] > 0, :1].min(initial=1e9) - 100 >= 8
    assert counts[words[:, 0] > 0].tolist() == [above * wide] * above + [below * wide] * below
    assert not len(aligned_words(words[:0], np.zeros(0, np.uint8), 1, 1, 1))


def test_a_space_in_a_heading_does_not_draw_a_gutter_aside():
    heading, short_line = [(0, 70, 0, 20), (82, 200, 0, 20)], [(0, 68, 40, 10), (110, 200, 40, 10)]
    rest = [word for y in (60, 80, 100) for word in [(0, 95, y, 10), (110, 200, y, 10)]]
    words = np.array(heading + short_line + rest, np.float32)
    assert aligned_words(words, (words[:, 0] == 110).view(np.uint8), 0.8, 11, 0.3)[3::2].tolist() == [4] * 4
