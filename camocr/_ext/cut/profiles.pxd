from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena


# Pixels in any memory order: column x, row y is data[x * x_step + y * y_step].
cdef struct View:
    const uint8_t* data
    Py_ssize_t width
    Py_ssize_t height
    Py_ssize_t x_step
    Py_ssize_t y_step


cdef void measure_profiles(const View* ink, const View* grey, float* profiles) noexcept nogil
cdef void rate_cuts(const float* profile, Py_ssize_t width, float* validity) noexcept nogil
cdef int choose_cuts(Arena* arena, const float* validity, Py_ssize_t width, int wanted, int spacing,
                     uint8_t* chosen) except -1 nogil
cdef int propose_cuts(Arena* arena, const View* ink, const View* grey, int wanted, int spacing, float* validity,
                      uint8_t* chosen) except -1 nogil
cdef View view_of(const uint8_t[:, :] pixels) noexcept
