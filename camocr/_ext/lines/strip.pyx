"""Resamples a line of any angle, curve and perspective into a level strip of fixed height."""

import numpy as np

from libc.math cimport fabsf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport abs, llabs
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, Plane, clamp, release, take, to_array
from camocr._ext.base.simd cimport ABREAST, Columns, avx2, avx2_void, loops
from camocr._ext.ink.pyramid cimport Levels, Pyramid

from camocr._ext.lines import shapes

STRIP_ROWS = ROWS
STRIP_CAP_ROWS = CAP_ROWS


cdef enum:
    MASK = 0x00FF00FF
    NEAR = 2000  # pixels; twice as far as 32 close samples reach, and a million times it fits 32 bits
    WIDEST = 256  # pixels each side of a square's middle, within which its offsets fit 32 bits
    FARTHEST = 1 << 30  # in 65536ths of a pixel, as Columns may hold
    WIDEST_STEP = 1 << 20
    WIDEST_STEM = 8  # columns
    ON_STEM = 12  # greys by which a column is darker than the ground beside it

cdef float LONGEST_STEP = 1.5  # between samples, in pixels; beyond it a coarser level avoids aliasing
cdef float FAR = 4e6  # coordinates are held within this, so that fixed point cannot overflow


# A column's first sample and the step to its next, in 65536ths of a pixel.
cdef struct Column:
    int64_t x
    int64_t y
    int64_t dx
    int64_t dy


cdef inline float heights_between(const Knot* a, const Knot* b) noexcept nogil:
    cdef float x = b.x - a.x, y = b.y - a.y
    cdef float area = fabsf(x * (a.dy + b.dy) - y * (a.dx + b.dx)) / 2
    return clamp((x * x + y * y) / (area + <float> 1e-6), 1e-3, 1e5)


cdef inline int32_t within(int32_t value, int32_t low, int32_t high) noexcept nogil:
    return min(max(value, low), high)


cdef inline void sample_at_border(const Plane* plane, int64_t x, int64_t y, int32_t dx, int32_t dy,
                                  uint8_t* out) noexcept nogil:
    """32 samples close together. Counted from a nearby pixel they fit 32 bits, so that all but the loads vectorise."""
    cdef int64_t left = min(max(x >> 16, 0), plane.width - 2), top = min(max(y >> 16, 0), plane.height - 2)
    cdef const uint8_t* origin = plane.data + top * plane.width + left
    cdef int32_t start_x = min(max(x - (left << 16), -NEAR * 32768), NEAR * 32768), width = plane.width
    cdef int32_t start_y = min(max(y - (top << 16), -NEAR * 32768), NEAR * 32768)
    cdef int32_t first_x = -min(left, <int64_t> NEAR), last_x = min(plane.width - 1 - left, <int64_t> NEAR)
    cdef int32_t first_y = -min(top, <int64_t> NEAR), last_y = min(plane.height - 1 - top, <int64_t> NEAR)
    cdef int32_t[ROWS] offsets, across, down
    cdef uint32_t[ROWS] corners
    cdef uint32_t both  # the upper and the lower pair are mixed in one word
    cdef const uint8_t* p
    cdef int32_t row, held_x, held_y, column, line, upper, lower
    for row in range(ROWS):
        held_x = within((start_x + dx * row) >> 8, first_x * 256, last_x * 256)
        held_y = within((start_y + dy * row) >> 8, first_y * 256, last_y * 256)
        column, line = within(held_x >> 8, first_x, last_x - 1), within(held_y >> 8, first_y, last_y - 1)
        offsets[row], across[row], down[row] = line * width + column, held_x - column * 256, held_y - line * 256
    for row in range(ROWS):
        p = origin + offsets[row]
        corners[row] = (p[0] | p[1] << 8) | <uint32_t> (p[width] | p[width + 1] << 8) << 16
    for row in range(ROWS):
        both = (corners[row] & MASK) * <uint32_t> (256 - across[row])
        both += (corners[row] >> 8 & MASK) * <uint32_t> across[row]
        upper, lower = both & 65535, both >> 16
        out[row] = (upper * 256 + (lower - upper) * down[row] + 32768) >> 16


cdef inline Column column_of(const Knot* frame, float scale, int rows, float cap_rows) noexcept nogil:
    cdef int64_t dx = <int64_t> (clamp(frame.dx * (scale / cap_rows), -FAR, FAR) * 65536)
    cdef int64_t dy = <int64_t> (clamp(frame.dy * (scale / cap_rows), -FAR, FAR) * 65536)
    return Column(<int64_t> (clamp(frame.x * scale - 0.5, -FAR, FAR) * 65536) - dx * (rows - 1) // 2,
                  <int64_t> (clamp(frame.y * scale - 0.5, -FAR, FAR) * 65536) - dy * (rows - 1) // 2, dx, dy)


cdef inline bint is_dense(Column column) noexcept nogil:
    return llabs(column.dx) + llabs(column.dy) < WIDEST_STEP


cdef void sample_column(const Plane* plane, Column column, int rows, uint8_t* out) noexcept nogil:
    """Bilinear samples; outside the image its border repeats."""
    cdef int64_t x = column.x, y = column.y, dx = column.dx, dy = column.dy
    cdef int64_t width = plane.width, last_x = (plane.width - 1) << 16, last_y = (plane.height - 1) << 16
    cdef int64_t held_x, held_y, right, below
    cdef const uint8_t* data = plane.data
    cdef const uint8_t* p
    cdef int block, row, fx, upper, lower
    if rows >= ROWS and is_dense(column) and 1 < min(plane.width, plane.height):
        for block in range((rows + ROWS - 1) // ROWS):
            row = min(block * ROWS, rows - ROWS)  # the last block overlaps the one before
            x, y = column.x + dx * row, column.y + dy * row
            held_x, held_y = x + dx * (ROWS - 1), y + dy * (ROWS - 1)
            if 0 <= min(x, y, held_x, held_y) and max(x, held_x) < last_x and max(y, held_y) < last_y:
                loops.sample(data + (y >> 16) * width + (x >> 16), width, x & 65535, y & 65535, dx, dy,
                             ROWS // 2 * dx, ROWS // 2 * dy, out + row)
            else:
                sample_at_border(plane, x, y, dx, dy, out + row)
        return
    for row in range(rows):
        held_x, held_y = min(max(x, 0), last_x), min(max(y, 0), last_y)
        right, below = held_x < last_x, width if held_y < last_y else 0
        p = data + (held_y >> 16) * width + (held_x >> 16)
        fx = (held_x >> 8) & 255
        upper = p[0] * 256 + (p[right] - p[0]) * fx
        lower = p[below] * 256 + (p[below + right] - p[below]) * fx
        out[row] = (upper * 256 + (lower - upper) * <int> ((held_y >> 8) & 255) + 32768) >> 16
        x += dx
        y += dy


cdef inline int level_for(const Levels* levels, const Knot* frame, float longest) noexcept nogil:
    """The finest on which a frame is no higher than this."""
    cdef float squared = frame.dx * frame.dx + frame.dy * frame.dy
    cdef int level = 0
    while squared > longest * longest and level + 1 < levels.depth:
        squared, level = squared / 4, level + 1
    return level


cdef inline bint sample_abreast(const Levels* levels, const Knot* frames, int rows, float cap_rows,
                                uint8_t* out) noexcept nogil:
    """Several columns of a strip at once. Returns False where they do not allow it."""
    cdef int level = level_for(levels, frames, LONGEST_STEP * cap_rows), k
    cdef const Plane* plane = &levels.planes[level]
    cdef Columns columns
    cdef Column own
    if 2 * fabsf(frames[ABREAST - 1].y - frames.y) > fabsf(frames[ABREAST - 1].x - frames.x):
        return False
    for k in range(ABREAST):
        own = column_of(&frames[k], <float> 1 / (1 << level), rows, cap_rows)
        if (level_for(levels, &frames[k], LONGEST_STEP * cap_rows) != level or not is_dense(own)
                or not 0 <= own.x | own.y < FARTHEST):
            return False
        columns.x[k], columns.y[k], columns.dx[k], columns.dy[k] = own.x, own.y, own.dx, own.dy
    return loops.sample_abreast(plane.data, plane.width, plane.height, &columns, rows, out)


cdef inline void sample_all(const Levels* levels, const Knot* frames, Py_ssize_t width, int rows, float cap_rows,
                            bint inverted, uint8_t* pixels) noexcept nogil:
    cdef bint abreast = loops.sample_abreast != NULL and rows in (ROWS, ROWS + SIDE) and width >= ABREAST
    cdef Py_ssize_t block, first, column, index
    cdef int level
    for block in range((width + ABREAST - 1) // ABREAST):
        first = min(block * ABREAST, width - ABREAST)  # the last block overlaps the one before
        if abreast and sample_abreast(levels, frames + first, rows, cap_rows, pixels + first * rows):
            continue
        for column in range(block * ABREAST, min((block + 1) * ABREAST, width)):
            level = level_for(levels, &frames[column], LONGEST_STEP * cap_rows)
            sample_column(&levels.planes[level], column_of(&frames[column], <float> 1 / (1 << level), rows, cap_rows),
                          rows, pixels + column * rows)
    if inverted:
        for index in range(width * rows):
            pixels[index] = 255 - pixels[index]


cdef avx2_void sample_all_avx2(const Levels* levels, const Knot* frames, Py_ssize_t width, int rows, float cap_rows,
                               bint inverted, uint8_t* pixels) noexcept nogil:
    sample_all(levels, frames, width, rows, cap_rows, inverted, pixels)


cdef void sample(const Levels* levels, const Knot* frames, Py_ssize_t width, int rows, float cap_rows, bint inverted,
                 uint8_t* pixels) noexcept nogil:
    if avx2():
        sample_all_avx2(levels, frames, width, rows, cap_rows, inverted, pixels)
    else:
        sample_all(levels, frames, width, rows, cap_rows, inverted, pixels)


cdef void sample_square(const Levels* levels, Knot first, Knot last, uint8_t* pixels) noexcept nogil:
    """SIDE columns of SIDE samples, from one frame to another of the same height. Its steps are twice a strip's."""
    cdef int level = level_for(levels, &first, LONGEST_STEP * ROWS), column
    cdef const Plane* plane = &levels.planes[level]
    cdef float scale = <float> 1 / (1 << level), half = 0.5, reach = scale * (SIDE - 1) / (2 * SIDE)
    cdef float x = scale * first.x - half, y = scale * first.y - half
    cdef float span_x = scale * (last.x - first.x), span_y = scale * (last.y - first.y)
    cdef float spread_x = (fabsf(span_x) + 1) / 2 + reach * fabsf(first.dx)
    cdef float spread_y = (fabsf(span_y) + 1) / 2 + reach * fabsf(first.dy)
    cdef Knot frame
    if not (spread_x < min(x + span_x / 2, plane.width - 1 - x - span_x / 2, <float> WIDEST)
            and spread_y < min(y + span_y / 2, plane.height - 1 - y - span_y / 2, <float> WIDEST)):
        for column in range(SIDE):
            frame = between(&first, &last, column / <float> (SIDE - 1))
            sample_column(plane, column_of(&frame, scale, SIDE, SIDE), SIDE, pixels + column * SIDE)
        return
    cdef int64_t left = <int64_t> ((x - reach * first.dx) * 65536), top = <int64_t> ((y - reach * first.dy) * 65536)
    cdef int32_t dx = <int32_t> (scale * first.dx * 65536 / SIDE), dy = <int32_t> (scale * first.dy * 65536 / SIDE)
    cdef int32_t jump_x = <int32_t> (span_x * 65536 / (SIDE - 1)), jump_y = <int32_t> (span_y * 65536 / (SIDE - 1))
    cdef Columns columns
    if loops.sample_abreast != NULL and 2 * max(left, top) < FARTHEST and is_dense(Column(left, top, dx, dy)):
        for column in range(SIDE):
            columns.x[column], columns.y[column] = <int32_t> left + column * jump_x, <int32_t> top + column * jump_y
            columns.dx[column], columns.dy[column] = dx, dy
        if loops.sample_abreast(plane.data, plane.width, plane.height, &columns, SIDE, pixels):
            return
    for column in range(0, SIDE, 2):
        loops.sample(plane.data + (top >> 16) * plane.width + (left >> 16), plane.width, left & 65535, top & 65535,
                     dx, dy, jump_x, jump_y, pixels + column * SIDE)
        left, top = left + 2 * jump_x, top + 2 * jump_y


cdef int lay_columns(Arena* arena, const Track* track, float columns_a_pitch, float before, float after,
                     Strip* strip) except -1 nogil:
    """Lay columns so that every character gets about as many, and some more `before` and `after` the track."""
    cdef float density = columns_a_pitch / track.pitch, total = 0, start = 0, span, position
    cdef int k, column
    for k in range(track.count - 1):
        total += heights_between(&track.knots[k], &track.knots[k + 1]) * density
    strip.width = 2 * <int> clamp((before + total + after) / 2 + 0.5, 2, MAX_COLUMNS // 2)
    strip.frames = <Knot*> take(arena, strip.width * sizeof(Knot))
    strip.inverted = track.inverted
    k = 0
    span = heights_between(&track.knots[0], &track.knots[1]) * density
    for column in range(strip.width):
        position = column + <float> 0.5 - before
        while position > start + span and k + 2 < track.count:
            start, k = start + span, k + 1
            span = heights_between(&track.knots[k], &track.knots[k + 1]) * density
        strip.frames[column] = between(&track.knots[k], &track.knots[k + 1], (position - start) / span)
    return 0


cdef int flatten(Arena* arena, const Levels* levels, const Track* track, float columns_a_pitch, float before,
                 float after, Strip* strip) except -1 nogil:
    lay_columns(arena, track, columns_a_pitch, before, after, strip)
    strip.pixels = <uint8_t*> take(arena, strip.width * ROWS)
    sample(levels, strip.frames, strip.width, ROWS, CAP_ROWS, track.inverted, strip.pixels)
    return 0


cdef uint8_t ground_of(const uint8_t* column) noexcept nogil:
    """The mean of its lighter pixels."""
    cdef int row, total = 0, light = 0, count = 0
    for row in range(ROWS):
        total += column[row]
    for row in range(ROWS):
        if column[row] * ROWS >= total:
            light, count = light + column[row], count + 1
    return light // count


cdef uint8_t ground_at_fence(const Strip* strip, int column, int last) noexcept nogil:
    """That of a column, unless it lies on a stem. Then it is sought towards the `last`."""
    cdef int own = ground_of(strip.pixels + column * ROWS), lightest = own, step = 1 if last > column else -1
    for _ in range(min(abs(last - column), <int> WIDEST_STEM)):
        column += step
        lightest = max(lightest, ground_of(strip.pixels + column * ROWS))
    return lightest if lightest - own > ON_STEM else own


cdef void keep_between(Strip* strip, int first, int last) noexcept nogil:
    """Paint over the columns before and after these, with the ground at each."""
    memset(strip.pixels, ground_at_fence(strip, first, last), first * ROWS)
    memset(strip.pixels + (last + 1) * ROWS, ground_at_fence(strip, last, first), (strip.width - 1 - last) * ROWS)


cdef void fence_off(Strip* strip, const Knot* fences) noexcept nogil:
    """Paint over what lies before the first of two frames or beyond the second, with the ground at each."""
    cdef int first = 0, last = strip.width - 1
    while first < last and lies_before(&strip.frames[first], &fences[0]):
        first += 1
    while last > first and not lies_before(&strip.frames[last], &fences[1]):
        last -= 1
    keep_between(strip, first, last)


cdef Knot frame_at(const Strip* strip, float column) noexcept nogil:
    """The frame at a position along the strip, where column `c` covers `c` to `c + 1`."""
    cdef int before = <int> clamp(column - 0.5, 0, strip.width - 2)
    return between(&strip.frames[before], &strip.frames[before + 1], column - <float> 0.5 - before)


cdef void turn_over(Track* track) noexcept nogil:
    cdef int k
    for k in range(track.count // 2):
        track.knots[k], track.knots[track.count - 1 - k] = track.knots[track.count - 1 - k], track.knots[k]
    for k in range(track.count):
        track.knots[k].dx, track.knots[k].dy = -track.knots[k].dx, -track.knots[k].dy


cdef int copy_track(Arena* arena, const Track* source, Track* target) except -1 nogil:
    cdef Knot* knots = <Knot*> take(arena, source.count * sizeof(Knot))
    memcpy(knots, source.knots, source.count * sizeof(Knot))
    target[0] = Track(knots, source.count, source.pitch, source.inverted)
    return 0


cdef object dump_track(const Track* track):
    return shapes.Track(to_array(track.knots, track.count, ("f4", 4)), track.pitch, track.inverted)


cdef int load_track(Arena* arena, object source, Track* track) except -1:
    """Copy a shapes.Track."""
    cdef const float[:, ::1] knots = source.knots
    if knots.shape[0] < 2 or knots.shape[1] != 4 or not 0.05 <= source.pitch <= 20:
        raise ValueError("a track has two or more knots of (x, y, dx, dy) and a pitch from 0.05 to 20")
    cdef Track view = Track(<Knot*> &knots[0, 0], knots.shape[0], source.pitch, source.inverted)
    return copy_track(arena, &view, track)


def resample(Pyramid pyramid not None, const float[:, ::1] frames, bint inverted=False, int rows=ROWS,
             float cap_rows=CAP_ROWS):
    """One column of `rows` samples for each frame (x, y, dx, dy): an array of shape (columns, rows)."""
    if frames.shape[1] != 4 or not 0 < rows <= 4096 or not cap_rows > 0:
        raise ValueError("frames have four values, and a column 1 to 4096 rows")
    result = np.empty((frames.shape[0], rows), np.uint8)
    cdef uint8_t[:, ::1] out = result
    if frames.shape[0]:
        with nogil:
            sample(&pyramid.levels, <const Knot*> &frames[0, 0], frames.shape[0], rows, cap_rows, inverted,
                   &out[0, 0])
    return result


def lay_frames(const float[:, ::1] knots, float columns_a_height, float margin):
    """The frames of a line with square pixels, and of `margin` columns beyond each end."""
    cdef Arena arena = Arena(NULL)
    cdef Track track
    cdef Strip strip
    try:
        load_track(&arena, shapes.Track(knots, 1), &track)
        lay_columns(&arena, &track, columns_a_height, margin, margin, &strip)
        return to_array(strip.frames, strip.width, ("f4", 4))
    finally:
        release(&arena, NULL)


def square(Pyramid pyramid not None, const float[:, ::1] frames):
    """The samples from the first of two frames to the second, of shape (columns, rows)."""
    cdef uint8_t[SIDE * SIDE] pixels
    if (frames.shape[0], frames.shape[1]) != (2, 4) or not np.isfinite(frames).all():
        raise ValueError("expected two finite frames")
    sample_square(&pyramid.levels, (<const Knot*> &frames[0, 0])[0], (<const Knot*> &frames[1, 0])[0], pixels)
    return to_array(pixels, SIDE, ("u1", SIDE))
