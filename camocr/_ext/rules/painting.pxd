from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.mlp cimport Mlp
from camocr._ext.rules.sheet cimport Rule, Sheet


cdef enum:
    RULE_FEATURES = 512
    # What the network says of a window: the darkness of the text alone, at so many places along and across the band.
    COLUMNS = 4
    ROWS = 6


# A stretch of a rule that other ink touches or comes near.
cdef struct Window:
    Py_ssize_t rule
    int32_t first
    float ground
    float contrast
    float darkness[COLUMNS * ROWS]


cdef struct Windows:
    Window* windows  # in the order of their rules, and along each
    Py_ssize_t count
    Py_ssize_t room


cdef int list_windows(const Sheet* sheet, Windows* out) except -1 nogil
cdef void describe_window(const Sheet* sheet, Window* window, uint8_t* features) noexcept nogil
cdef void measure_window(const Sheet* text_alone, Window* window) noexcept nogil
cdef int judge_windows(const Sheet* sheet, Mlp network, Windows* windows) except -1 nogil
cdef void paint_rules(const Sheet* sheet, const Windows* windows, uint8_t* grey) noexcept nogil
