"""Puts stretches of text into rows, and a page's characters into the order of its lines."""

import numpy as np

from libc.math cimport fabs
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy

from camocr._ext.base.common cimport Arena, release, take
from camocr._ext.cut.masks cimport JOINED, NEW_WORD, Char, chars_of

from camocr._ext.layout.shapes import FoundTable


cdef struct RowEnd:
    double right
    double y
    double height


# Characters that are being copied into their order.
cdef struct Copying:
    const Char* chars
    Char* out
    Py_ssize_t count
    Py_ssize_t total
    int opens_first
    int opens_others
    double word_gap
    float whole_word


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


cdef inline double room_beside(uint32_t code) noexcept:
    """The heights beside a Chinese or Japanese character that make no space. A mark leaves most of its square."""
    if 0x3001 <= code <= 0x3011 or 0xFF01 <= code <= 0xFF5E:
        return 1.1
    return 0.45 if 0x3041 <= code <= 0x9FFF else 0


cdef int copy_line(Copying* own, list line) except -1:
    cdef Py_ssize_t first, stop, opening = own.count
    cdef double left, right, height, reached = 0
    cdef bint whole, spaced, after_gutter
    for stretch in line:
        left, right, _, _, height, first, stop, after_gutter = stretch
        if not 0 <= first < stop <= own.total or stop - first > own.total - own.count:
            raise ValueError("the stretches do not fit the characters")
        copy = <Char*> memcpy(own.out + own.count, own.chars + first, (stop - first) * sizeof(Char))
        if own.count == opening:
            copy.opens = own.opens_others if opening else own.opens_first
        else:
            whole = min((copy - 1).probability, copy.probability) > own.whole_word
            spaced = left - reached > (0 if after_gutter else own.word_gap * height / (1 + 2 * whole))
            spaced &= after_gutter or left - reached > (room_beside((copy - 1).code) + room_beside(copy.code)) * height
            copy.opens = NEW_WORD if spaced else JOINED
        own.count, reached = own.count + stop - first, right
    return 0


cdef int copy_table(Copying* own, table) except -1:
    cdef Py_ssize_t k, first = own.count
    cdef uint8_t[::1] raw = table.cells.view("u1")
    for line in table.lines:
        copy_line(own, line)
    for k in range(len(table.cells)):
        cell = <Place*> &raw[k * sizeof(Place)]
        cell.first, cell.stop = cell.first + first, cell.stop + first
        if first <= cell.first < cell.stop <= own.count:  # a word is in one cell, even if it touches the next
            own.out[cell.first].opens = max(own.out[cell.first].opens, NEW_WORD)
    return 0


def chars_in_order(records, list parts, int opens_first, int opens_others, double word_gap, float whole_word):
    """The CHAR records of some lines, which are lists of Stretches and open as given, and of some FoundTables.

    Stretches that are `word_gap` heights apart are two words, or a third of that if both words are as likely as
    `whole_word`. The tables' cells are changed to count from the first character of all.
    """
    result = np.empty_like(records)
    cdef Copying own = Copying(chars_of(records), <Char*> chars_of(result), 0, len(records), opens_first, opens_others,
                               word_gap, whole_word)
    for part in parts:
        if isinstance(part, FoundTable):
            copy_table(&own, part)
        else:
            copy_line(&own, part)
    return result[:own.count]
