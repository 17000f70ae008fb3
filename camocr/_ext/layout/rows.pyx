"""Puts stretches of text into rows, and a page's characters into the order of its lines."""

import numpy as np

from libc.math cimport fabs
from libc.string cimport memcpy

from camocr._ext.base.common cimport Arena, release, take
from camocr._ext.cut.masks cimport JOINED, NEW_WORD, Char, chars_of


cdef struct RowEnd:
    double right
    double y
    double height


def continue_rows(list stretches, double same_row, double most_unequal):
    """Lists of Stretches, in which each continues the nearest row that ends before it at its own height.

    The stretches come from left to right. Their middles may differ by `same_row` heights, and those by `most_unequal`.
    """
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t count = 0, best, k
    cdef double left, right, start_y, end_y, height, least, miss, smaller, larger
    cdef list rows = []
    try:
        ends = <RowEnd*> take(&arena, len(stretches) * sizeof(RowEnd))
        for stretch in stretches:
            left, right, start_y, end_y, height = stretch[:5]
            best, least = count, same_row
            for k in range(count):
                if fabs(ends[k].y - start_y) < same_row * most_unequal * height:
                    smaller, larger = min(ends[k].height, height), max(ends[k].height, height)
                    miss = 2 * fabs(ends[k].y - start_y) / (smaller + larger)
                    if miss < least and ends[k].right < left + smaller and larger < most_unequal * smaller:
                        best, least = k, miss
            if best == count:
                rows.append([])
                count += 1
            rows[best].append(stretch)
            ends[best] = RowEnd(right, end_y, height)
        return rows
    finally:
        release(&arena, NULL)


def chars_in_order(records, list lines, int opens_first, int opens_others, double word_gap, float whole_word):
    """The CHAR records of some lists of Stretches, which are lines and open as given.

    Stretches that are `word_gap` heights apart are two words, or a third of that if both words are as likely as
    `whole_word`.
    """
    cdef const Char* chars = chars_of(records)
    cdef Py_ssize_t count = 0, total = len(records), first, stop
    cdef double left, height, reached = 0
    cdef bint whole, opening, spaced
    result = np.empty_like(records)
    cdef Char* out = <Char*> chars_of(result)
    for line in lines:
        opening = True
        for stretch in line:
            left, height, first, stop = stretch.left, stretch.height, stretch.first, stretch.stop
            if not 0 <= first < stop <= total or stop - first > total - count:
                raise ValueError("the stretches do not fit the characters")
            memcpy(out + count, chars + first, (stop - first) * sizeof(Char))
            if opening:
                out[count].opens = opens_others if count else opens_first
            else:
                whole = min(out[count - 1].probability, out[count].probability) > whole_word
                spaced = left - reached > (0 if stretch.after_gutter else word_gap * height / (1 + 2 * whole))
                out[count].opens = NEW_WORD if spaced else JOINED
            count, reached, opening = count + stop - first, stretch.right, False
    return result[:count]
