from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena, clamp
from camocr._ext.ink.pyramid cimport Levels


cdef enum:
    ROWS = 32
    SIDE = 16  # of a glyph's square
    CAP_ROWS = 18  # from the top of the capitals to the baseline, centred in the strip
    CAP_LINE = 7
    BASE_LINE = 25
    MAX_COLUMNS = 1 << 17


# A point midway between cap line and baseline, and the vector from the first to the second.
cdef struct Knot:
    float x
    float y
    float dx
    float dy


# The course of a line through the photograph. `pitch` is a usual character's advance, in capital heights.
cdef struct Track:
    Knot* knots
    int count
    float pitch
    bint inverted  # light on dark


# A line made level and dark on light. Pixels are stored column by column; frames place each column.
cdef struct Strip:
    Knot* frames
    uint8_t* pixels
    int width
    bint inverted


cdef inline Knot between(const Knot* a, const Knot* b, float share) noexcept nogil:
    """Beyond either knot the course goes on straight and the height stays."""
    cdef float held = clamp(share, 0, 1)
    return Knot(a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share,
                a.dx + (b.dx - a.dx) * held, a.dy + (b.dy - a.dy) * held)


cdef inline bint lies_before(const Knot* frame, const Knot* fence) noexcept nogil:
    return (frame.x - fence.x) * fence.dy < (frame.y - fence.y) * fence.dx


cdef void sample_square(const Levels* levels, Knot first, Knot last, uint8_t* pixels) noexcept nogil
cdef void sample(const Levels* levels, const Knot* frames, Py_ssize_t width, int rows, float cap_rows, bint inverted,
                 uint8_t* pixels) noexcept nogil
cdef uint8_t ground_of(const uint8_t* column) noexcept nogil
cdef void keep_between(Strip* strip, int first, int last) noexcept nogil
cdef void fence_off(Strip* strip, const Knot* fences) noexcept nogil
cdef int lay_columns(Arena* arena, const Track* track, float columns_a_pitch, float before, float after,
                     Strip* strip) except -1 nogil
cdef int flatten(Arena* arena, const Levels* levels, const Track* track, float columns_a_pitch, float before,
                 float after, Strip* strip) except -1 nogil
cdef Knot frame_at(const Strip* strip, float column) noexcept nogil
cdef void turn_over(Track* track) noexcept nogil
cdef int copy_track(Arena* arena, const Track* source, Track* target) except -1 nogil
cdef object dump_track(const Track* track)
cdef int load_track(Arena* arena, object source, Track* track) except -1
