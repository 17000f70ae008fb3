from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.plsl.word_axes cimport LaidWord


cdef enum:
    GAP = 1  # found by stage I
    TOUCHING = 2  # by stage II
    PITCH = 3  # between ideographs
    SPARE = 0  # could be traced, but the rules did not choose it


cdef enum:
    CROSSING = 2  # stroke widths of ink that a path of stage II may cross; `stroke` is about half a stem


cdef struct Path:
    int32_t* columns  # one for each row
    double ink  # to its left
    float place  # its mean column
    float crossed  # the ink that it goes through, in pixels of average darkness
    int32_t kind
    int32_t order


cdef struct Paths:
    Path* items
    Py_ssize_t count
    Py_ssize_t room


# The ink between two paths.
cdef struct Piece:
    int left
    int right
    int top
    int bottom


cdef int add_path(Arena* arena, const LaidWord* word, int start, int reach, int crossing, bint upwards, int kind,
                  Paths* paths) except -1 nogil
cdef void tidy(const LaidWord* word, Paths* paths) noexcept nogil
cdef int next_peak(const int32_t* profile, int* position, int stop) noexcept nogil
cdef int stage_one(Arena* arena, const LaidWord* word, Paths* paths) except -1 nogil
cdef Piece* pieces_of(Arena* arena, const LaidWord* word, const Paths* paths, float lean) except NULL nogil
cdef int separate(Arena* arena, const LaidWord* word, bint ideographic, Paths* paths) except -1 nogil
cdef int force_path(Arena* arena, const LaidWord* word, int column, Paths* paths) except -1 nogil
