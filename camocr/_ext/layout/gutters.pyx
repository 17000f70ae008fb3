"""Finds gutters: white space that many lines share, with words lined up along a side of it."""

import numpy as np

from libc.math cimport fabsf
from libc.stdint cimport uint8_t


cdef struct Channel:
    float left
    float right


cdef Py_ssize_t follow(const Place* words, Py_ssize_t count, Py_ssize_t start, int step, float narrowest, float reach,
                       Channel* channel) noexcept nogil:
    """Narrow the channel by the words above or below, and return the last one before it would close."""
    cdef Py_ssize_t k = start + step
    cdef const Place* word
    while 0 <= k < count and fabsf(words[k].y - words[start].y) < reach:
        word = &words[k]
        if word.left < channel.right and word.right > channel.left:
            if max(word.left - channel.left, channel.right - word.right) < narrowest:
                break
            if word.left - channel.left > channel.right - word.right:
                channel.right = word.left
            else:
                channel.left = word.right
        k += step
    return k - step


cdef int count_beside(const Place* words, Py_ssize_t one_end, Py_ssize_t other_end, float slack,
                      Channel channel) noexcept nogil:
    cdef int starts = 0, ends = 0
    cdef Py_ssize_t k
    for k in range(min(one_end, other_end), max(one_end, other_end) + 1):
        starts += fabsf(words[k].left - channel.right) < slack
        ends += fabsf(words[k].right - channel.left) < slack
    return max(starts, ends)


cdef int count_along(const Place* words, Py_ssize_t count, Py_ssize_t start, int step, float narrowest, float reach,
                     float slack, Channel channel) noexcept nogil:
    """Follow the channel one way and then the other, which must not spoil the first. Lengths are pixels."""
    cdef Py_ssize_t one_end = follow(words, count, start, step, narrowest, reach, &channel)
    cdef int one_way = count_beside(words, start, one_end, slack, channel)
    cdef Py_ssize_t other_end = follow(words, count, start, -step, narrowest, reach, &channel)
    return max(one_way, count_beside(words, one_end, other_end, slack, channel))


cdef int count_aligned(const Place* words, Py_ssize_t count, Py_ssize_t start, float narrowest, float reach,
                       float slack) noexcept nogil:
    cdef const Place* own = &words[start]
    cdef Channel channel = Channel(own.left - 4 * own.height, own.left)
    cdef Py_ssize_t k
    cdef int step
    for step in range(-1, 2, 2):
        k = start + step
        while 0 <= k < count and fabsf(words[k].y - own.y) < own.height / 2:
            channel.left = max(channel.left, words[k].right) if words[k].left < own.left else channel.left
            k += step
    narrowest, reach, slack = narrowest * own.height, reach * own.height, slack * own.height
    if channel.right - channel.left < narrowest:
        return 0
    # A space in a heading or a footer may draw the channel aside, so each way is tried first.
    return max(count_along(words, count, start, -1, narrowest, reach, slack, channel),
               count_along(words, count, start, 1, narrowest, reach, slack, channel))


def aligned_words(const float[:, ::1] words, const uint8_t[::1] asked, float narrowest, float reach, float slack):
    """For each word that is `asked` about, how many line up along one side of the white channel before it.

    `words` are rows of left, right, y and height, sorted by y. The channel is at least `narrowest` heights wide, and
    is followed for `reach` heights up and down. A word lines up if it is within `slack` heights.
    """
    if words.shape[1] != 4 or words.shape[0] != asked.shape[0]:
        raise ValueError("expected rows of left, right, y and height, and a flag for each")
    result = np.zeros(words.shape[0], np.intc)
    cdef int[::1] out = result
    cdef Py_ssize_t k
    with nogil:
        for k in range(words.shape[0]):
            if asked[k]:
                out[k] = count_aligned(<const Place*> &words[0, 0], words.shape[0], k, narrowest, reach, slack)
    return result
