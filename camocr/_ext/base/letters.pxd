# What Unicode says of a character. Python's own tables need no GIL.

from libc.stdint cimport uint32_t


cdef extern from "Python.h" nogil:
    bint is_letter "Py_UNICODE_ISALPHA"(Py_UCS4)
    bint is_alphanumeric "Py_UNICODE_ISALNUM"(Py_UCS4)
    bint is_capital "Py_UNICODE_ISUPPER"(Py_UCS4)
    bint is_small "Py_UNICODE_ISLOWER"(Py_UCS4)
    uint32_t lowered "Py_UNICODE_TOLOWER"(Py_UCS4)


cdef inline bint is_square(Py_UCS4 code) noexcept nogil:
    """An ideograph, a kana or a Hangul syllable."""
    return (0x3041 <= code <= 0x9FFF or 0xAC00 <= code <= 0xD7A3) and is_letter(code)
