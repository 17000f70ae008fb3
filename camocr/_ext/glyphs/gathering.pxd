from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.neighbours cimport Grid
from camocr._ext.glyphs.lettering cimport Axes, Glyph, Stroke
from camocr._ext.ink.labelling cimport Labelling
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.ink.threshold cimport Surroundings


cdef enum:
    FREE
    TRIED_LEVEL  # it was a letter of a line that was not taken,
    TRIED_STEEP  # or of a steep one: a table's column must not bar its rows
    TRIED  # both
    MARKED  # a mark above or below a line that was taken; it may yet turn out to be the next line's
    TAKEN


# The runs of a layer, component by component. Those of component k end at ends[k].
cdef struct Strokes:
    int32_t* ends
    int32_t* ys
    int32_t* starts
    int32_t* stops


# One level's components in one polarity. `index_layer` fills in what follows `found`.
cdef struct InkLayer:
    const Levels* levels
    const Surroundings* around
    int level
    bint light
    Labelling found
    Strokes strokes
    uint8_t* states  # of each component
    int32_t* visits  # the last gathering that measured each
    int32_t gatherings
    int32_t* listed  # the components in the grid
    Grid grid


# A component in the coordinates of a line.
cdef struct Member:
    float left
    float right
    float top
    float bottom
    int32_t component
    int32_t strokes
    bint body  # of a letter's size, and no dot or mark


cdef struct Gathering:
    Axes axes
    Member* members
    int count
    Py_ssize_t room
    float height  # the bodies' mean


cdef inline int32_t first_stroke(const InkLayer* layer, int32_t component) noexcept nogil:
    return layer.strokes.ends[component] - layer.found.components[component].runs


cdef int index_layer(Arena* arena, InkLayer* layer) except -1 nogil
cdef void measure(const InkLayer* layer, const Axes* axes, Member* member) noexcept nogil
cdef void copy_strokes(const InkLayer* layer, int32_t component, Stroke* strokes) noexcept nogil
cdef void mark_inside(InkLayer* layer, const Axes* axes, const Glyph* place, int state) noexcept nogil
cdef int gather_line(Arena* arena, InkLayer* layer, Axes axes, float height, Gathering* line) except -1 nogil
