from libc.math cimport log2f
from libc.stdint cimport uint16_t

from camocr._ext.base.common cimport Arena, clamp
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.lines.cover cimport Cover, cell_at
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.recognition cimport Transcript


cdef enum:
    OCTAVES = 10
    FERTILE = 65535  # in place of a count of failures, where text was found


# A well-read word, whose size and direction a lone character nearby is likely to share.
cdef struct Model:
    Knot frame
    float along_x  # half a capital height along its line
    float along_y
    float pitch
    bint light


cdef struct Progress:
    Arena arena
    Cover claimed  # the height of the well-read text at each place
    Cover held  # the same for the lines of glyphs alone, so it stays as it is; without cells if there are none
    Cover seen  # where any fair line of several characters has passed
    Cover crossed  # and any long one that runs along the page, however poor
    Cover tried[OCTAVES]  # how often, by the size of the text, so that a large false lead hides no small print
    Cover fruitless[OCTAVES]  # the seeds of each size that led to no text in a neighbourhood, or FERTILE
    Model* models
    Py_ssize_t model_count
    Py_ssize_t model_room
    float votes  # of the well-read lines, and their sums for the logarithm of the height, light ink and the way down
    float size_votes
    float light_votes
    float down_x
    float down_y
    float held_votes  # of the lines of glyphs
    float print_height  # their usual one, or 0 if they are too few to make a page
    int taken  # seeds
    int failures  # since the last of them that led to text


cdef inline int octave_of(float height) noexcept nogil:
    return <int> clamp(log2f(height / 11), 0, OCTAVES - 1)


cdef inline uint16_t* failures_near(const Progress* page, int octave, Knot place) noexcept nogil:
    return cell_at(&page.fruitless[octave], place.x, place.y)


cdef int begin_progress(Py_ssize_t width, Py_ssize_t height, Progress* page) except -1 nogil
cdef void mark_tried(Progress* page, const Track* track, float height, int tries) noexcept nogil
cdef void mark_crossed(Progress* page, const Transcript* line) noexcept nogil
cdef int claim(const Tuning* tuning, Progress* page, const Transcript* line) except -1 nogil
cdef int claim_whole(Progress* page, const Transcript* line) except -1 nogil
cdef int hold_claims(const Tuning* tuning, Progress* page) except -1 nogil
