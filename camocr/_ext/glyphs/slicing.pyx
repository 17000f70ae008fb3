"""Slices a glyph that may be several characters where its ink is thinnest, and joins slices into candidates.

The limits here decide what the glyph network is shown, so they belong to its model and are not tunables.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena, Plane, clamp, release, take
from camocr._ext.glyphs.lettering cimport Stroke, is_obstacle, join, u_of, u_step, v_of

# In heights of the tall letters.
cdef float NARROWEST_PAIR = 0.36, FLATTEST_PAIR = 0.3
cdef float FINEST = 0.04  # column of the profile, which is never less than a pixel
cdef float THINNEST = 0.13  # slice
cdef float THICKEST_LINK = 0.8
cdef float WIDEST = 1.6  # character
cdef float WIDEST_BREAK = 0.3  # inside one

cdef float SPAN_WEIGHT = 0.2  # of a column's extent, so that one link is cut sooner than the two sides of a ring


# One column of the glyph's ink, along its lean.
cdef struct Column:
    float darkness
    float area
    float top
    float bottom
    float cost  # of cutting here


cdef inline float column_width(const Glyph* glyph) noexcept nogil:
    return max(FINEST * glyph.tall, <float> 1)


cdef int most_slices(const Glyph* glyph) noexcept nogil:
    return <int> ((glyph.right - glyph.left) / column_width(glyph)) + 2


cdef void fill_profile(const Lettering* line, const Glyph* glyph, Column* columns, int count) noexcept nogil:
    cdef const Plane* plane = &line.levels.planes[line.level]
    cdef float density = count / (glyph.right - glyph.left), depth = 1 / (glyph.ground - glyph.ink), half = 0.5, u, v
    cdef uint8_t flip = 255 * line.light
    cdef Stroke stroke
    cdef Column* column
    cdef int32_t k, x
    for k in range(count):
        columns[k] = Column(0, 0, INFINITY, -INFINITY, 0)
    for k in range(glyph.first, glyph.stop):
        stroke = line.strokes[k]
        u = u_of(&line.axes, stroke.start + half, stroke.y + half) - glyph.left
        v = v_of(&line.axes, stroke.start + half, stroke.y + half)
        for x in range(stroke.start, stroke.stop):
            column = &columns[<int> clamp(u * density, 0, count - 1)]
            column.darkness += (glyph.ground - (plane.data[stroke.y * plane.width + x] ^ flip)) * depth
            column.area, column.top, column.bottom = column.area + 1, min(column.top, v), max(column.bottom, v)
            u, v = u + u_step(&line.axes), v - line.axes.along_y
    for k in range(count):
        columns[k].darkness *= density
        columns[k].cost = columns[k].darkness + SPAN_WEIGHT * max(columns[k].bottom - columns[k].top, <float> 0)


cdef bint is_thinnest(const Column* columns, int k, int reach) noexcept nogil:
    cdef int n
    for n in range(k - reach, k + reach + 1):
        if columns[n].cost < columns[k].cost:
            return False
    return True


cdef Glyph slice_of(const Glyph* glyph, const Column* columns, int first, int stop, float width) noexcept nogil:
    cdef Glyph part = glyph[0]
    cdef int k
    part.left, part.right = glyph.left + first * width, glyph.left + stop * width
    part.top, part.bottom, part.area, part.centroid = INFINITY, -INFINITY, 0, 0
    for k in range(first, stop):
        part.top = min(part.top, columns[k].top - <float> 0.5)
        part.bottom = max(part.bottom, columns[k].bottom + <float> 0.5)
        part.area, part.centroid = part.area + columns[k].area, part.centroid + columns[k].area * (k + <float> 0.5)
    part.centroid = glyph.left + width * part.centroid / max(part.area, <float> 1)
    part.stain *= first == 0
    return part


cdef int slice_glyph(Arena* arena, const Lettering* line, int place, Glyph* slices) except -1 nogil:
    """Write at least one and at most `most_slices` of one of the line's glyphs, and return how many."""
    cdef Glyph whole = line.glyphs[place]
    cdef const Glyph* glyph = &whole
    whole.place = place
    slices[0] = whole
    cdef bint flat = glyph.bottom - glyph.top < FLATTEST_PAIR * glyph.tall
    if glyph.right - glyph.left < NARROWEST_PAIR * glyph.tall or flat or is_obstacle(glyph):
        return 1
    cdef void* mark = arena.newest
    cdef int count = max(<int> ((glyph.right - glyph.left) / column_width(glyph) + <float> 0.5), 1)
    cdef float width = (glyph.right - glyph.left) / count, link = 0
    cdef int reach = max(<int> (THINNEST * glyph.tall / width + <float> 0.3), 1), first = 0, found = 0, k, cut
    cdef Column* columns = <Column*> take(arena, count * sizeof(Column))
    fill_profile(line, glyph, columns, count)
    for k in range(reach, count - reach):
        if k - first >= reach and columns[k].cost < THICKEST_LINK * glyph.tall and is_thinnest(columns, k, reach):
            cut = k + (columns[k + 1].cost < columns[k - 1].cost)
            slices[found] = slice_of(glyph, columns, first, cut, width)
            if slices[found].area:
                slices[found].cut_before, link = link, max(columns[k].darkness, <float> 0.01)
                slices[found].cut_after, first = link, cut
                found += 1
    slices[found] = slice_of(glyph, columns, first, count, width) if found else glyph[0]
    slices[found].cut_before = link
    release(arena, mark)
    if found and not slices[found].area:
        slices[found - 1].right, slices[found - 1].cut_after = glyph.right, 0
        return found
    return found + 1


cdef bint is_too_wide(const Glyph* glyph) noexcept nogil:
    return glyph.right - glyph.left > WIDEST * glyph.tall


cdef int list_joins(const Glyph* slices, int count, Glyph* joined) noexcept nogil:
    """The first slice alone, with the second, and so on while that may be one character. Returns how many."""
    cdef int k
    joined[0] = slices[0]
    for k in range(1, min(count, <int> MOST_JOINED)):
        joined[k] = joined[k - 1]
        join(&joined[k], &slices[k])
        if (is_too_wide(&joined[k]) or joined[k].inner_gap > WIDEST_BREAK * slices.tall
                or is_obstacle(slices) or is_obstacle(&slices[k])):
            return k
    return min(count, <int> MOST_JOINED)
