"""Finds very small print as level bands that are dense in upright strokes, with calmer rows above and below.

No threshold is involved, so a word whose letters run together or fall apart still gives a seed.
"""

from libc.math cimport logf, sqrtf
from libc.stdlib cimport qsort

from camocr._ext.base.common cimport Arena, Plane, release, take, take_zeros, to_array, with_room
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.linking cimport Seed, by_strength
from camocr._ext.lines.strip cimport Knot

from camocr._ext.lines.linking import SEED


cdef enum:
    CELL = 4  # columns that are summed at once
    CELLS = 3  # in a band
    ROWS = 5
    KNOTS = 5


cdef float BLACK = 25  # greys that are added before the logarithm, so that noise in the dark is no edge
cdef float GRAIN = 0.012  # of such a step, that is noise
cdef float FAINT = 0.08  # strokes of this strength count for half
cdef float LEAST_SCORE = 0.1
# A band passes for a fair chain of three letters. Its height and its knots' step are in pixels.
cdef float STRENGTH = 2.4, ODDS = 4, HEIGHT = 6, KNOT_STEP = 4
cdef float[256] TONES = [logf(grey + BLACK) for grey in range(256)]


# Sums over some columns of one row. A stroke has both a rising and a falling edge, and a thing's border only one.
cdef struct Stretch:
    float rises
    float falls
    float tone


cdef struct Bands:
    Seed* seeds
    Knot* knots
    Py_ssize_t count
    Py_ssize_t seed_room
    Py_ssize_t knot_room


cdef Stretch* sum_cells(Arena* arena, const Plane* plane, Py_ssize_t columns) except NULL nogil:
    """The outer rows and columns have no edges."""
    cdef Stretch* cells = <Stretch*> take_zeros(arena, plane.height * columns * sizeof(Stretch))
    cdef float* tones = <float*> take(arena, plane.width * sizeof(float))
    cdef Py_ssize_t x, y
    cdef float step, edge
    for y in range(1, plane.height - 1):
        row = plane.data + y * plane.width
        for x in range(plane.width):
            tones[x] = (TONES[row[x - plane.width]] + TONES[row[x]] + TONES[row[x + plane.width]]) / 3
        for x in range(1, min(columns * CELL, plane.width - 1)):
            cell, step = &cells[y * columns + x // CELL], tones[x + 1] - tones[x - 1]
            edge = sqrtf(max(abs(step) - GRAIN, <float> 0))
            cell.rises, cell.falls = cell.rises + edge * (step > 0), cell.falls + edge * (step < 0)
            cell.tone += tones[x]
    return cells


cdef inline Stretch mean_of(const Stretch* first, Py_ssize_t columns, int rows) noexcept nogil:
    cdef Stretch total = Stretch(0, 0, 0)
    cdef float share = <float> 1 / (rows * CELLS * CELL)
    cdef int row, k
    for row in range(rows):
        for k in range(CELLS):
            cell = &first[row * columns + k]
            total = Stretch(total.rises + cell.rises, total.falls + cell.falls, total.tone + cell.tone)
    return Stretch(share * total.rises, share * total.falls, share * total.tone)


cdef inline float score_of(const Stretch* first, Py_ssize_t columns, bint* light) noexcept nogil:
    """Of the band whose top left cell is the `first`. Its margins are the second and third row beyond it."""
    cdef Stretch own = mean_of(first, columns, ROWS)
    cdef float strokes = 2 * min(own.rises, own.falls)
    if strokes < LEAST_SCORE * sqrtf(strokes + FAINT):
        return 0
    cdef Stretch above = mean_of(first - 3 * columns, columns, 2)
    cdef Stretch below = mean_of(first + (ROWS + 1) * columns, columns, 2)
    light[0] = 2 * own.tone > above.tone + below.tone
    return (strokes - (above.rises + above.falls + below.rises + below.falls) / 2) / sqrtf(strokes + FAINT)


cdef bint is_peak(const float* scores, Py_ssize_t columns, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    """Of equal scores the first is."""
    cdef Py_ssize_t own = y * columns + x, row, other
    for row in range(y - 3, y + 4):
        for other in range(row * columns + max(x - CELLS + 1, 0), row * columns + min(x + CELLS, columns)):
            if scores[other] > scores[own] or scores[other] == scores[own] and other < own:
                return False
    return True


cdef int add_band(Arena* arena, Bands* out, float score, float x, float y, bint light) except -1 nogil:
    cdef Py_ssize_t first = KNOTS * out.count
    cdef int k
    out.seeds = <Seed*> with_room(arena, out.seeds, out.count, out.count + 1, &out.seed_room, sizeof(Seed))
    out.knots = <Knot*> with_room(arena, out.knots, first, first + KNOTS, &out.knot_room, sizeof(Knot))
    out.seeds[out.count] = Seed(score, HEIGHT, KNOTS - 2, light, first, KNOTS, ODDS)
    for k in range(KNOTS):
        out.knots[first + k] = Knot(x + (k - KNOTS // 2) * KNOT_STEP, y, 0, HEIGHT)
    out.count += 1
    return 0


cdef int search(Arena* arena, const Plane* plane, Bands* out) except -1 nogil:
    cdef Py_ssize_t columns = plane.width // CELL, x, y
    cdef const Stretch* sums = sum_cells(arena, plane, columns)
    cdef float* scores = <float*> take_zeros(arena, plane.height * columns * sizeof(float))
    cdef bint light = False
    for y in range(3, plane.height - ROWS - 2):
        for x in range(columns - CELLS + 1):
            scores[y * columns + x] = score_of(sums + y * columns + x, columns, &light)
    for y in range(3, plane.height - ROWS - 2):
        for x in range(columns):
            if scores[y * columns + x] > LEAST_SCORE and is_peak(scores, columns, x, y):
                score = score_of(sums + y * columns + x, columns, &light)
                add_band(arena, out, score, CELL * (x + CELLS / <float> 2), y + ROWS / <float> 2, light)
    if out.count:
        qsort(out.seeds, out.count, sizeof(Seed), by_strength)
    for x in range(out.count):
        out.seeds[x].strength = STRENGTH
    return 0


def find_bands(Pyramid pyramid not None):
    """SEED records on the finest level, best first, and their knots."""
    cdef Arena arena = Arena(NULL)
    cdef Bands out = Bands(NULL, NULL, 0, 0, 0)
    try:
        with nogil:
            search(&arena, &pyramid.levels.planes[0], &out)
        return to_array(out.seeds, out.count, SEED), to_array(out.knots, KNOTS * out.count, ("f4", 4))
    finally:
        release(&arena, NULL)
