from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp


cdef enum:
    OPTIONS = 10
    OVERLAP = 4  # columns that two neighbours may share


# Some columns of a strip that may be one character, and what the classifier takes it for.
cdef struct Cell:
    float left
    float right
    float cut  # the cutter's log odds of its ends and its centre, summed
    float space  # and of a space before it
    float junk  # the probability that it is no character
    int count
    int32_t labels[OPTIONS]
    float sights[OPTIONS]  # their log probabilities, if all classes were equally common


cdef struct Cuts:
    Cell* cells  # in the order of their right ends
    int count
    float square  # the highest log odds that a window shows a character of these scripts
    float column  # the log odds that those lie as in a column


cdef int propose_cells(Arena* arena, Mlp cutter, const uint8_t* pixels, int width, float margin,
                       Cuts* cuts) except -1 nogil
cdef object ends_of(const Cuts* cuts)
cdef int cells_before(const Cell* cells, int place) noexcept nogil
