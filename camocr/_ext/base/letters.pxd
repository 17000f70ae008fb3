# What Unicode says of a character. Python's own tables need no GIL.

from libc.stdint cimport uint32_t


cdef extern from "Python.h" nogil:
    bint is_letter "Py_UNICODE_ISALPHA"(Py_UCS4)
    bint is_alphanumeric "Py_UNICODE_ISALNUM"(Py_UCS4)
    bint is_capital "Py_UNICODE_ISUPPER"(Py_UCS4)
    bint is_small "Py_UNICODE_ISLOWER"(Py_UCS4)
    uint32_t lowered "Py_UNICODE_TOLOWER"(Py_UCS4)
