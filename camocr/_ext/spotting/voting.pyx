"""Feature points vote for where a character is (Iwamura et al., Section 3.2).

Spreading the points over discs of radius r, and then looking each voting vector up, gives the paper's sum.
"""

import numpy as np

from libc.math cimport sqrt
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, release, take_zeros, to_array, with_room
from camocr._ext.base.simd cimport avx2, avx2_void


cdef enum:
    LANES = 64  # places side by side, which is also the width of a tile
    TILE_ROWS = 8
    MOST_VECTORS = 250
    GROUP = 6  # vectors between two looks at whether any place can still pass
    PEAK_REACH = 2
    IS_PEAK = 1
    IS_TAKEN = 2


cdef struct Place:
    int32_t x
    int32_t y


cdef struct Peak:
    float x
    float y
    float share


cdef struct Poll:
    Py_ssize_t offsets[MOST_VECTORS]
    uint8_t bits[MOST_VECTORS]
    int count
    int allowed  # misses
    Py_ssize_t rows
    Py_ssize_t columns
    Py_ssize_t down  # how far the vectors reach, in places
    Py_ssize_t across


def spread_points(const uint8_t[:, ::1] points, double radius):
    """Each pixel gets the bits of all the points within `radius` of it."""
    if not 0 <= radius <= 1000:
        raise ValueError("the radius is from 0 to 1000 pixels")
    cdef Py_ssize_t x, y, dy, dx, half, reach = <Py_ssize_t> radius, height = points.shape[0], width = points.shape[1]
    result = np.zeros((height, width), np.uint8)
    cdef uint8_t[:, ::1] out = result
    if not width:
        return result
    with nogil:
        for y in range(height):
            for dy in range(max(-reach, -y), min(reach + 1, height - y)):
                half, source, target = <Py_ssize_t> sqrt(radius * radius - dy * dy), &points[y + dy, 0], &out[y, 0]
                for dx in range(-half, half + 1):
                    for x in range(max(-dx, 0), min(width - dx, width)):
                        target[x] |= source[x + dx]
    return result


cdef inline void count_misses(const uint8_t* origin, const Poll* poll, uint8_t* out, uint8_t* fewest) noexcept nogil:
    """For LANES places, or until all of them have too many."""
    cdef uint8_t[LANES] misses
    cdef const uint8_t* points
    cdef uint8_t bit, least = 0
    cdef int k, lane
    memset(misses, 0, LANES)
    for k in range(poll.count):
        points, bit = origin + poll.offsets[k], poll.bits[k]
        for lane in range(LANES):
            misses[lane] += points[lane] & bit == 0
        if k + 1 == poll.count or k > poll.allowed and k % GROUP == 0:
            least = 255
            for lane in range(LANES):
                least = min(least, misses[lane])
            if least > poll.allowed:
                break
    fewest[0] = least
    for lane in range(LANES):
        out[lane] = misses[lane]


cdef avx2_void count_misses_avx2(const uint8_t* origin, const Poll* poll, uint8_t* out, uint8_t* fewest) noexcept nogil:
    count_misses(origin, poll, out, fewest)


cdef class Electorate:
    """Spread points, laid out for counting votes at every `stride`-th pixel. Use it from one thread."""

    cdef const uint8_t[:, :, :, ::1] phases  # the pixels of each remainder by the stride, so that places lie in a row
    cdef const int32_t[:, ::1] busy  # running sums of the tiles that hold a point
    cdef uint8_t[:, ::1] tally  # the votes of each place that passes; all 0 between calls
    cdef uint8_t[:, ::1] marks
    cdef Py_ssize_t stride, height, width

    def __init__(self, const uint8_t[:, ::1] spread, Py_ssize_t stride=1):
        if not 1 <= stride <= 1000:
            raise ValueError("the stride is from 1 to 1000")
        self.stride, self.height, self.width = stride, spread.shape[0], spread.shape[1]
        tiles = self.height // (stride * TILE_ROWS) + 1, self.width // (stride * LANES) + 2
        padded = np.zeros((tiles[0] * TILE_ROWS * stride, tiles[1] * LANES * stride), np.uint8)
        padded[:self.height, :self.width] = spread
        self.phases = padded.reshape(-1, stride, tiles[1] * LANES, stride).transpose(1, 3, 0, 2).copy()
        held = padded.reshape(tiles[0], TILE_ROWS * stride, -1).max(1).reshape(*tiles, -1).any(2)
        self.busy = np.pad(held.cumsum(0, np.int32).cumsum(1, np.int32), (1, 0))
        shape = self.phases.shape[2] + 2 * PEAK_REACH, self.phases.shape[3] + 2 * PEAK_REACH
        self.tally, self.marks = np.zeros(shape, np.uint8), np.zeros(shape, np.uint8)

    cdef Poll poll_of(self, const int32_t[:, ::1] vectors, Py_ssize_t rows, Py_ssize_t columns, double least):
        cdef Poll poll
        cdef Py_ssize_t k, x, y, step = self.stride
        if not (vectors.shape[1] == 3 and 0 < len(vectors) <= MOST_VECTORS and min(rows, columns) > 0
                and 0 <= least <= 1):
            raise ValueError(f"expected 1 to {MOST_VECTORS} vectors of three values, a grid of origins and a share")
        poll.count, poll.rows, poll.columns, poll.down, poll.across = len(vectors), rows, columns, 0, 0
        poll.allowed = min(<int> ((1 - least) * poll.count + 1e-6), poll.count - 1)
        for k in range(poll.count):
            x, y = vectors[k, 0], vectors[k, 1]
            if not (0 <= x < self.width - (columns - 1) * step and 0 <= y < self.height - (rows - 1) * step
                    and 0 <= vectors[k, 2] < 8):
                raise ValueError("a vector leads outside the image, or names no feature")
            poll.offsets[k] = &self.phases[y % step, x % step, y // step, x // step] - &self.phases[0, 0, 0, 0]
            poll.bits[k] = 1 << vectors[k, 2]
            poll.down, poll.across = max(poll.down, y // step), max(poll.across, x // step)
        return poll

    cdef bint is_blank(self, const Poll* poll, Py_ssize_t y, Py_ssize_t tile) noexcept nogil:
        cdef Py_ssize_t top = y // TILE_ROWS, bottom = (y + poll.down) // TILE_ROWS + 1
        cdef Py_ssize_t right = min(tile + 2 + poll.across // LANES, self.busy.shape[1] - 1)
        return self.busy[bottom, right] + self.busy[top, tile] == self.busy[bottom, tile] + self.busy[top, right]

    cdef Py_ssize_t count(self, Arena* arena, const Poll* poll, Place** passed) except -1 nogil:
        """List the places that pass, and write their votes into the tally, whose margin they include."""
        cdef uint8_t[LANES] misses
        cdef uint8_t fewest
        cdef Py_ssize_t y, tile, lane, x, total = 0, room = 0
        for y in range(poll.rows):
            for tile in range((poll.columns + LANES - 1) // LANES):
                if self.is_blank(poll, y, tile):
                    continue
                if avx2():
                    count_misses_avx2(&self.phases[0, 0, y, tile * LANES], poll, misses, &fewest)
                else:
                    count_misses(&self.phases[0, 0, y, tile * LANES], poll, misses, &fewest)
                for lane in range(min(poll.columns - tile * LANES, <Py_ssize_t> LANES)
                                  if fewest <= poll.allowed else 0):
                    if misses[lane] <= poll.allowed:
                        x = tile * LANES + lane + PEAK_REACH
                        passed[0] = <Place*> with_room(arena, passed[0], total, total + 1, &room, sizeof(Place))
                        passed[0][total], total = Place(x, y + PEAK_REACH), total + 1
                        self.tally[y + PEAK_REACH, x] = poll.count - misses[lane]
        return total

    cdef void mark_peaks(self, const Place* passed, Py_ssize_t total) noexcept nogil:
        cdef Py_ssize_t k, x, y
        cdef uint8_t highest
        for k in range(total):
            highest = 0
            for y in range(passed[k].y - PEAK_REACH, passed[k].y + PEAK_REACH + 1):
                for x in range(passed[k].x - PEAK_REACH, passed[k].x + PEAK_REACH + 1):
                    highest = max(highest, self.tally[y, x])
            self.marks[passed[k].y, passed[k].x] = IS_PEAK * (highest == self.tally[passed[k].y, passed[k].x])

    cdef Peak plateau(self, Place start, Place* queue, int vectors) noexcept nogil:
        cdef Py_ssize_t done = 0, size = 1
        cdef double sum_x = 0, sum_y = 0
        cdef int32_t x, y
        queue[0], self.marks[start.y, start.x] = start, IS_TAKEN
        while done < size:
            sum_x, sum_y = sum_x + queue[done].x, sum_y + queue[done].y
            for y in range(queue[done].y - 1, queue[done].y + 2):
                for x in range(queue[done].x - 1, queue[done].x + 2):
                    if self.marks[y, x] == IS_PEAK:
                        queue[size], self.marks[y, x], size = Place(x, y), IS_TAKEN, size + 1
            done += 1
        return Peak((sum_x / size - PEAK_REACH) * self.stride, (sum_y / size - PEAK_REACH) * self.stride,
                    <float> self.tally[start.y, start.x] / vectors)

    def votes(self, const int32_t[:, ::1] vectors, Py_ssize_t rows, Py_ssize_t columns, double least=0):
        """The share of the `vectors` (x, y, feature) that are met at each place, or 0 if that is below `least`."""
        cdef Poll poll = self.poll_of(vectors, rows, columns, least)
        cdef Arena arena = Arena(NULL)
        cdef Place* passed = NULL
        tally = np.asarray(self.tally)
        try:
            self.count(&arena, &poll, &passed)
            return tally[PEAK_REACH:, PEAK_REACH:][:rows, :columns] / np.float32(poll.count)
        finally:
            tally[:] = 0
            release(&arena, NULL)

    def peaks(self, const int32_t[:, ::1] vectors, Py_ssize_t rows, Py_ssize_t columns, double least):
        """Rows of x, y and share: the middle of each patch of places that pass and that none nearby beats."""
        cdef Poll poll = self.poll_of(vectors, rows, columns, least)
        cdef Arena arena = Arena(NULL)
        cdef Place* passed = NULL
        cdef Py_ssize_t k, total, found = 0
        try:
            with nogil:
                total = self.count(&arena, &poll, &passed)
                peaks = <Peak*> take_zeros(&arena, total * sizeof(Peak))
                queue = <Place*> take_zeros(&arena, total * sizeof(Place))
                self.mark_peaks(passed, total)
                for k in range(total):
                    if self.marks[passed[k].y, passed[k].x] == IS_PEAK:
                        peaks[found], found = self.plateau(passed[k], queue, poll.count), found + 1
                for k in range(total):
                    self.tally[passed[k].y, passed[k].x] = self.marks[passed[k].y, passed[k].x] = 0
            return to_array(peaks, found, ("f4", 3))
        finally:
            release(&arena, NULL)
