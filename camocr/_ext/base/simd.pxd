from libc.stdint cimport int8_t, int32_t, uint8_t, uint16_t, uint64_t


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


cdef extern from "loop_set.h" nogil:
    enum:
        ABREAST

    ctypedef struct Columns:
        int32_t x[ABREAST]
        int32_t y[ABREAST]
        int32_t dx[ABREAST]
        int32_t dy[ABREAST]

    ctypedef struct LoopSet:
        const char* name
        bint avx2
        void (*dense)(const uint8_t*, Py_ssize_t, int, const int8_t*, int, int32_t*) noexcept nogil
        void (*mix)(const uint8_t*, Py_ssize_t, const int*, uint8_t*) noexcept nogil
        void (*less)(const uint8_t*, const uint8_t*, Py_ssize_t, uint64_t*) noexcept nogil
        void (*halve)(const uint8_t*, const uint8_t*, Py_ssize_t, uint8_t*) noexcept nogil
        void (*survey)(const uint8_t**, Py_ssize_t, uint8_t*, uint8_t*, uint16_t*) noexcept nogil
        float (*rectify)(const int32_t*, Py_ssize_t, float, const float*, const float*, float*, uint8_t*) noexcept nogil
        void (*sample)(const uint8_t*, int32_t, int32_t, int32_t, int32_t, int32_t, int32_t, int32_t,
                       uint8_t*) noexcept nogil
        int32_t (*pool)(const uint8_t*, uint16_t*) noexcept nogil
        void (*level)(const uint16_t*, float, float, uint8_t*) noexcept nogil
        bint (*sample_abreast)(const uint8_t*, Py_ssize_t, Py_ssize_t, const Columns*, int, uint8_t*) noexcept nogil


cdef LoopSet loops  # the chosen ones


cdef inline bint avx2() noexcept nogil:
    return loops.avx2
