"""Chooses among the AVX-512, AVX2 and portable inner loops. CAMOCR_SIMD=portable or =avx2 forces one."""

import os

from libc.stdint cimport int8_t, int32_t, uint8_t, uint64_t


cdef extern from "avx512.h" nogil:
    bint has_avx512()
    void dense_avx512(const uint8_t*, Py_ssize_t, int, const int8_t*, int, int32_t*)
    bint has_avx2()
    void dense_avx2(const uint8_t*, Py_ssize_t, int, const int8_t*, int, int32_t*)
    void dense_portable(const uint8_t*, Py_ssize_t, int, const int8_t*, int, int32_t*)
    void mix_avx2(const uint8_t*, Py_ssize_t, const int*, uint8_t*)
    void mix_portable(const uint8_t*, Py_ssize_t, const int*, uint8_t*)
    void less_avx2(const uint8_t*, const uint8_t*, Py_ssize_t, uint64_t*)
    void less_portable(const uint8_t*, const uint8_t*, Py_ssize_t, uint64_t*)

cdef bint use_avx2 = has_avx2() and os.environ.get("CAMOCR_SIMD") != "portable"
cdef bint use_avx512 = has_avx512() and os.environ.get("CAMOCR_SIMD") not in ("portable", "avx2")


def available():
    """The instruction sets that this processor can run."""
    return ["portable", "avx2", "avx512"][:1 + has_avx2() + has_avx512()]


def selected():
    return "avx512" if use_avx512 else "avx2" if use_avx2 else "portable"


def select(str name):
    global use_avx2, use_avx512
    if name not in available():
        raise ValueError(f"this processor runs {available()}, not {name!r}")
    use_avx2, use_avx512 = name != "portable", name == "avx512"


cdef bint avx2() noexcept nogil:
    return use_avx2


cdef void dense(const uint8_t* x, Py_ssize_t rows, int inputs, const int8_t* weights, int outputs,
                int32_t* sums) noexcept nogil:
    if use_avx512:
        dense_avx512(x, rows, inputs, weights, outputs, sums)
    elif use_avx2:
        dense_avx2(x, rows, inputs, weights, outputs, sums)
    else:
        dense_portable(x, rows, inputs, weights, outputs, sums)


cdef void mix_colours(const uint8_t* rgb, Py_ssize_t count, const int* mix, uint8_t* grey) noexcept nogil:
    if use_avx2:
        mix_avx2(rgb, count, mix, grey)
    else:
        mix_portable(rgb, count, mix, grey)


cdef void pack_less(const uint8_t* a, const uint8_t* b, Py_ssize_t count, uint64_t* bits) noexcept nogil:
    if use_avx2:
        less_avx2(a, b, count, bits)
    else:
        less_portable(a, b, count, bits)
