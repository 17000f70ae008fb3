"""The table finder on words that are laid out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import seeds
from tabled import laid_out, numbers_in_rows

from camocr.layout.order import arrange
from camocr.result import Page

BLACK = np.zeros((90, 90), np.uint8)
TEXTS = ["12", "3.50", "Mill", "wheel", "Northfield-Harbour", "-", "•", "(4)", "$", "Total:", "......"]


def page_of(records, grey):
    return Page(arrange(records, False, grey), (900, 900))


@pytest.mark.parametrize("grey", [BLACK[:0, :0], BLACK[:1, :1], BLACK[::3, ::-2], np.dstack([BLACK] * 3)])
@pytest.mark.parametrize(("rows", "columns"), [(3, 3), (40, 2), (2, 30), (100, 100)])
def test_a_bare_grid_of_numbers_is_that_grid(rows, columns, grey):
    (table,) = page_of(numbers_in_rows(rows, columns), grey).tables
    assert table.rows == [[str(row * column % 997) for column in range(columns)] for row in range(rows)]


@given(seeds, st.integers(0, 9), st.integers(1, 6), st.sampled_from([0, 1, 6, 30]), st.booleans())
@settings(max_examples=300)
def test_whatever_the_words_none_is_lost_and_the_cells_tile_their_table(rng, rows, columns, scatter, ruled):
    words = [
        (str(rng.choice(TEXTS)), 130 * column + rng.normal(0, 3 * scatter), 22 * row + rng.normal(0, scatter / 3))
        for row in range(rows)
        for column in range(columns)
        for _ in range(rng.choice(3, p=[0.25, 0.7, 0.05]))
    ]
    grey = np.full((220, 800), 240, np.uint8)
    for y in range(11, 220 * ruled, 22):
        grey[y, rng.integers(200) : rng.integers(400, 900)] = 0
    for x in range(115, 800 * ruled, 130):
        grey[rng.integers(40) :, x] = 0
    page = page_of(laid_out(words), grey)
    assert sorted("".join(page.text.split())) == sorted("".join(text for text, _, _ in words))
    for table in page.tables:
        covered = np.zeros(np.shape(table.rows), int)
        for cell in table.cells:
            covered[cell.row : cell.row + cell.row_span, cell.column : cell.column + cell.column_span] += 1
        assert (covered == 1).all() and np.isfinite(table.quad).all()
    assert Page.from_json(page.to_json()) == page and bool(page.to_markdown()) == bool(words)


@pytest.mark.parametrize("height", [0, 1e-6, 1e6])
def test_absurd_sizes_do_no_harm(height):
    records = laid_out([("12", 50 * (k % 3), 20 * (k // 3)) for k in range(12)], height)
    assert len(page_of(records, np.zeros((50, 50), np.uint8)).chars) == 24
