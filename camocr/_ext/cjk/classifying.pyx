"""Names cells among thousands of classes, coarse to fine.

A network places a cell among the classes' prototypes. Its first dimensions rank all of them roughly, and only those
near the top are weighed in full.
"""

import numpy as np

from libc.math cimport logf
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t

from camocr._ext.base.common cimport Arena, clamp, exponential, prefetch, release, take, take_zeros
from camocr._ext.base.mlp cimport Layer, Mlp, check_sizes, level_of
from camocr._ext.base.simd cimport avx2, avx2_void, loops
from camocr._ext.cjk.cells cimport CELL_FEATURES, checked_width, describe_cell
from camocr._ext.cjk.cutting cimport OPTIONS, Cell

from camocr._ext.cjk import outputs


cdef enum:
    BATCH = 48
    COARSE_BATCH = 6  # rows whose sums for every class stay in cache
    DIMENSIONS = 160
    COARSE = 64
    BLOCK = 32  # classes that are passed over together
    SHORTLIST = 160
    CACHE_LINE = 64
    STEPS = 16  # of a rough logit, in a nat
    DEPTH = 9 * STEPS  # below the best rough logit, within which a class is on the shortlist

cdef float LEVEL = outputs.COARSE_LEVEL
cdef float CODE_STEPS = 1024  # of a place, in its unit
cdef float NEVER = -1000  # the commonness of a class that may not be read
cdef float RANKING = 0.5  # of the prior, in choosing a cell's options
cdef float UNLIKELY = 11  # nats below a cell's best option


cdef inline void rank_roughly(const int32_t* sums, const float* scales, const float* biases, int count,
                              int16_t* rough) noexcept nogil:
    cdef int k
    for k in range(count):
        rough[k] = <int16_t> <int32_t> (STEPS * clamp(sums[k] * scales[k] + biases[k], NEVER, -NEVER))


cdef avx2_void rank_roughly_avx2(const int32_t* sums, const float* scales, const float* biases, int count,
                                 int16_t* rough) noexcept nogil:
    rank_roughly(sums, scales, biases, count, rough)


cdef inline int16_t highest(const int16_t* values, int count) noexcept nogil:
    cdef int16_t top = -32767
    cdef int k
    for k in range(count):
        top = values[k] if values[k] > top else top
    return top


cdef int shortlist(const int16_t* rough, int count, int32_t* listed) noexcept nogil:
    """Whenever the list has no room for a block, the bar is raised."""
    cdef int top = highest(rough, count), bar = max(top - DEPTH, <int> (STEPS * NEVER / 2)), found = 0
    cdef int block, before, k, n
    for block in range(count // BLOCK):
        if highest(rough + block * BLOCK, BLOCK) <= bar:
            continue
        while found > SHORTLIST - BLOCK and bar < top:
            bar, before, found = min(bar + STEPS // 2, top), found, 0
            for n in range(before):
                listed[found], found = listed[n], found + (rough[listed[n]] > bar)
        for k in range(block * BLOCK, (block + 1) * BLOCK):
            listed[found], found = k, found + (rough[k] > bar)
    return found


cdef inline int32_t dot_product(const int16_t* place, const int8_t* prototype) noexcept nogil:
    cdef int32_t total = 0
    cdef int k
    for k in range(DIMENSIONS):
        total += place[k] * <int16_t> prototype[k]
    return total


cdef class CellClassifier:
    """`commonness` is each class's log prior, or -inf if it may not be read. It chooses a cell's few options."""

    def __init__(self, Mlp network not None, Mlp coarse not None, const float[::1] gains,
                 const int8_t[:, ::1] prototypes, const float[::1] scales, const float[::1] biases,
                 const float[::1] commonness):
        self.classes = len(prototypes)
        check_sizes("network for cells", network, CELL_FEATURES, DIMENSIONS + 1)
        check_sizes("coarse stage", coarse, COARSE, self.classes)
        if ({len(scales), len(biases), len(commonness)} != {self.classes} or len(gains) != COARSE or coarse.depth != 1
                or not prototypes.shape[1] == DIMENSIONS == outputs.DIMENSIONS or self.classes < 2):
            raise ValueError("the prototypes do not fit the networks")
        if not np.isfinite(np.concatenate([gains, scales, biases])).all():
            raise ValueError("the prototypes' scales are not finite")
        self.network, self.coarse, self.gains, self.prototypes = network, coarse, gains, prototypes
        self.scales, self.biases, self.commonness = scales, biases, np.maximum(commonness, NEVER / RANKING)
        own = np.full(coarse.layers[0].outputs, NEVER, np.float32)
        own[:self.classes] = np.asarray(coarse.arrays[2])[:self.classes] + RANKING * np.asarray(self.commonness)
        self.coarse_biases = own

    cdef void weigh(self, const float* code, const int16_t* rough, Cell* cell) noexcept nogil:
        """Give a cell its options, likeliest first."""
        cdef int32_t[SHORTLIST] listed
        cdef float[SHORTLIST] logits
        cdef float[OPTIONS + 1] ranks
        cdef int32_t[OPTIONS + 1] places
        cdef int16_t[DIMENSIONS] place
        cdef int count = shortlist(rough, self.coarse.layers[0].outputs, listed), kept = 0, k, n
        cdef float top = code[DIMENSIONS], total = 0, likely = 0, junk, rank
        for k in range(count):
            for n in range(DIMENSIONS // CACHE_LINE + 1):
                prefetch(&self.prototypes[listed[k], n * CACHE_LINE])
        for k in range(DIMENSIONS):
            place[k] = <int16_t> <int32_t> clamp(code[k] * CODE_STEPS, -32767, 32767)
        for k in range(count):
            n = listed[k]
            logits[k] = dot_product(place, &self.prototypes[n, 0]) * self.scales[n] / CODE_STEPS + self.biases[n]
            top, rank, n = max(top, logits[k]), logits[k] + RANKING * self.commonness[n], kept
            while n and ranks[n - 1] < rank:
                ranks[n], places[n], n = ranks[n - 1], places[n - 1], n - 1
            ranks[n], places[n], kept = rank, k, min(kept + 1, <int> OPTIONS)
        for k in range(count):
            total += exponential(logits[k] - top)
            likely += exponential(logits[k] - top + self.commonness[listed[k]])
        junk = exponential(code[DIMENSIONS] - top)
        cell.junk, cell.count = junk / (junk + likely * self.classes + <float> 1e-30), 0
        # A stroke of 二 is just like 一, so junk counts for less against a common class.
        top += logf(total + junk * min(total / (likely * self.classes + <float> 1e-30), <float> 1))
        for k in range(kept):
            if ranks[k] > ranks[0] - UNLIKELY:
                cell.labels[k], cell.sights[k], cell.count = listed[places[k]], logits[places[k]] - top, k + 1

    cdef int classify(self, Arena* arena, const uint8_t* pixels, int width, bint column, Cell* cells,
                      int count) except -1 nogil:
        cdef void* mark = arena.newest
        cdef const Layer* layer = &self.coarse.layers[0]
        cdef uint8_t* features = <uint8_t*> take(arena, BATCH * CELL_FEATURES)
        cdef float* codes = <float*> take(arena, BATCH * (DIMENSIONS + 1) * sizeof(float))
        cdef uint8_t* levels = <uint8_t*> take_zeros(arena, BATCH * COARSE)
        cdef int32_t* sums = <int32_t*> take(arena, COARSE_BATCH * layer.outputs * sizeof(int32_t))
        cdef int16_t* rough = <int16_t*> take(arena, layer.outputs * sizeof(int16_t))
        cdef int size, k, n
        while count:
            size = min(<int> BATCH, count)
            for k in range(size):
                describe_cell(pixels, width, cells[k].left, cells[k].right, column, features + k * CELL_FEATURES)
            self.network.run(arena, features, size, codes)
            for k in range(size):
                for n in range(COARSE):
                    levels[k * COARSE + n] = level_of(LEVEL + <float> 0.5
                                                      + codes[k * (DIMENSIONS + 1) + n] * self.gains[n])
            for k in range(size):
                if k % COARSE_BATCH == 0:
                    loops.dense(levels + k * COARSE, min(size - k, <int> COARSE_BATCH), COARSE, layer.weights,
                                layer.outputs, sums)
                own = sums + k % COARSE_BATCH * layer.outputs
                if avx2():
                    rank_roughly_avx2(own, layer.scales, &self.coarse_biases[0], layer.outputs, rough)
                else:
                    rank_roughly(own, layer.scales, &self.coarse_biases[0], layer.outputs, rough)
                self.weigh(codes + k * (DIMENSIONS + 1), rough, &cells[k])
            cells, count = cells + size, count - size
        release(arena, mark)
        return 0

    def options(self, const uint8_t[:, ::1] strip, const float[:, ::1] extents, bint column=False):
        """For each cell of a strip, its classes with their log probabilities."""
        cdef Arena arena = Arena(NULL)
        cdef int k, count = len(extents), width = checked_width(strip)
        if extents.shape[1] != 2:
            raise ValueError("a cell has two ends")
        try:
            cells = <Cell*> take(&arena, count * sizeof(Cell))
            for k in range(count):
                cells[k].left, cells[k].right = extents[k, 0], extents[k, 1]
            self.classify(&arena, &strip[0, 0], width, column, cells, count)
            return [{cells[k].labels[n]: cells[k].sights[n] for n in range(cells[k].count)} for k in range(count)]
        finally:
            release(&arena, NULL)
