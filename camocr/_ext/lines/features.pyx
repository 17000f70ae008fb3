"""What the strip networks see: pooled gradient directions and darkness, normalised by local contrast.

    window at step t:   coarse | edges at t-6, t-4 ... t+6 | coarse | darkness at t-6 ... t+5
"""

import numpy as np

from libc.math cimport sqrtf
from libc.stdint cimport int16_t, int32_t, uint8_t, uint16_t
from libc.string cimport memcpy

from camocr._ext.base.common cimport Arena, clamp, release, take, take_zeros
from camocr._ext.base.mlp cimport MAX_ACTIVATION
from camocr._ext.base.simd cimport avx2, avx2_void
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


cdef inline int16_t positive(int16_t value) noexcept nogil:
    return value if value > 0 else 0


cdef inline int16_t smaller(int16_t a, int16_t b) noexcept nogil:
    return a if a < b else b


cdef inline int16_t larger(int16_t a, int16_t b) noexcept nogil:
    return a if a > b else b


cdef void pool_directions(const uint8_t* pixels, int width, int step, uint16_t* pooled) noexcept nogil:
    """Split two columns' gradients between their two nearest of eight directions, and pool 32 rows into 8."""
    cdef int16_t[8 * ROWS] planes
    cdef int16_t[2 * ROWS] across, down
    cdef uint16_t[CELL] even, odd
    cdef const uint8_t* here
    cdef const uint8_t* left
    cdef const uint8_t* right
    cdef int16_t gx, gy, hx, hy
    cdef Py_ssize_t half, column, r, d
    for half in range(2):
        column = 2 * step + half
        here = pixels + column * ROWS
        left, right = here - ROWS * (column > 0), here + ROWS * (column + 1 < width)
        for r in range(ROWS):
            across[half * ROWS + r] = right[r] - left[r]
        for r in range(1, ROWS - 1):
            down[half * ROWS + r] = here[r + 1] - here[r - 1]
        down[half * ROWS] = down[half * ROWS + ROWS - 1] = 0
    for r in range(ROWS):
        gx, gy, hx, hy = across[r], down[r], across[ROWS + r], down[ROWS + r]
        planes[r] = 2 * (positive(gx - larger(gy, -gy)) + positive(hx - larger(hy, -hy)))
        planes[ROWS + r] = 2 * (positive(-gx - larger(gy, -gy)) + positive(-hx - larger(hy, -hy)))
        planes[2 * ROWS + r] = 2 * (positive(gy - larger(gx, -gx)) + positive(hy - larger(hx, -hx)))
        planes[3 * ROWS + r] = 2 * (positive(-gy - larger(gx, -gx)) + positive(-hy - larger(hx, -hx)))
        planes[4 * ROWS + r] = 3 * (positive(smaller(gx, gy)) + positive(smaller(hx, hy)))
        planes[5 * ROWS + r] = 3 * (positive(smaller(-gx, gy)) + positive(smaller(-hx, hy)))
        planes[6 * ROWS + r] = 3 * (positive(smaller(gx, -gy)) + positive(smaller(hx, -hy)))
        planes[7 * ROWS + r] = 3 * (positive(smaller(-gx, -gy)) + positive(smaller(-hx, -hy)))
    for r in range(CELL):
        even[r] = planes[4 * r] + planes[4 * r + 1]
        odd[r] = planes[4 * r + 2] + planes[4 * r + 3]
    for r in range(CELL):
        pooled[r] = 3 * (even[r] + odd[r])
    for d in range(8):
        even[8 * d] = odd[8 * d + 7] = 0  # so that one direction does not spill into the next
    for r in range(CELL - 1):
        pooled[r] += even[r + 1]
    for r in range(CELL - 1):
        pooled[r + 1] += odd[r]


cdef inline float mean_around(const double* running, int steps, int step, int radius) noexcept nogil:
    cdef int first = max(step - radius, 0), last = min(step + radius + 1, steps)
    return (running[last] - running[first]) / (last - first)


cdef inline void fill_cells(const uint8_t* pixels, int width, uint16_t* pooled, double* energy,
                            Cells cells) noexcept nogil:
    cdef Py_ssize_t steps = cells.steps, step, k
    cdef double* brightness = energy + steps + 1
    cdef const uint16_t* cell
    cdef const uint8_t* pair
    cdef uint8_t[CELL] out
    cdef int32_t edges, light
    cdef float gain, ground, contrast
    energy[0] = brightness[0] = 0
    for step in range(steps):
        cell, pair = pooled + (step + 1) * CELL, pixels + 2 * step * ROWS
        pool_directions(pixels, width, step, <uint16_t*> cell)
        edges = light = 0
        for k in range(CELL):
            edges += cell[k]
        for k in range(8):  # the outer rows hold other lines as often as this one
            edges -= cell[8 * k] + cell[8 * k + 7]
        for k in range(8, 24):
            light += pair[k] + pair[ROWS + k]
        energy[step + 1] = energy[step] + edges
        brightness[step + 1] = brightness[step] + light / 8.0
    for step in range(steps):
        cell, pair = pooled + step * CELL, pixels + 2 * step * ROWS
        contrast = (mean_around(energy, steps, step, NEAR) + WIDE_SHARE * mean_around(energy, steps, step, WIDE)
                    + NOISE_ENERGY)
        gain = EDGE_GAIN * EDGE_GAIN * 2 / contrast
        for k in range(CELL):
            out[k] = <uint8_t> <int32_t> clamp(
                sqrtf((cell[k] + 2 * cell[CELL + k] + cell[2 * CELL + k]) * gain) - EDGE_FLOOR, 0, MAX_ACTIVATION)
        memcpy(cells.edges + (step + REACH) * CELL, out, CELL)
        gain, ground = SHADE_GAIN / contrast, mean_around(brightness, steps, step, NEAR)
        for k in range(SHADE):
            light = pair[2 * k] + pair[2 * k + 1] + pair[ROWS + 2 * k] + pair[ROWS + 2 * k + 1]
            out[k] = <uint8_t> <int32_t> clamp((ground - light) * gain + 6, 0, MAX_ACTIVATION)
        memcpy(cells.shades + (step + REACH) * SHADE, out, SHADE)


cdef avx2_void fill_cells_avx2(const uint8_t* pixels, int width, uint16_t* pooled, double* energy,
                               Cells cells) noexcept nogil:
    fill_cells(pixels, width, pooled, energy, cells)


cdef int describe(Arena* arena, const uint8_t* pixels, int width, Cells* cells) except -1 nogil:
    cdef size_t steps = width // 2
    cells.steps = steps
    cells.edges = <uint8_t*> take_zeros(arena, (steps + 2 * REACH) * (CELL + SHADE))
    cells.shades = cells.edges + (steps + 2 * REACH) * CELL
    cdef void* mark = arena.newest
    cdef uint16_t* pooled = <uint16_t*> take_zeros(arena, (steps + 2) * CELL * sizeof(uint16_t))
    cdef double* energy = <double*> take(arena, 2 * (steps + 1) * sizeof(double))
    if avx2():
        fill_cells_avx2(pixels, width, pooled, energy, cells[0])
    else:
        fill_cells(pixels, width, pooled, energy, cells[0])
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
