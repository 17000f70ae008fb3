"""Projection, caliper and grey profiles, and the cuts that their valleys propose (Yu et al., Equations 10 and 11)."""

import numpy as np

from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, release, take, take_zeros


cdef struct Valley:
    float validity
    int32_t column


cdef void measure_profiles(const View* ink, const View* grey, float* profiles) noexcept nogil:
    """Three rows of `width`: ink pixels, distance from first to last of them, and darkness scaled to the height."""
    cdef Py_ssize_t x, y, count, first, last, darkness, width = ink.width
    cdef float low = 1e30, high = 0
    cdef float* shades = profiles + 2 * width
    for x in range(width):
        count, first, last, darkness = 0, 0, -1, 0
        for y in range(ink.height):
            darkness += 255 - grey.data[x * grey.x_step + y * grey.y_step]
            if ink.data[x * ink.x_step + y * ink.y_step]:
                first, last, count = first if count else y, y, count + 1
        profiles[x], profiles[width + x], shades[x] = count, last + 1 - first, darkness
        low, high = min(low, shades[x]), max(high, shades[x])
    for x in range(width):
        shades[x] = (shades[x] - low) * ink.height / max(high - low, <float> 1)


cdef void rate_cuts(const float* profile, Py_ssize_t width, float* validity) noexcept nogil:
    """(left peak - 2 V + right peak) / (V + 1), where a peak is reached by climbing for as long as V does not fall."""
    cdef Py_ssize_t x
    cdef float peak = 0
    for x in range(width):
        peak = peak if x and profile[x - 1] >= profile[x] else profile[x]
        validity[x] = peak - profile[x]
    for x in range(width - 1, -1, -1):
        peak = peak if x + 1 < width and profile[x + 1] >= profile[x] else profile[x]
        validity[x] = (validity[x] + peak - profile[x]) / (profile[x] + 1) if validity[x] and peak > profile[x] else 0


cdef int by_validity(const void* a, const void* b) noexcept nogil:
    cdef const Valley* first = <const Valley*> a
    cdef const Valley* second = <const Valley*> b
    if first.validity != second.validity:
        return 1 if first.validity < second.validity else -1
    return first.column - second.column


cdef int choose_cuts(Arena* arena, const float* validity, Py_ssize_t width, int wanted, int spacing,
                     uint8_t* chosen) except -1 nogil:
    """Mark up to `wanted` of the most valid columns, at least `spacing` from each other and from the ends."""
    cdef void* mark = arena.newest
    cdef Valley* valleys = <Valley*> take_zeros(arena, width * sizeof(Valley))
    cdef uint8_t* barred = <uint8_t*> take_zeros(arena, width)
    cdef Py_ssize_t x = spacing, stop, count = 0, k
    while x < width - spacing:  # the middle of a level floor stands for all of it
        stop = x + 1
        while stop < width - spacing and validity[stop] == validity[x]:
            stop += 1
        if validity[x] > 0:
            valleys[count] = Valley(validity[x], (x + stop) // 2)
            count += 1
        x = stop
    qsort(valleys, count, sizeof(Valley), by_validity)
    for k in range(count):
        x = valleys[k].column
        if wanted > 0 and not barred[x]:
            chosen[x], wanted = True, wanted - 1
            memset(barred + x - spacing + 1, True, 2 * spacing - 1)
    release(arena, mark)
    return 0


cdef int propose_cuts(Arena* arena, const View* ink, const View* grey, int wanted, int spacing, float* validity,
                      uint8_t* chosen) except -1 nogil:
    """Mark each profile's choice of cuts, and write the three rows of validities."""
    cdef void* mark = arena.newest
    cdef float* profiles = <float*> take(arena, 3 * ink.width * sizeof(float))
    cdef int k
    measure_profiles(ink, grey, profiles)
    memset(chosen, 0, ink.width)
    for k in range(3):
        rate_cuts(profiles + k * ink.width, ink.width, validity + k * ink.width)
        choose_cuts(arena, validity + k * ink.width, ink.width, wanted, max(spacing, 1), chosen)
    release(arena, mark)
    return 0


cdef View view_of(const uint8_t[:, :] pixels) noexcept:
    cdef View view = View(NULL, pixels.shape[1], pixels.shape[0], pixels.strides[1], pixels.strides[0])
    if view.width and view.height:
        view.data = &pixels[0, 0]
    return view


def cut_candidates(const uint8_t[:, :] ink, const uint8_t[:, :] grey, int wanted, int spacing):
    """The three profiles, their validities, and the columns that any of them chose."""
    cdef Arena arena = Arena(NULL)
    cdef View ink_view = view_of(ink), grey_view = view_of(grey)
    if ink.shape[0] != grey.shape[0] or ink.shape[1] != grey.shape[1]:
        raise ValueError("the ink and the grey image differ in shape")
    figures, marks = np.zeros((2, 3, ink.shape[1]), np.float32), np.zeros(ink.shape[1], np.uint8)
    cdef float[:, :, ::1] out = figures
    cdef uint8_t[::1] chosen = marks
    if ink_view.data:
        try:
            with nogil:
                measure_profiles(&ink_view, &grey_view, &out[0, 0, 0])
                propose_cuts(&arena, &ink_view, &grey_view, wanted, spacing, &out[1, 0, 0], &chosen[0])
        finally:
            release(&arena, NULL)
    return figures[0], figures[1], marks.nonzero()[0]
