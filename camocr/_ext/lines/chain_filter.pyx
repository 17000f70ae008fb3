"""Links blobs into seeds, and judges each as a whole before the scout sees it.

A small network sees a chain's blobs, and the edges in and beside its band. That costs a twentieth of a first look.
"""

import numpy as np

from libc.math cimport fabsf, sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport llabs, qsort
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, clamp, length, release, take, to_array
from camocr._ext.base.mlp cimport Mlp, check_sizes, level_of, octaves, odds_level, whole_level
from camocr._ext.base.simd cimport avx2, avx2_void
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.blobs cimport Blob
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.linking cimport Chains, Seed, by_strength, checked_blobs, link_blobs
from camocr._ext.lines.strip cimport Knot

from camocr._ext.lines.linking import SEED


cdef enum:
    FEATURES = 256
    BATCH = 48
    # The samples round a chain's middle. Five steps make its height.
    STEPS = 5
    ROWS = 12
    COLUMNS = 32
    POOLED = 4  # columns
    GROUPS = 8

CHAIN_FEATURES = FEATURES


cdef struct Spread:
    uint8_t least
    uint8_t mean
    uint8_t most


# Sizes, counts and ratios are logarithms.
cdef struct ChainFeatures:
    uint8_t steps[2][ROWS][GROUPS]  # in grey, along the line and then across it, against their mean
    uint8_t darkness[ROWS]  # of each row's middle half
    uint8_t busyness  # that mean, over the samples' contrast
    uint8_t blobs
    uint8_t strength
    uint8_t height
    uint8_t level_height  # in pixels of its level
    uint8_t span  # over its height
    uint8_t steepness
    Spread scores  # of its blobs
    Spread odds
    Spread contrasts
    Spread sizes  # over its height
    Spread strokes


cdef inline void sample_band(const Levels* levels, Knot middle, uint8_t flip, uint8_t* greys) noexcept nogil:
    """A row and a column more than there are steps."""
    cdef int level = 0, r, c
    cdef float scale = <float> 1 / STEPS, height = length(middle.dx, middle.dy)
    while height * scale > 1.6 and level + 1 < levels.depth:
        scale, level = scale / 2, level + 1
    cdef Plane plane = levels.planes[level]
    cdef int64_t dx = <int64_t> clamp(65536 * scale * middle.dx, -1e12, 1e12)
    cdef int64_t dy = <int64_t> clamp(65536 * scale * middle.dy, -1e12, 1e12)
    cdef int64_t left = <int64_t> clamp(65536 * scale * STEPS * middle.x, 0, 1e15) - COLUMNS // 2 * dy - ROWS // 2 * dx
    cdef int64_t top = <int64_t> clamp(65536 * scale * STEPS * middle.y, 0, 1e15) + COLUMNS // 2 * dx - ROWS // 2 * dy
    cdef int64_t x, y
    cdef int64_t reach = (COLUMNS + ROWS) * (llabs(dx) + llabs(dy))
    cdef bint inside = reach <= min(left, top, (plane.width - 1 << 16) - left, (plane.height - 1 << 16) - top)
    for r in range(ROWS + 1):
        x, y, row = left + r * dx, top + r * dy, greys + r * (COLUMNS + 1)
        if inside:
            for c in range(COLUMNS + 1):
                row[c], x, y = flip ^ plane.data[(y >> 16) * plane.width + (x >> 16)], x + dy, y - dx
        else:
            for c in range(COLUMNS + 1):
                place = min(max(y >> 16, 0), plane.height - 1) * plane.width + min(max(x >> 16, 0), plane.width - 1)
                row[c], x, y = flip ^ plane.data[place], x + dy, y - dx


cdef inline void describe_band(const uint8_t* greys, ChainFeatures* out) noexcept nogil:
    cdef int32_t[2 * ROWS * GROUPS] steps
    cdef uint8_t[2 * ROWS * COLUMNS] along
    cdef uint8_t* across = along + ROWS * COLUMNS
    cdef int32_t total = 0, row_sum
    cdef uint8_t low = 255, high = 0
    cdef const uint8_t* p
    cdef int r, k
    for k in range((ROWS + 1) * (COLUMNS + 1)):
        low, high = min(low, greys[k]), max(high, greys[k])
    for r in range(ROWS):
        p, row_sum = greys + r * (COLUMNS + 1), 0
        for k in range(COLUMNS // 4, 3 * COLUMNS // 4):
            row_sum += p[k] - low
        out.darkness[r] = 2 * 63 * row_sum // (COLUMNS * (high - low + 1))
        for k in range(COLUMNS):
            along[r * COLUMNS + k] = max(p[k], p[k + 1]) - min(p[k], p[k + 1])
            across[r * COLUMNS + k] = max(p[k], p[k + COLUMNS + 1]) - min(p[k], p[k + COLUMNS + 1])
    for k in range(2 * ROWS * GROUPS):
        steps[k] = along[POOLED * k] + along[POOLED * k + 1] + along[POOLED * k + 2] + along[POOLED * k + 3]
        total += steps[k]
    cdef float mean = 1 + total / <float> (2 * ROWS * GROUPS), gain = 24 * 24 / mean
    cdef uint8_t* levels = <uint8_t*> out.steps
    for k in range(2 * ROWS * GROUPS):
        levels[k] = whole_level(<int32_t> sqrtf(gain * steps[k]) - 6)
    out.busyness = level_of(60 * mean / (high - low + 1))


cdef inline void widen(Spread* spread, int* total, uint8_t value, int count) noexcept nogil:
    """By the value of the `count`th blob."""
    total[0] += value
    spread[0] = Spread(value if count == 1 else min(spread.least, value), total[0] // count, max(spread.most, value))


cdef inline void describe(const Levels* levels, const Blob* blobs, const Chains* chains, const Seed* seed,
                          ChainFeatures* out) noexcept nogil:
    cdef const Knot* knots = chains.knots + seed.first
    cdef Knot middle = knots[seed.count // 2], last = knots[seed.count - 1]
    cdef uint8_t[(ROWS + 1) * (COLUMNS + 1)] greys
    cdef int[5] totals = [0, 0, 0, 0, 0]
    cdef float height = octaves(seed.height), size = length(middle.dx, middle.dy) + <float> 1e-6
    cdef const Blob* blob
    cdef int k
    memset(out, 0, FEATURES)
    sample_band(levels, middle, 0 if seed.layer & 1 else 255, greys)
    describe_band(greys, out)
    out.blobs, out.strength = level_of(16 * octaves(seed.blobs)), level_of(16 + 12 * octaves(seed.strength))
    out.height, out.level_height = level_of(12 * height - 18), level_of(16 * (height - (seed.layer >> 1)) - 24)
    out.span = level_of(16 + 10 * (octaves(1 + length(last.x - knots.x, last.y - knots.y)) - height))
    out.steepness = level_of(40 * fabsf(middle.dx) / size)
    for k in range(1, seed.blobs + 1):
        blob = &blobs[chains.members[seed.first + k]]
        widen(&out.scores, &totals[0], odds_level(blob.score), k)
        widen(&out.odds, &totals[1], level_of(24 + 4 * blob.odds), k)
        widen(&out.contrasts, &totals[2], level_of(12 * octaves(blob.contrast) - 33), k)
        widen(&out.sizes, &totals[3], level_of(48 + 10 * (octaves(blob.xx + blob.yy) - 2 * height)), k)
        widen(&out.strokes, &totals[4], level_of(48 + 14 * (octaves(blob.stroke) - height)), k)


cdef inline void describe_each(const Levels* levels, const Blob* blobs, const Chains* chains, int32_t first,
                               int32_t count, uint8_t* features) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count):
        describe(levels, blobs, chains, &chains.seeds[first + k], <ChainFeatures*> (features + k * FEATURES))


cdef avx2_void describe_each_avx2(const Levels* levels, const Blob* blobs, const Chains* chains, int32_t first,
                                  int32_t count, uint8_t* features) noexcept nogil:
    describe_each(levels, blobs, chains, first, count, features)


cdef class ChainFilter:
    """Without a network, as for fitting one, it passes every chain."""

    cdef Mlp network
    cdef Tuning tuning

    def __init__(self, Mlp network, dict tunables):
        check_sizes("chain filter", network, FEATURES, 1)
        self.network, self.tuning = network, tunables

    cdef int keep_likely(self, Arena* arena, const Levels* levels, const Blob* blobs, Chains* chains) except -1 nogil:
        cdef uint8_t[BATCH * FEATURES] features
        cdef float[BATCH] odds
        cdef int32_t start = 0, kept = 0, size, k
        while start < chains.count:
            size = min(<int32_t> BATCH, chains.count - start)
            if avx2():
                describe_each_avx2(levels, blobs, chains, start, size, features)
            else:
                describe_each(levels, blobs, chains, start, size, features)
            self.network.run(arena, features, size, odds)
            for k in range(size):
                chains.seeds[kept] = chains.seeds[start + k]
                chains.seeds[kept].odds = odds[k]
                kept += odds[k] >= self.tuning.chain_odds
            start += size
        chains.count = kept
        return 0

    def seeds(self, Pyramid pyramid not None, records):
        """From the pyramid's BLOB records, sorted by layer: SEED records, strongest first, and their knots."""
        cdef const Blob* blobs = checked_blobs(records)
        cdef int32_t count = len(records)
        cdef Arena arena = Arena(NULL)
        cdef Chains chains
        try:
            with nogil:
                link_blobs(&self.tuning, &arena, blobs, count, &chains, None)
                if self.network is not None:
                    self.keep_likely(&arena, &pyramid.levels, blobs, &chains)
                qsort(chains.seeds, chains.count, sizeof(Seed), by_strength)
            return to_array(chains.seeds, chains.count, SEED), to_array(chains.knots, chains.knot_count, ("f4", 4))
        finally:
            release(&arena, NULL)

    def features(self, Pyramid pyramid not None, records):
        """What the network would see of each chain, and the places of each one's blobs among the records."""
        cdef const Blob* blobs = checked_blobs(records)
        cdef Arena arena = Arena(NULL)
        cdef Chains chains
        try:
            link_blobs(&self.tuning, &arena, blobs, len(records), &chains, None)
            features = <uint8_t*> take(&arena, <size_t> chains.count * FEATURES)
            describe_each(&pyramid.levels, blobs, &chains, 0, chains.count, features)
            members = [to_array(chains.members + chains.seeds[k].first + 1, chains.seeds[k].blobs, np.int32)
                       for k in range(chains.count)]
            return to_array(features, chains.count, ("u1", FEATURES)), members
        finally:
            release(&arena, NULL)
