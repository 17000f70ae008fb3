"""The ligature filter's features, and its vote against templates (Yu et al., Section 3.4)."""

import numpy as np

from libc.math cimport fabsf
from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena, release, take_zeros
from camocr._ext.base.piece cimport Span, checked_spans, cut_out


cdef enum:
    BANDS = 8
    SIDES = 4 * BANDS

cdef float[BANDS] WEIGHTS = [0.7, 0.9, 1.1, 1.3, 1.3, 1.1, 0.9, 0.7]


cdef void describe_projection(const int32_t* counts, Py_ssize_t size, float across, float* place, float* peak,
                              float* smooth_peak) noexcept nogil:
    cdef Py_ssize_t k, best = 0, start, stop
    cdef float total
    smooth_peak[0] = 0
    for start in range(0, size, 5):
        total, stop = 0, min(start + 5, size)
        for k in range(start, stop):
            total, best = total + counts[k], k if counts[k] > counts[best] else best
        smooth_peak[0] = max(smooth_peak[0], total / (stop - start) / across)
    place[0], peak[0] = (best + <float> 0.5) / size, counts[best] / across


cdef int intrinsic(Arena* arena, const uint8_t* mask, Py_ssize_t width, Py_ssize_t height, float* c) except -1 nogil:
    cdef int32_t* columns = <int32_t*> take_zeros(arena, width * sizeof(int32_t))
    cdef int32_t* rows = <int32_t*> take_zeros(arena, height * sizeof(int32_t))
    cdef Py_ssize_t x, y
    cdef int32_t count
    for y in range(height):
        count = 0
        for x in range(width):
            columns[x] += mask[y * width + x]
            count += mask[y * width + x]
        rows[y] = count
    c[0] = <float> height / width
    describe_projection(columns, width, height, &c[1], &c[3], &c[5])
    describe_projection(rows, height, width, &c[2], &c[4], &c[6])
    return 0


cdef void probe_side(const uint8_t* corner, Py_ssize_t lines, Py_ssize_t line_step, Py_ssize_t depth,
                     Py_ssize_t step, float* out) noexcept nogil:
    """In each band along one side, the mean distance from that side to the ink."""
    cdef Py_ssize_t band, line, first, stop, distance, total
    for band in range(BANDS):
        first, total = band * lines // BANDS, 0
        stop = max((band + 1) * lines // BANDS, first + 1)
        for line in range(first, stop):
            distance = 0
            while distance < depth and not corner[line * line_step + distance * step]:
                distance += 1
            total += distance
        out[band] = WEIGHTS[band] * total / ((stop - first) * depth)


def describe_pieces(const int32_t[:, ::1] labels, const int32_t[:, ::1] spans):
    """For each span, c1 to c7, and the 33 periphery features: left, top, right, bottom, and height over width."""
    cdef const Span* pieces = checked_spans(labels, spans)
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, width, height
    result = np.empty((spans.shape[0], 7), np.float32), np.empty((spans.shape[0], SIDES + 1), np.float32)
    cdef float[:, ::1] inner = result[0], outer = result[1]
    try:
        with nogil:
            for k in range(spans.shape[0]):
                width, height = pieces[k].x1 - pieces[k].x0, pieces[k].y1 - pieces[k].y0
                mask = cut_out(&arena, &labels[0, 0], labels.shape[1], pieces[k])
                intrinsic(&arena, mask, width, height, &inner[k, 0])
                probe_side(mask, height, width, width, 1, &outer[k, 0])
                probe_side(mask, width, 1, height, width, &outer[k, BANDS])
                probe_side(mask + width - 1, height, width, width, -1, &outer[k, 2 * BANDS])
                probe_side(mask + (height - 1) * width, width, 1, height, -width, &outer[k, 3 * BANDS])
                outer[k, SIDES] = inner[k, 0]
                release(&arena, NULL)
    finally:
        release(&arena, NULL)
    return result


cdef void probe_deeper(const uint8_t* corner, Py_ssize_t lines, Py_ssize_t line_step, Py_ssize_t depth,
                       Py_ssize_t step, float* out) noexcept nogil:
    """In each band along one side, the mean length of the first gap behind the first stroke, if another follows."""
    cdef Py_ssize_t band, line, first, stop, distance, total, gap, strokes
    cdef const uint8_t* ray
    for band in range(BANDS):
        first, total = band * lines // BANDS, 0
        stop = max((band + 1) * lines // BANDS, first + 1)
        for line in range(first, stop):
            ray, gap, strokes = corner + line * line_step, 0, corner[line * line_step]
            for distance in range(1, depth):
                strokes += ray[distance * step] > ray[(distance - 1) * step]
                gap += strokes == 1 and not ray[distance * step]
            total += gap if strokes > 1 else 0
        out[band] = <float> total / ((stop - first) * depth)


def describe_insides(const int32_t[:, ::1] labels, const int32_t[:, ::1] spans):
    """For each span, the second-order periphery: from the left, top, right and bottom."""
    cdef const Span* pieces = checked_spans(labels, spans)
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, width, height
    result = np.empty((spans.shape[0], SIDES), np.float32)
    cdef float[:, ::1] out = result
    try:
        with nogil:
            for k in range(spans.shape[0]):
                width, height = pieces[k].x1 - pieces[k].x0, pieces[k].y1 - pieces[k].y0
                mask = cut_out(&arena, &labels[0, 0], labels.shape[1], pieces[k])
                probe_deeper(mask, height, width, width, 1, &out[k, 0])
                probe_deeper(mask, width, 1, height, width, &out[k, BANDS])
                probe_deeper(mask + width - 1, height, width, width, -1, &out[k, 2 * BANDS])
                probe_deeper(mask + (height - 1) * width, width, 1, height, -width, &out[k, 3 * BANDS])
                release(&arena, NULL)
    finally:
        release(&arena, NULL)
    return result


def vote_templates(const float[:, ::1] features, const float[:, ::1] templates, float near, float far, float shape):
    """Matches and mismatches with the template that has most more of the first than of the second.

    A feature matches within `near` and mismatches beyond `far`. Only templates whose height over width is within
    the share `shape` of the piece's vote.
    """
    if features.shape[1] != SIDES + 1 or templates.shape[1] != SIDES + 1:
        raise ValueError(f"pieces and templates have {SIDES + 1} features")
    result = np.empty((features.shape[0], 2), np.int32)
    cdef int32_t[:, ::1] out = result
    cdef Py_ssize_t k, n, i
    cdef int32_t matches, mismatches
    with nogil:
        for k in range(features.shape[0]):
            out[k, 0], out[k, 1] = 0, SIDES
            for n in range(templates.shape[0]):
                if fabsf(features[k, SIDES] - templates[n, SIDES]) >= shape * features[k, SIDES]:
                    continue
                own, other, matches, mismatches = &features[k, 0], &templates[n, 0], 0, 0
                for i in range(SIDES):
                    matches += fabsf(own[i] - other[i]) < near
                    mismatches += fabsf(own[i] - other[i]) > far
                if matches - mismatches > out[k, 0] - out[k, 1]:
                    out[k, 0], out[k, 1] = matches, mismatches
    return result
