"""Renumbers a label image, slicing labels at given columns."""

import numpy as np

from libc.stdint cimport INT32_MAX, int32_t


def relabel(const int32_t[:, ::1] labels, const int32_t[::1] numbers, const int32_t[::1] stops):
    """A new label image and its boxes, which are empty for labels without ink.

    Old label k becomes `numbers[k]`, and new label n goes on as n + 1 from column `stops[n - 1]`.
    """
    cdef Py_ssize_t x, y, count = stops.shape[0]
    cdef int32_t label
    result, extents = np.zeros((labels.shape[0], labels.shape[1]), np.int32), np.zeros((count, 4), np.int32)
    cdef int32_t[:, ::1] image = result, boxes = extents
    extents[:, :2] = INT32_MAX
    with nogil:
        for y in range(labels.shape[0]):
            for x in range(labels.shape[1]):
                label = numbers[labels[y, x]] if 0 < labels[y, x] < numbers.shape[0] else 0
                if not 0 < label <= count:
                    continue
                while label < count and x >= stops[label - 1]:
                    label += 1
                image[y, x], box = label, &boxes[label - 1, 0]
                box[0], box[1], box[2], box[3] = min(box[0], x), min(box[1], y), max(box[2], x + 1), y + 1
    return result, extents
