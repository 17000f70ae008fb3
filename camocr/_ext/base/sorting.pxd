# A stable sort without a call for each comparison, which is quickest on what is nearly in order.

from libc.string cimport memcpy

from camocr._ext.base.common cimport Arena, take


cdef struct Keyed:
    double key
    void* item


cdef enum:
    SHORT_RUN = 12  # items, that are sorted by insertion


cdef inline void merge_sort(Keyed* items, Py_ssize_t count, Keyed* spare) noexcept nogil:
    cdef Py_ssize_t half = count // 2, k, left = 0, right = half
    cdef Keyed own
    if count <= SHORT_RUN:
        for right in range(1, count):
            own, k = items[right], right
            while k and own.key < items[k - 1].key:
                items[k], k = items[k - 1], k - 1
            items[k] = own
        return
    merge_sort(items, half, spare)
    merge_sort(items + half, count - half, spare)
    memcpy(spare, items, half * sizeof(Keyed))
    while left < half:
        if right < count and items[right].key < spare[left].key:
            items[left + right - half], right = items[right], right + 1
        else:
            items[left + right - half], left = spare[left], left + 1


cdef inline Keyed* take_keyed(Arena* arena, Py_ssize_t count) except NULL nogil:
    """With the spare room that `sort` needs after the items."""
    return <Keyed*> take(arena, (count + count // 2) * sizeof(Keyed))


cdef inline void sort(Keyed* items, Py_ssize_t count) noexcept nogil:
    """They come from `take_keyed`."""
    merge_sort(items, count, items + count)


cdef inline double median_key(Keyed* items, Py_ssize_t count) noexcept nogil:
    """Or 0 for none. They are sorted in place."""
    sort(items, count)
    return items[count // 2].key if count else 0
