from libc.stdint cimport uint8_t

from camocr._ext.ink.pyramid cimport Levels


# The bar that has the same moments as some edges. `angle` is in radians, clockwise on the screen.
cdef struct Axis:
    float x
    float y
    float angle
    float length
    float thickness


# Of the differences between nearby pixels in red, green and blue.
cdef struct Scatter:
    double sums[3][3]
    Py_ssize_t count
    int densest  # the most of them in a word's length of one row
    bint coloured  # enough of it lies off the grey axis for a mix to be worth trying


cdef Axis axis_of_edges(const Levels* levels) noexcept nogil
cdef Scatter crop_scatter(const uint8_t[:, :, ::1] rgb) noexcept nogil
cdef float colour_share(const Scatter* scatter) noexcept nogil
cdef float brightness_share(const Scatter* scatter) noexcept nogil
cdef object telling_mix(const Scatter* scatter, bint hue)
