"""Nearest boxes by out-length: the part of the segment between two centres that lies outside both boxes."""

import numpy as np

from libc.math cimport INFINITY, fabsf, sqrt
from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena, clamp, length, release, take, take_zeros
from camocr._ext.base.sharing cimport share_out


cdef enum:
    QUERIES = 256  # in one thread's share


cdef struct Search:
    Grid grid
    const Box* boxes
    int32_t count
    int wanted
    float reach
    int32_t* nearest
    float* lengths


cdef inline float out_length(const Box* a, const Box* b) noexcept nogil:
    cdef float x = fabsf((a.x0 + a.x1) - (b.x0 + b.x1)), y = fabsf((a.y0 + a.y1) - (b.y0 + b.y1))
    cdef float per_x = 1 / (x + <float> 1e-9), per_y = 1 / (y + <float> 1e-9), tiny = 1e-6
    cdef float inside = (min((a.x1 - a.x0 + tiny) * per_x, (a.y1 - a.y0 + tiny) * per_y)
                         + min((b.x1 - b.x0 + tiny) * per_x, (b.y1 - b.y0 + tiny) * per_y))
    return length(x, y) * clamp(1 - inside, 0, 1) / 2


cdef CellRange span_of(const Grid* grid, const Box* box) noexcept nogil:
    cdef float scale = 1 / grid.cell, right = grid.columns - 1, bottom = grid.rows - 1
    return CellRange(<int> clamp((box.x0 - grid.x) * scale, 0, right),
                     <int> clamp((box.y0 - grid.y) * scale, 0, bottom),
                     <int> clamp((box.x1 - grid.x) * scale, 0, right),
                     <int> clamp((box.y1 - grid.y) * scale, 0, bottom))


cdef int build_grid(Arena* arena, const Box* boxes, int32_t count, Grid* grid) except -1 nogil:
    cdef Box whole = boxes[0]
    cdef double sides = 0, areas = 0
    cdef int32_t k
    for k in range(count):
        whole = Box(min(whole.x0, boxes[k].x0), min(whole.y0, boxes[k].y0),
                    max(whole.x1, boxes[k].x1), max(whole.y1, boxes[k].y1))
        sides += (boxes[k].x1 - boxes[k].x0) + (boxes[k].y1 - boxes[k].y0)
        areas += <double> (boxes[k].x1 - boxes[k].x0) * (boxes[k].y1 - boxes[k].y0)
    cdef double width = whole.x1 - whole.x0, height = whole.y1 - whole.y0
    cdef double spacing = sqrt(width * height / count)
    # About two boxes a cell if they are spread evenly, and finer where small boxes may lie in clusters.
    cdef double cell = max(min(1.4 * spacing, 1.5 * sides / count), spacing / 3, (width + height) / (4.0 * count))
    cell = max(cell, sqrt(areas / count), sides / count / 2, (width + height) / 30000, 1e-3)
    grid[0] = Grid(whole.x0, whole.y0, cell, <int> (width / cell) + 1, <int> (height / cell) + 1, NULL, NULL)
    cdef Py_ssize_t cells = <Py_ssize_t> grid.columns * grid.rows, x, y
    cdef Py_ssize_t* ends = <Py_ssize_t*> take_zeros(arena, (cells + 1) * sizeof(Py_ssize_t))
    cdef CellRange span
    for k in range(count):
        span = span_of(grid, &boxes[k])
        for y in range(span.top, span.bottom + 1):
            for x in range(span.left, span.right + 1):
                ends[y * grid.columns + x] += 1
    for x in range(cells):
        ends[x + 1] += ends[x]
    grid.members = <int32_t*> take(arena, ends[cells] * sizeof(int32_t))
    for k in range(count):
        span = span_of(grid, &boxes[k])
        for y in range(span.top, span.bottom + 1):
            for x in range(span.left, span.right + 1):
                ends[y * grid.columns + x] -= 1
                grid.members[ends[y * grid.columns + x]] = k
    grid.starts = ends
    return 0


cdef inline void visit(const Grid* grid, Py_ssize_t row, int left, int right, const Box* boxes, int32_t query,
                       int32_t* seen, int wanted, int32_t* nearest, float* lengths) noexcept nogil:
    """Offer the boxes in a stretch of one row of cells to the query's sorted list."""
    cdef Py_ssize_t member
    cdef int32_t other
    cdef int place
    cdef float distance
    for member in range(grid.starts[row * grid.columns + left], grid.starts[row * grid.columns + right + 1]):
        other = grid.members[member]
        if seen[other] == query + 1:
            continue
        seen[other] = query + 1
        distance = out_length(&boxes[query], &boxes[other])
        if distance < lengths[wanted - 1]:
            place = wanted - 1
            while place and distance < lengths[place - 1]:
                lengths[place], nearest[place] = lengths[place - 1], nearest[place - 1]
                place -= 1
            lengths[place], nearest[place] = distance, other


cdef int answer_queries(void* work, Py_ssize_t share, Arena* scratch, void** own) except -1 nogil:
    cdef Search search = (<Search*> work)[0]
    if own[0] == NULL:
        own[0] = take_zeros(scratch, search.count * sizeof(int32_t))
    cdef int32_t* seen = <int32_t*> own[0]
    cdef int32_t query
    cdef int k, row, wanted = search.wanted
    cdef CellRange done, span
    cdef const Box* box
    cdef float clear, reach = search.reach
    grid, boxes = search.grid, search.boxes
    nearest, lengths = search.nearest + share * QUERIES * wanted, search.lengths + share * QUERIES * wanted
    for query in range(share * QUERIES, min((share + 1) * QUERIES, search.count)):
        for k in range(wanted):
            nearest[k], lengths[k] = -1, reach
        seen[query], box = query + 1, &boxes[query]
        span, done = span_of(&grid, box), CellRange(0, 0, -1, -1)
        while True:
            for row in range(span.top, span.bottom + 1):
                if row < done.top or row > done.bottom:
                    visit(&grid, row, span.left, span.right, boxes, query, seen, wanted, nearest, lengths)
                else:
                    visit(&grid, row, span.left, done.left - 1, boxes, query, seen, wanted, nearest, lengths)
                    visit(&grid, row, done.right + 1, span.right, boxes, query, seen, wanted, nearest, lengths)
            done = span
            # An out-length is never less than the gap between the boxes, so a side farther than the worst is done.
            clear = lengths[wanted - 1]
            span.left -= span.left > 0 and box.x0 - (grid.x + span.left * grid.cell) < clear
            span.top -= span.top > 0 and box.y0 - (grid.y + span.top * grid.cell) < clear
            span.right += span.right + 1 < grid.columns and grid.x + (span.right + 1) * grid.cell - box.x1 < clear
            span.bottom += span.bottom + 1 < grid.rows and grid.y + (span.bottom + 1) * grid.cell - box.y1 < clear
            if span.right - span.left + span.bottom - span.top == done.right - done.left + done.bottom - done.top:
                break
        nearest += wanted
        lengths += wanted
    return 0


cdef int find_neighbours(Arena* arena, const Box* boxes, int32_t count, int wanted, float reach, int32_t* nearest,
                         float* lengths, object crew) except -1 nogil:
    """Fill `wanted` places a box, nearest first; -1 and `reach` where there are too few within reach."""
    if count <= 0:
        return 0
    cdef void* mark = arena.newest
    cdef Search search
    search.boxes, search.count, search.wanted, search.reach = boxes, count, wanted, reach
    search.nearest, search.lengths = nearest, lengths
    build_grid(arena, boxes, count, &search.grid)
    share_out(crew, answer_queries, &search, (count - 1) // QUERIES + 1)
    release(arena, mark)
    return 0


def neighbours(const float[:, ::1] boxes, int wanted=2, float reach=INFINITY):
    """Indices and out-lengths, each of shape (boxes, wanted), for finite boxes of (x0, y0, x1, y1)."""
    cdef Arena arena = Arena(NULL)
    if boxes.shape[1] != 4 or wanted < 1:
        raise ValueError("boxes have four values, and at least one neighbour is wanted")
    indices, distances = np.empty((boxes.shape[0], wanted), np.int32), np.empty((boxes.shape[0], wanted), np.float32)
    cdef int32_t[:, ::1] nearest = indices
    cdef float[:, ::1] lengths = distances
    if boxes.shape[0]:
        try:
            with nogil:
                find_neighbours(&arena, <const Box*> &boxes[0, 0], boxes.shape[0], wanted, reach, &nearest[0, 0],
                                &lengths[0, 0], None)
        finally:
            release(&arena, NULL)
    return indices, distances
