"""What the strip networks see: pooled gradient directions and darkness, normalised by local contrast.

    window at step t:   coarse | edges at t-6, t-4 ... t+6 | coarse | darkness at t-6 ... t+5
"""

import numpy as np

from libc.stdint cimport int32_t, uint8_t, uint16_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, clamp, release, take, take_zeros
from camocr._ext.base.mlp cimport MAX_ACTIVATION
from camocr._ext.base.simd cimport avx2, avx2_void, loops
from camocr._ext.lines.strip cimport ROWS

WINDOW_SIZE = WINDOW

cdef enum:
    NEAR = 6  # steps each side whose contrast normalises a cell
    WIDE = 20  # a share of this wider mean keeps the gaps between words from amplifying noise

cdef float WIDE_SHARE = 0.35
cdef float NOISE_ENERGY = 250  # the edges of sensor noise alone
cdef float EDGE_GAIN = 68
cdef float EDGE_FLOOR = 11  # weak edges become zeros, which inference skips
cdef float SHADE_GAIN = 2400


cdef inline int32_t pool_step(const uint8_t* pixels, int width, Py_ssize_t step, uint16_t* pooled) noexcept nogil:
    """Beyond its ends the strip repeats its outer columns."""
    cdef uint8_t[4 * ROWS] padded
    cdef int k
    if 0 < step and 2 * step + 2 < width:
        return loops.pool(pixels + (2 * step - 1) * ROWS, pooled)
    for k in range(4):
        memcpy(padded + k * ROWS, pixels + min(max(2 * step - 1 + k, 0), width - 1) * ROWS, ROWS)
    return loops.pool(padded, pooled)


cdef inline float mean_around(const double* running, int steps, int step, int radius) noexcept nogil:
    cdef int first = max(step - radius, 0), last = min(step + radius + 1, steps)
    return (running[last] - running[first]) / (last - first)


cdef inline void fill_cells(const uint8_t* pixels, int width, uint16_t* pooled, double* energy, double* brightness,
                            Cells cells) noexcept nogil:
    cdef Py_ssize_t steps = cells.steps, step, k
    cdef const uint16_t* cell
    cdef const uint8_t* pair
    cdef uint8_t[SHADE] out
    cdef int32_t edges, light
    cdef float gain, ground, contrast
    energy[0] = brightness[0] = 0
    for step in range(steps):
        cell, pair = pooled + (step + 1) * CELL, pixels + 2 * step * ROWS
        edges, light = pool_step(pixels, width, step, <uint16_t*> cell), 0
        for k in range(8, 24):
            light += pair[k] + pair[ROWS + k]
        energy[step + 1] = energy[step] + edges
        brightness[step + 1] = brightness[step] + light / 8.0
    for step in range(steps):
        cell, pair = pooled + step * CELL, pixels + 2 * step * ROWS
        contrast = (mean_around(energy, steps, step, NEAR) + WIDE_SHARE * mean_around(energy, steps, step, WIDE)
                    + NOISE_ENERGY)
        loops.level(cell, EDGE_GAIN * EDGE_GAIN * 2 / contrast, EDGE_FLOOR, cells.edges + (step + REACH) * CELL)
        gain, ground = SHADE_GAIN / contrast, mean_around(brightness, steps, step, NEAR)
        for k in range(SHADE):
            light = pair[2 * k] + pair[2 * k + 1] + pair[ROWS + 2 * k] + pair[ROWS + 2 * k + 1]
            out[k] = <uint8_t> <int32_t> clamp((ground - light) * gain + 6, 0, MAX_ACTIVATION)
        memcpy(cells.shades + (step + REACH) * SHADE, out, SHADE)


cdef avx2_void fill_cells_avx2(const uint8_t* pixels, int width, uint16_t* pooled, double* energy, double* brightness,
                               Cells cells) noexcept nogil:
    fill_cells(pixels, width, pooled, energy, brightness, cells)


cdef int describe(Arena* arena, const uint8_t* pixels, int width, Cells* cells) except -1 nogil:
    cdef size_t steps = width // 2
    cells.steps, cells.look = steps, USUAL_LOOK
    cells.edges = <uint8_t*> take_zeros(arena, (steps + 2 * REACH) * CELL)
    cells.shades = <uint8_t*> take_zeros(arena, (steps + 2 * REACH) * SHADE)
    cdef void* mark = arena.newest
    cdef uint16_t* pooled = <uint16_t*> take(arena, (steps + 2) * CELL * sizeof(uint16_t))
    cdef double* energy = <double*> take(arena, (steps + 1) * sizeof(double))
    cdef double* brightness = <double*> take(arena, (steps + 1) * sizeof(double))
    memset(pooled, 0, CELL * sizeof(uint16_t))
    memset(pooled + (steps + 1) * CELL, 0, CELL * sizeof(uint16_t))
    if avx2():
        fill_cells_avx2(pixels, width, pooled, energy, brightness, cells[0])
    else:
        fill_cells(pixels, width, pooled, energy, brightness, cells[0])
    release(arena, mark)
    return 0


cdef void gather(const Cells* cells, int step, uint8_t* window) noexcept nogil:
    cdef const uint8_t* centre = cells.edges + (step + REACH) * CELL
    cdef Py_ssize_t k
    for k in range(CELL):
        window[k] = (centre[k - 9 * CELL] + centre[k - REACH * CELL] + 1) >> 1
    for k in range(7):
        memcpy(window + (k + 1) * CELL, centre + (2 * k - 6) * CELL, CELL)
    for k in range(CELL):
        window[8 * CELL + k] = (centre[k + 9 * CELL] + centre[k + REACH * CELL] + 1) >> 1
    memcpy(window + 9 * CELL, cells.shades + (step + REACH - 6) * SHADE, 12 * SHADE)


def windows(const uint8_t[:, ::1] strip, const Py_ssize_t[::1] steps):
    """The feature vectors at some steps of a strip of shape (columns, 32). Step `t` is columns 2t and 2t + 1."""
    cdef Arena arena = Arena(NULL)
    cdef Cells cells
    cdef Py_ssize_t k
    if strip.shape[1] != ROWS or strip.shape[0] > 1 << 24:
        raise ValueError(f"a strip has {ROWS} rows and at most {1 << 24} columns")
    for k in range(steps.shape[0]):
        if not 0 <= steps[k] < strip.shape[0] // 2:
            raise ValueError("a step lies outside the strip")
    result = np.empty((steps.shape[0], WINDOW), np.uint8)
    cdef uint8_t[:, ::1] out = result
    if steps.shape[0]:
        try:
            with nogil:
                describe(&arena, &strip[0, 0], strip.shape[0], &cells)
                for k in range(steps.shape[0]):
                    gather(&cells, steps[k], &out[k, 0])
        finally:
            release(&arena, NULL)
    return result
