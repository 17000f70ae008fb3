"""Connected components from runs: find them by bit scan, join them by union-find, then add up statistics."""

import numpy as np

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, count_bits, lowest_bit, plane_of, release, take, take_zeros, to_array
from camocr._ext.base.simd cimport avx2, avx2_void, loops

COMPONENT = np.dtype([("box", "i4", 4), ("area", "i8"), ("twice_sums", "i8", 2)])


cdef enum:
    SHORT_RUN = 8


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


cdef inline void list_ends(const Bits* source, int32_t* ends, int32_t* rows) noexcept nogil:
    """Four at a time, with no branch between them, so up to three too many are written."""
    cdef Bits bits = source[0]
    cdef const uint64_t* words = bits.words
    cdef uint64_t changes, carry = 0
    cdef int32_t* out = ends
    cdef int32_t* stop
    cdef Py_ssize_t y, k
    cdef int n
    for y in range(bits.height):
        rows[y] = (out - ends) >> 1
        for k in range(bits.stride):
            changes, carry = words[k] ^ (words[k] << 1 | carry), words[k] >> 63
            if changes:
                stop = out + count_bits(changes)
                while out < stop:
                    for n in range(4):
                        out[n], changes = 64 * k + lowest_bit(changes | <uint64_t> 1 << 63), changes & (changes - 1)
                    out += 4
                out = stop
        words += bits.stride
    rows[bits.height] = (out - ends) >> 1


cdef avx2_void list_ends_avx2(const Bits* bits, int32_t* ends, int32_t* rows) noexcept nogil:
    list_ends(bits, ends, rows)


cdef int find_runs(Arena* arena, const Bits* bits, Labelling* found) except -1 nogil:
    cdef Py_ssize_t count = 0
    if avx2():
        count_runs_avx2(bits, &count)
    else:
        count_runs(bits, &count)
    found.runs = <Run*> take(arena, (count + 2) * sizeof(Run))
    found.owners = <int32_t*> take(arena, count * sizeof(int32_t))
    found.rows = <int32_t*> take(arena, (bits.height + 1) * sizeof(int32_t))
    found.height = bits.height
    if avx2():
        list_ends_avx2(bits, <int32_t*> found.runs, found.rows)
    else:
        list_ends(bits, <int32_t*> found.runs, found.rows)
    return 0


cdef inline int32_t root_of(int32_t* parents, int32_t run) noexcept nogil:
    while parents[run] != run:
        parents[run] = parents[parents[run]]
        run = parents[run]
    return run


cdef int32_t join_runs(Labelling* found, int reach) noexcept nogil:
    """Point each run at an earlier one of its component, and return how many components there are."""
    cdef const Run* runs = found.runs
    cdef int32_t* parents = found.owners
    cdef int32_t run, above = 0, other, first, root, other_root, start, stop, count = 0
    cdef Py_ssize_t y
    for y in range(found.height):
        first = found.rows[y]
        for run in range(first, found.rows[y + 1]):
            start, stop = runs[run].start - reach, runs[run].stop + reach
            while above < first and runs[above].stop <= start:
                above += 1
            if above == first or runs[above].start >= stop:
                parents[run], count = run, count + 1
                continue
            root = parents[run] = parents[above]  # most runs touch one other, and need not know its root
            other = above + 1
            while other < first and runs[other].start < stop:
                root, other_root = root_of(parents, root), root_of(parents, other)
                count -= other_root != root
                parents[max(root, other_root)] = min(root, other_root)
                other += 1
            above = other - 1 + (runs[other - 1].stop < stop - reach)
        above = first
    return count


cdef int label_bits(Arena* arena, const Bits* bits, bint diagonal, Labelling* found) except -1 nogil:
    find_runs(arena, bits, found)
    found.count = join_runs(found, 1 if diagonal else 0)
    found.components = <Component*> take(arena, found.count * sizeof(Component))
    cdef Component* part
    cdef int32_t run, start, stop, count = 0
    cdef int64_t y
    for y in range(found.height):
        for run in range(found.rows[y], found.rows[y + 1]):
            start, stop = found.runs[run].start, found.runs[run].stop
            if found.owners[run] == run:
                found.components[count] = Component(start, y, stop, y, 0, 0, 0)
                found.owners[run] = count
                count += 1
            else:
                found.owners[run] = found.owners[found.owners[run]]
            part = &found.components[found.owners[run]]
            part.x0, part.x1, part.y1 = min(part.x0, start), max(part.x1, stop), y + 1
            part.area += stop - start
            part.twice_x += (<int64_t> start + stop) * (stop - start)
            part.twice_y += (2 * y + 1) * (stop - start)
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
