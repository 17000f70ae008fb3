"""Upright stretches, rows and a result's text, against plain references."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import seeds

from camocr._ext.layout.glances import count_going_on, has_long_pair, has_text_beside
from camocr._ext.layout.rows import chars_in_order, continue_rows
from camocr._ext.layout.shapes import Stretch
from camocr._ext.layout.views import text_of
from camocr.layout.upright import upright_stretches
from camocr.records import CHAR, OPENS_LINE, OPENS_RUN, OPENS_WORD, Records


def plain_rows(stretches, same_row, most_unequal):
    def miss(row, stretch):
        smaller, larger = sorted((row[-1].height, stretch.height))
        follows = row[-1].right < stretch.left + smaller and larger < most_unequal * smaller
        return 2 * abs(row[-1].end_y - stretch.start_y) / (smaller + larger) if follows else np.inf

    rows = []
    for stretch in stretches:
        nearest = min(rows, key=lambda row: miss(row, stretch), default=None)
        if nearest is None or miss(nearest, stretch) >= same_row:
            rows.append(nearest := [])
        nearest.append(stretch)
    return rows


@given(seeds, st.integers(0, 40))
def test_each_stretch_continues_the_nearest_row(rng, count):
    stretches = sorted(
        Stretch(x, x + rng.uniform(5, 60), y, y + rng.normal(0, 2), rng.uniform(6, 25), k, k + 1)
        for k, (x, y) in enumerate(rng.uniform(0, (400, 80), (count, 2)).tolist())
    )
    assert continue_rows(stretches, 0.6, 2.5) == plain_rows(stretches, 0.6, 2.5)


@given(seeds, st.integers(0, 6), st.floats(-3.14, 3.14))
def test_turning_a_page_changes_none_of_its_stretches(rng, count, angle):
    lefts = rng.uniform(0, 300, count)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    middles = np.reshape([(left + 10 * k + 5, 30 * row) for row, left in enumerate(lefts) for k in range(3)], (-1, 2))
    records = Records.blank(3 * count)
    records.chars["opens"][::3] = OPENS_RUN
    records.chars["frame"] = np.hstack([middles @ turn, np.tile(12 * turn[1], (3 * count, 1))])
    records.chars["quad"] = (middles[:, None] + [(-5, -6), (5, -6), (5, 6), (-5, 6)]) @ turn
    groups = upright_stretches(records)
    assert len(groups) == min(count, 1)
    for found in groups:
        starts = lefts - lefts.mean()
        ends = np.column_stack([starts, starts + 30, 30 * np.arange(count) - 15 * (count - 1)])
        assert np.allclose([(one.left, one.right, one.y) for one in found], ends, atol=0.05)
        assert [(one.first, round(one.height)) for one in found] == [(3 * k, 12) for k in range(count)]


@given(st.lists(st.lists(st.text("aж𝔸", min_size=1, max_size=3), min_size=1, max_size=3), max_size=4))
def test_the_text_of_records(lines):
    chars = [(ord(c), 0 if k else OPENS_WORD if n else OPENS_LINE) for line in lines
             for n, word in enumerate(line) for k, c in enumerate(word)]  # fmt: skip
    records = np.zeros(len(chars), CHAR)
    records["code"], records["opens"] = np.reshape(chars, (-1, 2)).T
    assert text_of(records) == "\n".join(map(" ".join, lines))


def test_characters_follow_their_lines_and_only_a_gap_makes_a_space():
    records = np.zeros(4, CHAR)
    records["code"] = list(map(ord, "dbac"))
    a, b, c, d = (Stretch(left, left + 8, 0, 0, 10, k, k + 1) for left, k in ((0, 2), (9, 1), (25, 3), (0, 0)))
    assert text_of(chars_in_order(records, [[a, b, c], [d]], OPENS_LINE, OPENS_LINE, 0.3, 0.7)) == "ab c\nd"
    assert not len(chars_in_order(records[:0], [], OPENS_LINE, OPENS_LINE, 0.3, 0.7))
    with pytest.raises(ValueError, match="do not fit"):
        chars_in_order(records[:2], [[a]], OPENS_LINE, OPENS_LINE, 0.3, 0.7)


@given(seeds, st.integers(0, 5))
def test_the_glances_at_rows(rng, count):
    records = np.zeros(30, CHAR)
    records["code"] = rng.choice(list(map(ord, "aЖжB7\0")), 30)
    rows = [
        [
            Stretch(x, x + 30, y, y + 1, 10, first := int(rng.integers(20)), first + k + 3, rng.random() < 0.1)
            for k, x in enumerate(np.sort(rng.uniform(0, 200, rng.integers(1, 4))).tolist())
        ]
        for y in rng.uniform(5, 20, count).cumsum().tolist()
    ]
    assert has_long_pair(rows, 4) == any(sum(one.length >= 4 for one in row) > 1 for row in rows)
    assert count_going_on(records, rows) == sum(chr(records["code"][s.first]).islower() for row in rows for s in row)
    apart = [a[-1].right < b[0].left or b[-1].right < a[0].left for a, b in pairwise(rows) if b[0].y - a[0].y < 12]
    assert has_text_beside(rows, 1.2) == (any(apart) or any(one.after_gutter for row in rows for one in row[1:]))
