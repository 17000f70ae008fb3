"""Feature points vote for where a character is (Iwamura et al., Section 3.2).

Spreading the points over discs of radius r, and then looking each voting vector up, gives the paper's sum. A place is
one bit, and so is each binary digit of its count of misses, so that one operation counts for a whole tile.
"""

import numpy as np

from libc.math cimport sqrt
from libc.stdint cimport int32_t, uint8_t, uint32_t

from camocr._ext.base.common cimport (
    Arena, lowest_bit, next_unlike, release, take, take_zeros, to_array, with_room
)
from camocr._ext.base.simd cimport avx2, avx2_void


cdef enum:
    TILE_COLUMNS = 32  # places in a word
    TILE_ROWS = 8  # words in a vector
    FEATURES = 8
    DIGITS = 8  # of a count
    GROUP = 8  # vectors between two looks at whether any place can still pass
    MOST_VECTORS = 250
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


# Where a row or a column of pixels lies in the electorate.
cdef struct Seat:
    Py_ssize_t offset  # in words
    int32_t tile
    int32_t shift


cdef struct Vote:
    Py_ssize_t offset  # in words
    int shift  # in places
    uint32_t counts  # no bit is set in those that fill up the last group


cdef struct Poll:
    Vote votes[MOST_VECTORS + GROUP]
    int count
    int allowed  # misses
    Py_ssize_t rows
    Py_ssize_t columns
    Py_ssize_t down  # how far the vectors reach, in places
    Py_ssize_t across
    Py_ssize_t next_column  # from a word to the one on its right


# A tile's counts start so high that one miss too many carries out of the last digit.
cdef struct Misses:
    uint32_t digits[DIGITS][TILE_ROWS]
    uint32_t failed[TILE_ROWS]
    bint all_failed


cdef inline uint32_t add_two(uint32_t* digit, uint32_t first, uint32_t second) noexcept nogil:
    """A full adder for each bit. Returns the carries."""
    cdef uint32_t either = first ^ second, carries = first & second | either & digit[0]
    digit[0] ^= either
    return carries


cdef inline uint32_t missed(const uint32_t* words, const Vote* vote, Py_ssize_t next_column) noexcept nogil:
    cdef uint32_t left = words[vote.offset], right = words[vote.offset + next_column]
    return ~(left >> vote.shift | right << 1 << (TILE_COLUMNS - 1 - vote.shift)) & vote.counts


cdef inline uint32_t add_four(Misses* own, int row, const uint32_t* words, const Vote* votes,
                              Py_ssize_t step) noexcept nogil:
    """Returns the carries into the third digit."""
    cdef uint32_t first = add_two(&own.digits[0][row], missed(words, votes, step), missed(words, votes + 1, step))
    cdef uint32_t second = add_two(&own.digits[0][row], missed(words, votes + 2, step), missed(words, votes + 3, step))
    return add_two(&own.digits[1][row], first, second)


cdef inline void count_misses(const uint32_t* tile, const Poll* poll, Misses* out) noexcept nogil:
    """Until every place has too many."""
    cdef Misses own
    cdef uint32_t carries, other, failed = 0
    cdef int group, row, digit
    for row in range(TILE_ROWS):
        own.failed[row] = 0
        for digit in range(DIGITS):
            own.digits[digit][row] = -<uint32_t> ((255 - poll.allowed) >> digit & 1)
    for group in range((poll.count + GROUP - 1) // GROUP):
        votes, failed = <const Vote*> poll.votes + group * GROUP, ~(<uint32_t> 0)
        for row in range(TILE_ROWS):
            carries = add_four(&own, row, tile + row, votes, poll.next_column)
            other = add_four(&own, row, tile + row, votes + 4, poll.next_column)
            carries = add_two(&own.digits[2][row], carries, other)
            for digit in range(3, DIGITS):
                carries = add_two(&own.digits[digit][row], carries, 0)
            own.failed[row] |= carries
            failed &= own.failed[row]
        if not ~failed:
            out.all_failed = True
            return
    own.all_failed = False
    out[0] = own


cdef avx2_void count_misses_avx2(const uint32_t* tile, const Poll* poll, Misses* out) noexcept nogil:
    count_misses(tile, poll, out)


cdef inline int votes_at(const Poll* poll, const Misses* misses, int row, int column) noexcept nogil:
    cdef int digit, total = 0
    for digit in range(DIGITS):
        total |= (misses.digits[digit][row] >> column & 1) << digit
    return poll.count - (total - (255 - poll.allowed))


cdef class Electorate:
    """Points, each a bit for its feature, laid out for counting votes at every `stride`-th pixel.

    A point is met within `radius`, and the image has a blank `margin` on each side. Use it from one thread.
    """

    # By a pixel's two remainders by the stride, its feature, its place's column of words, and its place's row.
    cdef uint32_t[:, :, :, :, ::1] words
    cdef int32_t[:, ::1] busy  # running sums of the tiles that hold a point
    cdef uint8_t[:, ::1] tally  # the votes of each place that passes; all 0 between calls
    cdef uint8_t[:, ::1] marks
    cdef Py_ssize_t stride, height, width

    def __init__(self, const uint8_t[:, ::1] points, double radius, Py_ssize_t stride=1, Py_ssize_t margin=0):
        if not (1 <= stride <= 1000 and 0 <= radius <= 1000 and 0 <= margin <= 1000):
            raise ValueError("the stride is from 1 to 1000 pixels, and the radius and the margin from 0")
        self.stride, self.height, self.width = stride, points.shape[0] + 2 * margin, points.shape[1] + 2 * margin
        down, across = self.height // (stride * TILE_ROWS) + 2, self.width // (stride * TILE_COLUMNS) + 3
        self.words = np.zeros((stride, stride, FEATURES, across, down * TILE_ROWS), np.uint32)
        self.busy = np.zeros((down + 1, across + 1), np.int32)
        cdef Arena arena = Arena(NULL)
        try:
            with nogil:
                self.spread(&arena, points, radius, margin)
        finally:
            release(&arena, NULL)
        self.busy = np.cumsum(self.busy, 0, np.int32).cumsum(1, np.int32)
        shape = down * TILE_ROWS + 2 * PEAK_REACH, across * TILE_COLUMNS + 2 * PEAK_REACH
        self.tally, self.marks = np.zeros(shape, np.uint8), np.zeros(shape, np.uint8)

    cdef Seat row_seat(self, Py_ssize_t y) noexcept nogil:
        cdef Py_ssize_t place = y // self.stride
        return Seat(&self.words[y % self.stride, 0, 0, 0, place] - &self.words[0, 0, 0, 0, 0], place // TILE_ROWS, 0)

    cdef Seat column_seat(self, Py_ssize_t x) noexcept nogil:
        cdef Py_ssize_t place = x // self.stride, tile = place // TILE_COLUMNS
        return Seat(&self.words[0, x % self.stride, 0, tile, 0] - &self.words[0, 0, 0, 0, 0], tile,
                    place % TILE_COLUMNS)

    cdef int spread(self, Arena* arena, const uint8_t[:, ::1] points, double radius, Py_ssize_t margin) except -1 nogil:
        cdef Py_ssize_t x, y, dy, k, first, last, top, bottom, reach = <Py_ssize_t> radius, width = points.shape[1]
        cdef Py_ssize_t height = self.height, span = self.width, plane = self.words.shape[3] * self.words.shape[4]
        cdef Py_ssize_t* halves = <Py_ssize_t*> take(arena, (2 * reach + 1) * sizeof(Py_ssize_t)) + reach
        cdef uint32_t* planes = &self.words[0, 0, 0, 0, 0]
        cdef Seat* rows = <Seat*> take(arena, self.height * sizeof(Seat))
        cdef Seat* columns = <Seat*> take(arena, self.width * sizeof(Seat))
        cdef uint32_t* words
        cdef int features, feature
        cdef bint follows
        for dy in range(-reach, reach + 1):
            halves[dy] = <Py_ssize_t> sqrt(radius * radius - dy * dy)
        for y in range(self.height):
            rows[y] = self.row_seat(y)
        for x in range(self.width):
            columns[x] = self.column_seat(x)
        for y in range(points.shape[0] if width else 0):
            x = next_unlike(&points[y, 0], 0, width, 0)
            top, bottom = rows[max(y + margin - reach, 0)].tile, rows[min(y + margin + reach, height - 1)].tile
            while x < width:
                features = points[y, x]
                while features:
                    feature, features = lowest_bit(features), features & features - 1
                    follows = x and points[y, x - 1] >> feature & 1  # then only the right edge of its disc is new
                    for dy in range(max(-reach, -y - margin), min(reach + 1, height - y - margin)):
                        first = max(x + margin + (halves[dy] if follows else -halves[dy]), 0)
                        words = planes + feature * plane + rows[y + margin + dy].offset
                        for k in range(first, min(x + margin + halves[dy] + 1, span)):
                            words[columns[k].offset] |= (<uint32_t> 1) << columns[k].shift
                first, last = max(x + margin - reach, 0), min(x + margin + reach, span - 1)
                for dy in range(top, bottom + 1):
                    for k in range(columns[first].tile, columns[last].tile + 1):
                        self.busy[dy + 1, k + 1] = 1
                x = next_unlike(&points[y, 0], x + 1, width, 0)
        return 0

    cdef int set_up(self, const int32_t[:, ::1] vectors, Py_ssize_t rows, Py_ssize_t columns, double least,
                    Poll* poll) except -1:
        cdef Py_ssize_t k, x, y, step = self.stride
        cdef Seat column
        if not (vectors.shape[1] == 3 and 0 < len(vectors) <= MOST_VECTORS and min(rows, columns) > 0
                and 0 <= least <= 1):
            raise ValueError(f"expected 1 to {MOST_VECTORS} vectors of three values, a grid of origins and a share")
        poll.count, poll.rows, poll.columns, poll.down, poll.across = len(vectors), rows, columns, 0, 0
        poll.allowed = min(<int> ((1 - least) * poll.count + 1e-6), poll.count - 1)
        poll.next_column = self.words.shape[4]
        for k in range(poll.count):
            x, y = vectors[k, 0], vectors[k, 1]
            if not (0 <= x < self.width - (columns - 1) * step and 0 <= y < self.height - (rows - 1) * step
                    and 0 <= vectors[k, 2] < FEATURES):
                raise ValueError("a vector leads outside the image, or names no feature")
            column = self.column_seat(x)
            column.offset += vectors[k, 2] * self.words.shape[3] * self.words.shape[4]
            poll.votes[k] = Vote(column.offset + self.row_seat(y).offset, column.shift, ~(<uint32_t> 0))
            poll.down, poll.across = max(poll.down, y // step), max(poll.across, x // step)
        for k in range(poll.count, poll.count + GROUP):
            poll.votes[k] = Vote(0, 0, 0)
        return 0

    cdef inline bint is_blank(self, const Poll* poll, Py_ssize_t top, Py_ssize_t left) noexcept nogil:
        """Whether no vector of any place in a tile leads to a point."""
        cdef Py_ssize_t bottom = top + 1 + (poll.down + TILE_ROWS - 1) // TILE_ROWS
        cdef Py_ssize_t right = left + 1 + (poll.across + TILE_COLUMNS - 1) // TILE_COLUMNS
        return self.busy[bottom, right] + self.busy[top, left] == self.busy[bottom, left] + self.busy[top, right]

    cdef Py_ssize_t count(self, Arena* arena, const Poll* poll, Place** passed) except -1 nogil:
        """List the places that pass, row by row, and write their votes into the tally, whose margin they include."""
        cdef Py_ssize_t tiles = (poll.columns + TILE_COLUMNS - 1) // TILE_COLUMNS, top, left, k, x, y, live
        cdef Misses* misses = <Misses*> take(arena, tiles * sizeof(Misses))
        cdef Py_ssize_t* lefts = <Py_ssize_t*> take(arena, tiles * sizeof(Py_ssize_t))
        cdef Py_ssize_t total = 0, room = 0
        cdef uint32_t bits
        cdef int column
        for top in range((poll.rows + TILE_ROWS - 1) // TILE_ROWS):
            live = 0
            for left in range(tiles):
                if not self.is_blank(poll, top, left):
                    if avx2():
                        count_misses_avx2(&self.words[0, 0, 0, left, top * TILE_ROWS], poll, &misses[live])
                    else:
                        count_misses(&self.words[0, 0, 0, left, top * TILE_ROWS], poll, &misses[live])
                    lefts[live] = left
                    live += not misses[live].all_failed
            for y in range(top * TILE_ROWS, min(top * TILE_ROWS + TILE_ROWS, poll.rows)):
                for k in range(live):
                    bits = ~misses[k].failed[y % TILE_ROWS]
                    while bits:
                        column, bits = lowest_bit(bits), bits & bits - 1
                        x = lefts[k] * TILE_COLUMNS + column
                        if x < poll.columns:
                            passed[0] = <Place*> with_room(arena, passed[0], total, total + 1, &room, sizeof(Place))
                            passed[0][total], total = Place(x + PEAK_REACH, y + PEAK_REACH), total + 1
                            self.tally[y + PEAK_REACH, x + PEAK_REACH] = votes_at(poll, &misses[k], y % TILE_ROWS,
                                                                                  column)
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
        cdef Poll poll
        self.set_up(vectors, rows, columns, least, &poll)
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
        cdef Poll poll
        self.set_up(vectors, rows, columns, least, &poll)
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
