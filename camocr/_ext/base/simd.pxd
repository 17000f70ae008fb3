from libc.stdint cimport int8_t, int32_t, uint8_t, uint64_t


cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GNUC__)
    #define CAMOCR_AVX2_VOID __attribute__((target("avx2,bmi,popcnt"), flatten)) void
    #else
    #define CAMOCR_AVX2_VOID void
    #endif
    """
    # A function that returns this is compiled for AVX2 with all that it calls. Call it only if `avx2()`.
    ctypedef void avx2_void "CAMOCR_AVX2_VOID"


cdef bint avx2() noexcept nogil
cdef void dense(const uint8_t* x, Py_ssize_t rows, int inputs, const int8_t* weights, int outputs,
                int32_t* sums) noexcept nogil
cdef void mix_colours(const uint8_t* rgb, Py_ssize_t count, const int* mix, uint8_t* grey) noexcept nogil
cdef void pack_less(const uint8_t* a, const uint8_t* b, Py_ssize_t count, uint64_t* bits) noexcept nogil
