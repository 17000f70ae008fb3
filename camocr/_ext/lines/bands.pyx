"""Finds level bands that are dense in upright strokes, with calmer rows above and below.

No threshold is involved, so a word whose letters run together, fall apart or lie in deep shade still gives a seed.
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
    KNOTS = 5


cdef float BLACK = 25  # greys that are added before the logarithm, so that noise in the dark is no edge
cdef float GRAIN = 0.012  # of such a step, that is noise
cdef float FAINT = 0.08  # strokes of this strength count for half
cdef float LEAST_SCORE = 0.07
# A band passes for a fair chain of three letters, whose knots are so many heights apart.
cdef float STRENGTH = 2.4, ODDS = 4, KNOT_STEP = 0.65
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


cdef inline Stretch mean_of(const Stretch* first, Py_ssize_t columns, int rows, int cells) noexcept nogil:
    cdef Stretch total = Stretch(0, 0, 0)
    cdef float share = <float> 1 / (rows * cells * CELL)
    cdef int row, k
    for row in range(rows):
        for k in range(cells):
            cell = &first[row * columns + k]
            total = Stretch(total.rises + cell.rises, total.falls + cell.falls, total.tone + cell.tone)
    return Stretch(share * total.rises, share * total.falls, share * total.tone)


cdef inline float score_of(const Stretch* first, Py_ssize_t columns, int rows, int cells, bint* light) noexcept nogil:
    """Of the band whose top left cell is the `first`. Its margins are the second and third row beyond it."""
    cdef Stretch own = mean_of(first, columns, rows, cells)
    cdef float strokes = 2 * min(own.rises, own.falls)
    if strokes < LEAST_SCORE * sqrtf(strokes + FAINT):
        return 0
    cdef Stretch above = mean_of(first - 3 * columns, columns, 2, cells)
    cdef Stretch below = mean_of(first + (rows + 1) * columns, columns, 2, cells)
    light[0] = 2 * own.tone > above.tone + below.tone
    return (strokes - (above.rises + above.falls + below.rises + below.falls) / 2) / sqrtf(strokes + FAINT)


cdef bint is_peak(const float* scores, Py_ssize_t columns, Py_ssize_t height, Py_ssize_t x, Py_ssize_t y, int rows,
                  int cells) noexcept nogil:
    """Of equal scores the first is."""
    cdef Py_ssize_t own = y * columns + x, row, other
    for row in range(max(y - rows + 2, 0), min(y + rows - 1, height)):
        for other in range(row * columns + max(x - cells + 1, 0), row * columns + min(x + cells, columns)):
            if scores[other] > scores[own] or scores[other] == scores[own] and other < own:
                return False
    return True


cdef int add_band(Arena* arena, Bands* out, float score, float x, float y, float height, int layer) except -1 nogil:
    cdef Py_ssize_t first = KNOTS * out.count
    cdef int k
    out.seeds = <Seed*> with_room(arena, out.seeds, out.count, out.count + 1, &out.seed_room, sizeof(Seed))
    out.knots = <Knot*> with_room(arena, out.knots, first, first + KNOTS, &out.knot_room, sizeof(Knot))
    out.seeds[out.count] = Seed(score, height, KNOTS - 2, layer, first, KNOTS, ODDS)
    for k in range(KNOTS):
        out.knots[first + k] = Knot(x + (k - KNOTS // 2) * KNOT_STEP * height, y, 0, height)
    out.count += 1
    return 0


cdef int search_level(Arena* arena, Arena* scratch, const Plane* plane, const Stretch* sums, int level, int rows,
                      Bands* out) except -1 nogil:
    """For bands of so many rows, and about two and a half times as long."""
    cdef Py_ssize_t columns = plane.width // CELL, x, y
    cdef int cells = 5 * rows // (2 * CELL)
    cdef float* scores = <float*> take_zeros(scratch, plane.height * columns * sizeof(float))
    cdef float scale = 1 << level
    cdef bint light = False
    for y in range(3, plane.height - rows - 2):
        for x in range(columns - cells + 1):
            scores[y * columns + x] = score_of(sums + y * columns + x, columns, rows, cells, &light)
    for y in range(plane.height):
        for x in range(columns):
            if scores[y * columns + x] > LEAST_SCORE and is_peak(scores, columns, plane.height, x, y, rows, cells):
                score = score_of(sums + y * columns + x, columns, rows, cells, &light)
                add_band(arena, out, score, scale * CELL * (x + cells / <float> 2), scale * (y + rows / <float> 2),
                         scale * (rows + <float> 0.5), 2 * level + light)
    return 0


def find_bands(Pyramid pyramid not None, levels, heights):
    """SEED records, best first, and their knots. Each of the `levels` is searched for bands of these `heights`."""
    cdef Arena arena = Arena(NULL), scratch = Arena(NULL)
    cdef Bands out = Bands(NULL, NULL, 0, 0, 0)
    cdef const Plane* plane
    cdef Py_ssize_t k
    cdef int level, rows
    if not all([3 <= rows <= 64 for rows in heights]):
        raise ValueError("a band is from 3 to 64 rows high")
    try:
        for level in [own for own in levels if 0 <= own < pyramid.levels.depth]:
            plane = &pyramid.levels.planes[level]
            with nogil:
                sums = sum_cells(&scratch, plane, plane.width // CELL)
            for rows in heights:
                with nogil:
                    search_level(&arena, &scratch, plane, sums, level, rows, &out)
            release(&scratch, NULL)
        if out.count:
            qsort(out.seeds, out.count, sizeof(Seed), by_strength)
        for k in range(out.count):
            out.seeds[k].strength = STRENGTH
        return to_array(out.seeds, out.count, SEED), to_array(out.knots, KNOTS * out.count, ("f4", 4))
    finally:
        release(&scratch, NULL)
        release(&arena, NULL)
