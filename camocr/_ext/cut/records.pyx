"""Steps on finished CHAR records that NumPy would take longer to set up than to do."""

import numpy as np

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.string cimport memcpy

from camocr._ext.cut.masks cimport NEW_RUN, NEW_WORD, Char, chars_of


cdef Char* writable(records) except? NULL:
    cdef Char* chars = <Char*> chars_of(records)
    if not records.flags.writeable:
        raise ValueError("the records are read-only")
    return chars


def open_first(records, int opens):
    cdef Char* chars = writable(records)
    if len(records):
        chars.opens = opens


def count_runs(records):
    cdef const Char* chars = chars_of(records)
    cdef Py_ssize_t k, runs = 0
    for k in range(len(records)):
        runs += chars[k].opens >= NEW_RUN
    return runs


def has_typo_class(records, int typo_class):
    cdef const Char* chars = chars_of(records)
    cdef Py_ssize_t k
    for k in range(len(records)):
        if chars[k].typo_class == typo_class:
            return True
    return False


def quads_of(records):
    """A read-only copy, of shape (characters, 4, 2)."""
    cdef const Char* chars = chars_of(records)
    cdef Py_ssize_t k, count = len(records)
    content = PyBytes_FromStringAndSize(NULL, count * sizeof(chars.quad))
    for k in range(count):
        memcpy(PyBytes_AS_STRING(content) + k * sizeof(chars.quad), chars[k].quad, sizeof(chars.quad))
    return np.ndarray((count, 4, 2), np.float32, content)


def rate_words(records):
    """Give each word one probability: its lowest, or the product of its confidences if that is negative."""
    cdef Char* chars = writable(records)
    cdef Py_ssize_t first = 0, count = len(records), k, n
    cdef float lowest = 1, product = 1
    for k in range(count):
        lowest, product = min(lowest, chars[k].probability), product * chars[k].confidence
        if k + 1 == count or chars[k + 1].opens >= NEW_WORD:
            for n in range(first, k + 1):
                chars[n].probability = product if lowest < 0 else lowest
            first, lowest, product = k + 1, 1, 1
