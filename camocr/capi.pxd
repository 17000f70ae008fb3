# camocr's kernels for Cython extensions. camocr.h, in camocr.get_include(), documents them.

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, int64_t, uint8_t


cdef extern from "camocr.h":
    enum:
        CAMOCR_API_VERSION
        CAMOCR_NO_MEMORY
        CAMOCR_BAD_ARGUMENT
        CAMOCR_BLOCKED

    ctypedef struct camocr_component:
        int32_t x0
        int32_t y0
        int32_t x1
        int32_t y1
        int64_t area
        double x
        double y

    ctypedef struct camocr_api:
        int version
        int (*label)(const uint8_t* ink, ptrdiff_t width, ptrdiff_t height, int connectivity, int32_t* labels,
                     camocr_component* components, ptrdiff_t room) noexcept nogil
        int (*profiles)(const uint8_t* ink, const uint8_t* grey, ptrdiff_t width, ptrdiff_t height, float* profiles,
                        float* validity) noexcept nogil
        int (*neighbours)(const float* boxes, int count, int wanted, int32_t* nearest, float* lengths) noexcept nogil
        int (*best_cuts)(const float* scores, int points, int band, int32_t* chosen) noexcept nogil
        int (*trace)(const uint8_t* ink, ptrdiff_t width, ptrdiff_t height, int start, int reach, int crossing,
                     int upwards, int32_t* path) noexcept nogil

    const camocr_api* camocr_import() except NULL
