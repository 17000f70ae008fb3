"""Connected components from runs: find them by bit scan, join them by union-find, then add up statistics."""

import numpy as np

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, count_bits, lowest_bit, plane_of, release, take, take_zeros, to_array
from camocr._ext.base.simd cimport avx2, avx2_void, loops

COMPONENT = np.dtype([("box", "i4", 4), ("runs", "i4"), ("area", "i8"), ("twice_sums", "i8", 2)], align=True)


cdef enum:
    SHORT_RUN = 8


# Where runs start and stop within 64 pixels of a row, and how often they do before those.
cdef struct Changes:
    uint64_t bits
    int32_t earlier


cdef int new_bits(Arena* arena, Py_ssize_t width, Py_ssize_t height, Bits* bits) except -1 nogil:
    if width >= INT32_MAX or height >= INT32_MAX or (width + 1) // 2 * height >= INT32_MAX:
        with gil:
            raise OverflowError("the image could hold more runs than 32 bits can count")
    bits[0] = Bits(NULL, width, height, width // 64 + 1)
    bits.words = <uint64_t*> take_zeros(arena, bits.stride * height * 8)
    return 0


cdef int pack_ink(Arena* arena, const Plane* ink, Bits* bits) except -1 nogil:
    cdef const uint8_t* zeros = <uint8_t*> take_zeros(arena, ink.width)
    cdef Py_ssize_t y
    new_bits(arena, ink.width, ink.height, bits)
    if ink.width:
        for y in range(ink.height):
            loops.less(zeros, ink.data + y * ink.width, ink.width, bits.words + y * bits.stride)
    return 0


cdef inline void count_runs(const Bits* bits, Py_ssize_t* total) noexcept nogil:
    cdef Py_ssize_t k, count = 0
    cdef uint64_t carry = 0
    for k in range(bits.stride * bits.height):
        count += count_bits(bits.words[k] & ~(bits.words[k] << 1 | carry))
        carry = bits.words[k] >> 63
    total[0] = count


cdef avx2_void count_runs_avx2(const Bits* bits, Py_ssize_t* total) noexcept nogil:
    count_runs(bits, total)


cdef inline int32_t* list_ends(const uint64_t* words, Py_ssize_t count, int32_t* out, Changes* row) noexcept nogil:
    """Of one row's runs. Four at a time, with no branch between them, so up to three too many are written."""
    cdef uint64_t changes, carry = 0
    cdef int32_t* first = out
    cdef int32_t* stop
    cdef Py_ssize_t k
    cdef int n
    for k in range(count):
        changes, carry = words[k] ^ (words[k] << 1 | carry), words[k] >> 63
        row[k] = Changes(changes, out - first)
        if changes:
            stop = out + count_bits(changes)
            while out < stop:
                for n in range(4):
                    out[n], changes = 64 * k + lowest_bit(changes | <uint64_t> 1 << 63), changes & (changes - 1)
                out += 4
            out = stop
    row[count] = Changes(0, out - first)
    return out


cdef inline int32_t changes_before(const Changes* row, size_t x) noexcept nogil:
    return row[x >> 6].earlier + count_bits(row[x >> 6].bits & ~(~(<uint64_t> 0) << (x & 63)))


cdef inline int32_t root_of(int32_t* parents, int32_t run) noexcept nogil:
    while parents[run] != run:
        parents[run] = parents[parents[run]]
        run = parents[run]
    return run


cdef inline void join_runs(const Bits* source, int reach, Changes* above, Changes* here,
                           Labelling* found) noexcept nogil:
    """List the runs, point each at an earlier one of its component, and count the components.

    Counting the changes above a run's two ends gives the runs that it touches, with no search and so no branch.
    """
    cdef Bits bits = source[0]
    cdef Run* runs = found.runs
    cdef int32_t* parents = found.owners
    cdef int32_t run, first = 0, stop = 0, first_above, other, beyond, root, other_root, alone, count = 0
    cdef Py_ssize_t y
    parents[0] = 0
    for y in range(bits.height):
        first_above, first, found.rows[y] = first, stop, stop
        stop = <Run*> list_ends(bits.words + y * bits.stride, bits.stride, <int32_t*> (runs + first), here) - runs
        for run in range(first, stop):
            other = first_above + (changes_before(above, runs[run].start + 1 - reach) >> 1)
            beyond = first_above + (changes_before(above, runs[run].stop + reach) + 1 >> 1)
            root, alone = parents[max(beyond - 1, 0)], -(other == beyond)
            parents[run], count = root & ~alone | run & alone, count - alone
            for other in range(other, beyond - 1):  # most runs touch one other, and need not know its root
                root, other_root = root_of(parents, root), root_of(parents, other)
                count -= other_root != root
                parents[max(root, other_root)] = min(root, other_root)
        above, here = here, above
    found.rows[bits.height], found.count = stop, count


cdef avx2_void join_runs_avx2(const Bits* bits, int reach, Changes* above, Changes* here,
                              Labelling* found) noexcept nogil:
    join_runs(bits, reach, above, here, found)


cdef void add_up(Labelling* found) noexcept nogil:
    """Turn each run's parent into its component's number, and give the components their statistics."""
    cdef int32_t* owners = found.owners
    cdef Component* parts = found.components
    cdef Component* part
    cdef int32_t run, parent, start, stop, first, count = 0
    cdef int64_t y
    for run in range(found.count):
        parts[run] = Component(INT32_MAX, INT32_MAX, 0, 0, 0, 0, 0, 0)
    for y in range(found.height):
        for run in range(found.rows[y], found.rows[y + 1]):
            start, stop, parent = found.runs[run].start, found.runs[run].stop, owners[run]
            first = -(parent == run)
            owners[run], count = owners[parent] & ~first | count & first, count - first
            part = &parts[owners[run]]
            part.x0, part.x1 = min(part.x0, start), max(part.x1, stop)
            part.y0, part.y1 = min(part.y0, <int32_t> y), y + 1
            part.runs, part.area = part.runs + 1, part.area + stop - start
            part.twice_x += (<int64_t> start + stop) * (stop - start)
            part.twice_y += (2 * y + 1) * (stop - start)


cdef int label_bits(Arena* arena, const Bits* bits, bint diagonal, Labelling* found) except -1 nogil:
    cdef Py_ssize_t count = 0, span = bits.stride + 1
    if avx2():
        count_runs_avx2(bits, &count)
    else:
        count_runs(bits, &count)
    found.runs = <Run*> take(arena, (count + 2) * sizeof(Run))
    found.owners = <int32_t*> take(arena, (count + 1) * sizeof(int32_t))
    found.rows, found.height = <int32_t*> take(arena, (bits.height + 1) * sizeof(int32_t)), bits.height
    cdef Changes* changes = <Changes*> take_zeros(arena, 2 * span * sizeof(Changes))
    if avx2():
        join_runs_avx2(bits, 1 if diagonal else 0, changes, changes + span, found)
    else:
        join_runs(bits, 1 if diagonal else 0, changes, changes + span, found)
    found.components = <Component*> take(arena, found.count * sizeof(Component))
    add_up(found)
    return 0


cdef void paint_labels(const Labelling* found, Py_ssize_t width, int32_t* labels) noexcept nogil:
    cdef Py_ssize_t y
    cdef int32_t run, x, label, start, stop
    cdef int32_t* row
    for y in range(found.height):
        row = labels + y * width
        memset(row, 0, width * sizeof(int32_t))
        for run in range(found.rows[y], found.rows[y + 1]):
            label, start, stop = found.owners[run] + 1, found.runs[run].start, found.runs[run].stop
            if stop - start <= SHORT_RUN and start + SHORT_RUN <= width:  # a speck's length would mislead a branch
                for x in range(SHORT_RUN):
                    row[start + x] = label & -(x < stop - start)
            else:
                for x in range(start, stop):
                    row[x] = label


def label(const uint8_t[:, ::1] ink, bint diagonal=True):
    """The label image (0 is the ground) and a COMPONENT record for each label from 1."""
    cdef Arena arena = Arena(NULL)
    cdef Plane plane = plane_of(ink)
    cdef Bits bits
    cdef Labelling found
    labels = np.empty((plane.height, plane.width), np.int32)
    cdef int32_t[:, ::1] out = labels
    try:
        with nogil:
            pack_ink(&arena, &plane, &bits)
            label_bits(&arena, &bits, diagonal, &found)
            if plane.data:
                paint_labels(&found, plane.width, &out[0, 0])
        return labels, to_array(found.components, found.count, COMPONENT)
    finally:
        release(&arena, NULL)
