"""Carries a character from its strip back to the photograph: its quad, its tight box and its full-size mask."""

import numpy as np

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport fabsf
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memmove, memset

from camocr._ext.base.common cimport (
    Arena, Plane, clamp, filled, highest_bit, lowest_bit, plane_of, release, take, with_room
)
from camocr._ext.base.simd cimport loops
from camocr._ext.lines.strip cimport Knot, Strip, frame_at

CHAR = np.dtype([("mask_start", "i8"), ("code", "u4"), ("confidence", "f4"), ("box", "i4", 4), ("quad", "f4", (4, 2)),
                 ("frame", "f4", 4), ("other_codes", "u4", 3), ("other_chances", "f4", 3), ("typo_class", "i4"),
                 ("opens", "i4"), ("probability", "f4")], align=True)
TYPO_CLASSES = ("unknown", "full", "high", "short", "deep", "subscript", "superscript")
OPENS_WORD, OPENS_RUN = NEW_WORD, NEW_RUN


cdef int classify_extent(float top, float bottom) noexcept nogil:
    """The typo class of ink from `top` to `bottom`, where the cap line is 0 and the baseline 1."""
    if top > 0.6:
        return SUBSCRIPT
    if bottom < 0.58:
        return SUPERSCRIPT if top < 0.25 else SHORT
    if bottom > 1.14:
        return FULL if top < 0.14 else DEEP
    return HIGH if top < 0.14 else SHORT


cdef void measure_extents(const Canvas* canvas, int count, Extent* extents) noexcept nogil:
    """A character with no ink is left with `right` 0."""
    cdef int k, column, row, owner
    cdef Extent* extent
    for k in range(count):
        extents[k] = Extent(canvas.strip.width, canvas.rows, 0, 0)
    for column in range(canvas.strip.width):
        for row in range(canvas.rows):
            owner = canvas.owners[<Py_ssize_t> column * canvas.rows + row]
            if 0 < owner <= count:
                extent = &extents[owner - 1]
                extent[0] = Extent(min(extent.left, column), min(extent.top, row), column + 1,
                                   max(extent.bottom, row + 1))


cdef inline int64_t fixed(float value) noexcept nogil:
    return <int64_t> (clamp(value, -1e7, 1e7) * 65536)


cdef inline bint belongs(const Canvas* canvas, int64_t column, int64_t row, int owner, int columns) noexcept nogil:
    """The nearest pixel of the strip decides; where it has no ink, the three next nearest do. Places are `fixed`."""
    cdef int64_t c = column >> 16, r = row >> 16
    if <uint64_t> c >= <uint64_t> columns or <uint64_t> r >= <uint64_t> canvas.rows:
        return False
    cdef const uint16_t* here = canvas.owners + c * canvas.rows + r
    if here[0]:
        return here[0] == owner
    cdef int beside = canvas.rows * (c + 1 < columns) if column & 32768 else -canvas.rows * (c > 0)
    cdef int below = <int> (r + 1 < canvas.rows) if row & 32768 else -<int> (r > 0)
    return (here[beside] == owner) | (here[below] == owner) | (here[beside + below] == owner)


cdef inline uint64_t ink_bits(const Plane* photo, Py_ssize_t start, Py_ssize_t count, const uint8_t* limits,
                              bint inverted) noexcept nogil:
    """Up to 64 pixels from `start`. A whole word is quicker, wherever the photograph goes on that far."""
    cdef uint64_t bits
    cdef const uint8_t* pixels = photo.data + start
    loops.less(limits if inverted else pixels, pixels if inverted else limits,
               min(photo.width * photo.height - start, 64), &bits)
    return bits & ~(<uint64_t> 0) >> (64 - count)


cdef void place_quad(const Canvas* canvas, Extent extent, Char* record) noexcept nogil:
    cdef Knot left = frame_at(canvas.strip, extent.left), right = frame_at(canvas.strip, extent.right)
    cdef float top = (extent.top - <float> 0.5 * canvas.rows) / canvas.cap_rows
    cdef float bottom = (extent.bottom - <float> 0.5 * canvas.rows) / canvas.cap_rows
    record.quad[0], record.quad[1] = left.x + top * left.dx, left.y + top * left.dy
    record.quad[2], record.quad[3] = right.x + top * right.dx, right.y + top * right.dy
    record.quad[4], record.quad[5] = right.x + bottom * right.dx, right.y + bottom * right.dy
    record.quad[6], record.quad[7] = left.x + bottom * left.dx, left.y + bottom * left.dy
    record.frame = frame_at(canvas.strip, (extent.left + extent.right) / <float> 2)
    record.typo_class = classify_extent(top + <float> 0.5, bottom + <float> 0.5)


cdef int lift(const Plane* photo, const Canvas* canvas, int owner, Extent extent, int threshold,
              Yield* out) except -1 nogil:
    """Append an unlabelled character, unless it lies outside the photograph. Returns whether it was appended."""
    out.chars = <Char*> with_room(&out.arena, out.chars, out.count, out.count + 1, &out.room, sizeof(Char))
    cdef Char* record = <Char*> memset(&out.chars[out.count], 0, sizeof(Char))
    record.probability = -1
    place_quad(canvas, extent, record)
    cdef const float* q = record.quad
    cdef float middle = (extent.left + extent.right) / <float> 2, span = 2 * (extent.right - extent.left)
    cdef float ux = (q[2] + q[4] - q[0] - q[6]) / span, uy = (q[3] + q[5] - q[1] - q[7]) / span
    cdef float vx = record.frame.dx / canvas.cap_rows, vy = record.frame.dy / canvas.cap_rows
    cdef float pad_x = fabsf(ux) + fabsf(vx), pad_y = fabsf(uy) + fabsf(vy), area = ux * vy - uy * vx
    cdef Py_ssize_t x0 = <Py_ssize_t> clamp(min(q[0], q[2], q[4], q[6]) - pad_x, 0, 2e9)
    cdef Py_ssize_t y0 = <Py_ssize_t> clamp(min(q[1], q[3], q[5], q[7]) - pad_y, 0, 2e9)
    cdef Py_ssize_t x1 = min(<Py_ssize_t> clamp(max(q[0], q[2], q[4], q[6]) + pad_x + 1, 0, 2e9), photo.width)
    cdef Py_ssize_t y1 = min(<Py_ssize_t> clamp(max(q[1], q[3], q[5], q[7]) + pad_y + 1, 0, 2e9), photo.height)
    if x1 <= x0 or y1 <= y0 or not fabsf(area) > 1e-9:
        return False
    cdef Py_ssize_t width = x1 - x0, x, y, left = width, right = 0, top = y1, bottom = 0
    out.masks = <uint8_t*> with_room(&out.arena, out.masks, out.used, out.used + width * (y1 - y0), &out.mask_room, 1)
    cdef uint8_t* mask = out.masks + out.used
    cdef uint8_t* cells
    cdef uint8_t[64] limits
    memset(limits, min(max(threshold, 0), 255) ^ (255 if canvas.strip.inverted else 0), 64)
    memset(mask, 0, width * (y1 - y0))
    cdef Canvas own = canvas[0]  # a copy cannot alias the mask, so it stays in registers
    cdef int columns = canvas.strip.width
    cdef uint64_t bits, kept
    cdef Py_ssize_t word
    cdef float dx = x0 + <float> 0.5 - record.frame.x, dy = y0 + <float> 0.5 - record.frame.y
    cdef int64_t column = fixed(middle + (dx * vy - dy * vx) / area), column_step = fixed(vy / area)
    cdef int64_t row = fixed(<float> 0.5 * canvas.rows + (dy * ux - dx * uy) / area), row_step = fixed(-uy / area)
    cdef int64_t column_fall = fixed(-vx / area), row_fall = fixed(ux / area)
    for y in range(y0, y1):
        cells = mask + (y - y0) * width
        for word in range((width + 63) // 64):
            bits = ink_bits(photo, y * photo.width + x0 + 64 * word, min(width - 64 * word, 64), limits,
                            own.strip.inverted)
            kept = 0
            while bits:
                x = 64 * word + lowest_bit(bits)
                cells[x] = belongs(&own, column + x * column_step, row + x * row_step, owner, columns)
                kept, bits = kept | bits & -bits & -<uint64_t> cells[x], bits & (bits - 1)
            if kept:
                left, right = min(left, 64 * word + lowest_bit(kept)), max(right, 64 * word + highest_bit(kept) + 1)
                top, bottom = min(top, y), y + 1
        column, row = column + column_fall, row + row_fall
    if right == 0:  # read, but too faint to have ink: one pixel marks its place
        left, top = width // 2, (y0 + y1) // 2
        right, bottom = left + 1, top + 1
        mask[(top - y0) * width + left] = True
    for y in range(top, bottom):
        memmove(mask + (y - top) * (right - left), mask + (y - y0) * width + left, right - left)
    record.box[0], record.box[1], record.box[2], record.box[3] = x0 + left, top, x0 + right, bottom
    record.mask_start = out.used
    out.used += (bottom - top) * (right - left)
    out.count += 1
    return True


cdef const Char* chars_of(object records) except? NULL:
    """Where an array of CHAR records lies, for as long as it lives."""
    cdef Py_buffer raw
    if records.dtype is not CHAR and records.dtype != CHAR or records.ndim != 1:
        raise ValueError("expected a row of CHAR records")
    PyObject_GetBuffer(records, &raw, PyBUF_SIMPLE)
    cdef const Char* chars = <const Char*> raw.buf
    PyBuffer_Release(&raw)
    return chars


cdef object export_yield(const Yield* out):
    return filled(np.empty(out.count, CHAR), out.chars), filled(np.empty(out.used, bool), out.masks)


def lift_pieces(const uint8_t[:, ::1] photo, const float[:, ::1] frames, const uint16_t[:, ::1] owners, float cap_rows,
                bint inverted, int count, int threshold):
    """CHAR records and masks for the owners 1 to `count` of a strip of shape (columns, rows), and which had any."""
    if frames.shape[0] != owners.shape[0] or frames.shape[0] < 2 or frames.shape[1] != 4 or not owners.shape[1]:
        raise ValueError("every column of a strip needs a frame, and a strip two columns")
    cdef Plane plane = plane_of(photo)
    cdef Strip strip = Strip(<Knot*> &frames[0, 0], NULL, frames.shape[0], inverted)
    cdef Canvas canvas = Canvas(&strip, &owners[0, 0], owners.shape[1], cap_rows)
    cdef Yield out = Yield(Arena(NULL), NULL, 0, 0, NULL, 0, 0)
    cdef int k
    lifted = np.zeros(count, np.uint8)
    cdef uint8_t[::1] present = lifted
    try:
        with nogil:
            extents = <Extent*> take(&out.arena, count * sizeof(Extent))
            measure_extents(&canvas, count, extents)
            for k in range(count):
                if extents[k].right:
                    present[k] = lift(&plane, &canvas, k + 1, extents[k], threshold, &out)
        return *export_yield(&out), lifted.view(bool)
    finally:
        release(&out.arena, NULL)
