"""Lays a known text on a line's cells, one for each of its characters."""

from libc.math cimport INFINITY, logf
from libc.stdint cimport int32_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, exponential, take
from camocr._ext.cjk.cutting cimport Cell, cells_before
from camocr._ext.cjk.decoding cimport Choice, Weights

cdef float UNSEEN = 7  # nats below a cell's best option, for a class that is none of them
cdef float UNKNOWN = 1  # and for a character that has no class


cdef float fit_of(const Cell* cell, int label) noexcept nogil:
    """The log of its probability over that of the cell's likeliest shape, and of its being a character."""
    cdef float best = -INFINITY, own = -INFINITY, whole = logf(1 - cell.junk + <float> 1e-3)
    cdef int k
    for k in range(cell.count):
        best, own = max(best, cell.sights[k]), cell.sights[k] if cell.labels[k] == label else own
    if own == -INFINITY:
        return whole - (UNKNOWN if label < 0 else UNSEEN)
    return whole + max(own - best, -UNSEEN)


cdef int force(Arena* arena, const Weights* weights, const Cell* cells, int count, const int32_t* labels, int length,
               Choice* choices) except -1 nogil:
    """Returns whether there are cells enough. A label is -1 for a character that has no class."""
    cdef Py_ssize_t row = count + 1, k, n
    # For each character and so many cells: the best score up to it within those, and its own cell on that path.
    cdef float* best = <float*> memset(take(arena, 2 * row * sizeof(float)), 0, 2 * row * sizeof(float))
    cdef int32_t* last = <int32_t*> take(arena, length * row * sizeof(int32_t))
    cdef float score
    for n in range(length):
        before, here, own = best + n % 2 * row, best + (n + 1) % 2 * row, last + n * row
        here[0], own[0] = -INFINITY, -1
        for k in range(count):
            score = before[cells_before(cells, k)] + weights.cut_weight * cells[k].cut + fit_of(&cells[k], labels[n])
            here[k + 1], own[k + 1] = max(here[k], score), k if score > here[k] else own[k]
    k = count
    for n in range(length - 1, -1, -1):
        if (k := last[n * row + k]) < 0:
            return False
        memset(&choices[n], 0, sizeof(Choice))
        choices[n].left, choices[n].right, choices[n].label = cells[k].left, cells[k].right, labels[n]
        choices[n].confidence, k = min(exponential(fit_of(&cells[k], labels[n]) / 2), <float> 1), cells_before(cells, k)
    return True
