# A line's ink as glyphs, in the coordinates of the line. Lengths are pixels of the level that it was labelled on.

from libc.math cimport expf
from libc.stdint cimport int32_t

from camocr._ext.ink.labelling cimport Component
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.inset_kinds cimport Inset


cdef enum:
    MOST_TO_LEND = 4  # letters, too few to show their own case, in a line that is lent a height


# A run of ink, with its row.
cdef struct Stroke:
    int32_t y
    int32_t start
    int32_t stop


# `u` runs along the line and is the same all the way up a leaning stem; `v` runs down.
cdef struct Axes:
    float x  # the origin
    float y
    float along_x
    float along_y
    float lean


cdef struct Point:
    float x
    float y


# Ink that may be one character: a component with its dots and marks, a slice of one, or several of those in a row.
# One without strokes is an obstacle: ink in the line's way that is no component of its own, as a letter on a rule.
cdef struct Glyph:
    float left
    float right
    float top
    float bottom
    float centroid  # its u
    float area
    float base  # the baseline's v here
    float tall  # how far above that the tall letters nearby reach,
    float low  # and the low ones
    float ink  # greys, as if the ink were dark
    float ground
    float cut_before  # the ink's thickness where it was cut from its neighbour, or 0
    float cut_after
    float inner_gap  # the widest between the glyphs that it was joined from
    float stain  # by how much the darkest spot in the gap before it stands out, as a share of the contrast
    int32_t first  # its strokes, of which a slice has only the part between its cuts
    int32_t stop
    int32_t parts  # components
    int32_t joins
    bint apostrophe  # one of its parts looks like one
    Inset inset
    float line_base  # the line's `base` and `tall` at an inset
    float line_tall
    int32_t place  # among its line's glyphs, of the one that it was sliced from


cdef struct Sizing:
    float growth  # of the logarithm of the letters' height, for each pixel along their line
    float rise  # from its tallest letters to the capitals, if all of them are low ones; otherwise 1


cdef struct Lettering:
    const Levels* levels
    int level
    bint light
    Axes axes
    Stroke* strokes
    Glyph* glyphs  # from left to right
    int count
    int bodies  # components of a letter's size, from which the typo lines were fitted
    Sizing sizing
    float usual_width  # medians, over the tall letters' height
    float usual_gap
    float start  # the u between which the ground is its own
    float end
    float last_stain  # after the last glyph
    float lent_height  # of the capitals of a line nearby, or 0


cdef inline Point centroid_of(const Component* part) noexcept nogil:
    return Point(<float> part.twice_x / (2 * part.area), <float> part.twice_y / (2 * part.area))


cdef inline float v_of(const Axes* axes, float x, float y) noexcept nogil:
    return (y - axes.y) * axes.along_x - (x - axes.x) * axes.along_y


cdef inline float u_of(const Axes* axes, float x, float y) noexcept nogil:
    return (x - axes.x) * axes.along_x + (y - axes.y) * axes.along_y + axes.lean * v_of(axes, x, y)


cdef inline float u_step(const Axes* axes) noexcept nogil:
    """From one pixel of a stroke to the next."""
    return axes.along_x - axes.lean * axes.along_y


cdef inline Point point_at(const Axes* axes, float u, float v) noexcept nogil:
    u -= axes.lean * v
    return Point(axes.x + u * axes.along_x - v * axes.along_y, axes.y + u * axes.along_y + v * axes.along_x)


cdef inline Knot knot_at(const Lettering* line, float u, float v, float height) noexcept nogil:
    """The frame of this height about a point, in pixels of the photograph."""
    cdef float scale = 1 << line.level
    cdef Point middle = point_at(&line.axes, u, v)
    return Knot(scale * middle.x, scale * middle.y,
                -scale * height * (line.axes.along_y + line.axes.lean * line.axes.along_x),
                scale * height * u_step(&line.axes))


cdef inline float size_at(const Lettering* line, float u) noexcept nogil:
    """Of its letters, against their size at its origin."""
    return expf(line.sizing.growth * u) if line.sizing.growth else 1


cdef inline bint is_obstacle(const Glyph* glyph) noexcept nogil:
    return glyph.first == glyph.stop


cdef inline bint has_insets(const Lettering* line) noexcept nogil:
    cdef int k
    for k in range(line.count):
        if line.glyphs[k].inset:
            return True
    return False


cdef inline float middle_of(const Glyph* glyph) noexcept nogil:
    return (glyph.left + glyph.right) / 2


cdef inline bint holds(const Glyph* glyph, float u) noexcept nogil:
    """Whether a pixel of its strokes lies between its cuts."""
    return (u >= glyph.left or not glyph.cut_before) and (u < glyph.right or not glyph.cut_after)


cdef inline bint is_apostrophe(const Glyph* part, const Glyph* rest) noexcept nogil:
    """An upright tick that hangs from the tall letters' line, off the middle of the rest."""
    cdef float lowest_top = 0.85, lowest_bottom = 0.5, shortest = 0.22  # in their height
    cdef float top = (part.base - part.top) / part.tall, bottom = (part.base - part.bottom) / part.tall
    cdef bint upright = part.right - part.left <= part.bottom - part.top
    cdef bint aside = 4 * abs(part.centroid - middle_of(rest)) > rest.right - rest.left
    return top > lowest_top and lowest_bottom < bottom < top - shortest and upright and aside


cdef inline void join(Glyph* glyph, const Glyph* following) noexcept nogil:
    glyph.apostrophe |= following.apostrophe
    if not following.cut_before:
        glyph.apostrophe |= is_apostrophe(glyph, following) or is_apostrophe(following, glyph)
    cdef float area = glyph.area + following.area
    glyph.centroid = (glyph.centroid * glyph.area + following.centroid * following.area) / (area + <float> 1e-6)
    glyph.inner_gap = max(glyph.inner_gap, following.left - glyph.right)
    glyph.right = following.right if following.cut_after else max(glyph.right, following.right)
    glyph.top, glyph.bottom = min(glyph.top, following.top), max(glyph.bottom, following.bottom)
    glyph.area, glyph.cut_after, glyph.stop = area, following.cut_after, following.stop
    if not following.cut_before:
        glyph.parts += following.parts
        glyph.joins += 1


cdef inline float median(float* values, int count) noexcept nogil:
    """Of a few values, which it sorts. The lower of two middle ones."""
    cdef int k, n
    cdef float value
    for k in range(1, count):
        value, n = values[k], k
        while n and values[n - 1] > value:
            values[n] = values[n - 1]
            n -= 1
        values[n] = value
    return values[(count - 1) // 2] if count > 0 else 0
