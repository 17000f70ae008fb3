"""Proposes the cells of a strip. The cutter marks ends and centres, and any cell on a fair path through those stays.

It sees the strip at half its width, through the windows of the other strip networks.
"""

import numpy as np

from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena, clamp, release, sigmoid, take, with_room
from camocr._ext.base.mlp cimport Mlp, check_sizes
from camocr._ext.cjk.cells cimport TALL, checked_width
from camocr._ext.lines.features cimport WINDOW, Cells, describe, gather
from camocr._ext.lines.strip cimport ROWS

from camocr._ext.cjk import outputs


cdef enum:
    BATCH = 24
    KINDS = 4  # of output for each column

cdef int LEFT_EDGE = outputs.LEFT_EDGE, CENTRE = outputs.CENTRE, RIGHT_EDGE = outputs.RIGHT_EDGE
cdef int AFTER_SPACE = outputs.AFTER_SPACE, IS_SQUARE = outputs.IS_SQUARE, IN_COLUMN = outputs.IN_COLUMN
cdef int COLUMNS = outputs.CUTTER_COLUMNS, OUTPUTS = outputs.CUTTER_OUTPUTS
cdef float FAINTEST = -4.5, SUREST = 3  # log odds of a mark; beyond the second, more of them would beat fewer
cdef float NARROWEST = 2.5, WIDEST = 62  # columns
cdef float CROSSED = 1.5  # by which the ends of a thin stroke may be seen the wrong way round
cdef float WORTH = 4  # nats that a cell gains here, so that a faint character keeps its cells


cdef struct Edge:
    float place
    float odds
    int column


cdef int halve(Arena* arena, const uint8_t* pixels, int width, Cells* cells) except -1 nogil:
    cdef uint8_t* half = <uint8_t*> take(arena, (width // 2) * ROWS)
    cdef Py_ssize_t column, k
    cdef int[TALL] pair
    for column in range(width // 2):
        for k in range(TALL):
            pair[k] = pixels[2 * column * TALL + k] + pixels[(2 * column + 1) * TALL + k]
        for k in range(ROWS // 2):
            half[column * ROWS + 2 * k] = (2 * pair[3 * k] + pair[3 * k + 1] + 3) // 6
            half[column * ROWS + 2 * k + 1] = (2 * pair[3 * k + 2] + pair[3 * k + 1] + 3) // 6
    return describe(arena, half, width // 2, cells)


cdef int mark_columns(Arena* arena, Mlp cutter, const uint8_t* pixels, int width, float** marks,
                      Cuts* cuts) except -1 nogil:
    """KINDS log odds for each column of the half strip, from its second on. Returns how many columns."""
    cdef Cells cells
    halve(arena, pixels, width, &cells)
    cdef int count = cells.steps // 2, start = 0, size, k, n
    cdef uint8_t* windows = <uint8_t*> take(arena, BATCH * WINDOW)
    cdef float* logits = <float*> take(arena, BATCH * OUTPUTS * sizeof(float))
    marks[0] = <float*> take(arena, count * IS_SQUARE * sizeof(float))
    cuts.square, cuts.column = -99, 0
    while start < count:
        size = min(<int> BATCH, count - start)
        for k in range(size):
            gather(&cells, 2 * (start + k) + 1, windows + k * WINDOW)
        cutter.run(arena, windows, size, logits)
        for k in range(size):
            own = logits + k * OUTPUTS
            for n in range(IS_SQUARE):
                marks[0][(start + k) * IS_SQUARE + n] = own[n]
            cuts.square = max(cuts.square, own[IS_SQUARE])
            cuts.column += sigmoid(own[IS_SQUARE]) * clamp(own[IN_COLUMN], -6, 6) / COLUMNS
        start += size
    return count * COLUMNS


cdef int list_edges(const float* marks, int count, Edge* edges) noexcept nogil:
    """The peaks of one kind of mark, each placed by the chances round it."""
    cdef int k, found = 0
    cdef float before, here, after
    for k in range(1, count - 1):
        before, here, after = marks[(k - 1) * KINDS], marks[k * KINDS], marks[(k + 1) * KINDS]
        if here > FAINTEST and before <= here > after:
            before, after = sigmoid(before), sigmoid(after)
            edges[found] = Edge(2 * (k + (after - before) / (before + sigmoid(here) + after)) + 3, min(here, SUREST), k)
            found += 1
    return found


cdef int cells_before(const Cell* cells, int place) noexcept nogil:
    """How many cells end early enough to come before this one."""
    cdef float limit = min(cells[place].left + OVERLAP, (cells[place].left + cells[place].right) / 2)
    while place and cells[place - 1].right > limit:
        place -= 1
    return place


cdef int keep_likely(Arena* arena, Cuts* cuts, float margin) except -1 nogil:
    """Those whose best path is within `margin` of the best of all."""
    cdef Cell* cells = cuts.cells
    cdef float* ahead = <float*> take(arena, (cuts.count + 1) * sizeof(float))  # the best path within so many cells
    cdef float* behind = <float*> take(arena, (cuts.count + 1) * sizeof(float))  # and among those that may follow them
    cdef float* through = <float*> take(arena, cuts.count * sizeof(float))
    cdef int k, n, kept = 0
    ahead[0] = behind[0] = 0
    for k in range(cuts.count):
        through[k] = ahead[cells_before(cells, k)] + cells[k].cut + WORTH
        ahead[k + 1], behind[k + 1] = max(ahead[k], through[k]), 0
    for k in range(cuts.count - 1, -1, -1):
        through[k] += behind[k + 1]
        n = cells_before(cells, k)
        behind[n] = max(behind[n], cells[k].cut + WORTH + behind[k + 1])
        behind[k] = max(behind[k], behind[k + 1])
    for k in range(cuts.count):
        if through[k] > ahead[cuts.count] - margin:
            cells[kept], kept = cells[k], kept + 1
    cuts.count = kept
    return 0


cdef int propose_cells(Arena* arena, Mlp cutter, const uint8_t* pixels, int width, float margin,
                       Cuts* cuts) except -1 nogil:
    cdef float* marks
    cdef int count = mark_columns(arena, cutter, pixels, width, &marks, cuts), first = 0, k, n, middle
    cdef Edge* lefts = <Edge*> take(arena, count * sizeof(Edge))
    cdef Edge* rights = <Edge*> take(arena, count * sizeof(Edge))
    cdef int left_count = list_edges(marks + LEFT_EDGE, count, lefts)
    cdef Py_ssize_t room = 0
    cdef Cell* cell
    cdef float centre
    cuts.cells, cuts.count = NULL, 0
    for k in range(list_edges(marks + RIGHT_EDGE, count, rights)):
        while first < left_count and lefts[first].place < rights[k].place - WIDEST:
            first += 1
        for n in range(first, left_count):
            if lefts[n].place > rights[k].place + CROSSED:
                break
            cuts.cells = <Cell*> with_room(arena, cuts.cells, cuts.count, cuts.count + 1, &room, sizeof(Cell))
            cell, middle, cuts.count = &cuts.cells[cuts.count], lefts[n].column + rights[k].column, cuts.count + 1
            cell.left, cell.right, cell.count = min(lefts[n].place, rights[k].place - NARROWEST), rights[k].place, 0
            centre = max(marks[middle // 2 * KINDS + CENTRE], marks[(middle + 1) // 2 * KINDS + CENTRE])
            cell.cut = lefts[n].odds + rights[k].odds + clamp(centre, 2 * FAINTEST, SUREST)
            cell.space = marks[lefts[n].column * KINDS + AFTER_SPACE] - min(lefts[n].odds, <float> 0)
    return keep_likely(arena, cuts, margin)


cdef object ends_of(const Cuts* cuts):
    return np.array([(cuts.cells[k].left, cuts.cells[k].right) for k in range(cuts.count)], "f4").reshape(-1, 2)


def cutter_windows(const uint8_t[:, ::1] strip, const Py_ssize_t[::1] steps):
    """For fitting. Step `t` stands for the eight columns about 4t + 2, in pairs."""
    cdef Arena arena = Arena(NULL)
    cdef Cells cells
    cdef Py_ssize_t k
    result = np.empty((steps.shape[0], WINDOW), np.uint8)
    cdef uint8_t[:, ::1] out = result
    cdef int width = checked_width(strip)
    try:
        halve(&arena, &strip[0, 0], width, &cells)
        for k in range(steps.shape[0]):
            if not 0 <= steps[k] < cells.steps:
                raise ValueError("a step lies outside the strip")
            gather(&cells, steps[k], &out[k, 0])
    finally:
        release(&arena, NULL)
    return result


def proposed_cells(Mlp cutter not None, const uint8_t[:, ::1] strip, float margin):
    """For fitting: their left and right ends."""
    cdef Arena arena = Arena(NULL)
    cdef Cuts cuts
    cdef int width = checked_width(strip)
    check_sizes("cutter", cutter, WINDOW, OUTPUTS)
    try:
        propose_cells(&arena, cutter, &strip[0, 0], width, margin, &cuts)
        return ends_of(&cuts)
    finally:
        release(&arena, NULL)
