"""What a line of glyphs claims: its components on its own layer, and its ground on all the later ones."""

from libc.math cimport INFINITY

from camocr._ext.base.common cimport with_room
from camocr._ext.glyphs.gathering cimport MARKED, TAKEN, TRIED, Member, mark_inside
from camocr._ext.glyphs.lettering cimport Glyph, Point, centroid_of, is_obstacle, knot_at, u_of, v_of
from camocr._ext.ink.erasing cimport Band


cdef enum:
    GLYPHS_A_BAND = 8

cdef float LOWEST_OWN = -0.15  # heights above the baseline; a lower mark may be the next line's accent
cdef float HALO = 0.05  # heights, and a pixel more, round the ink that a line explains


cdef void mark_members(InkLayer* layer, const Gathering* gathered, const Lettering* line, bint taken) noexcept nogil:
    """Those that lie between the line's ends, and whatever its obstacles are made of."""
    cdef const Glyph* near = line.glyphs
    cdef const Glyph* last = &line.glyphs[line.count - 1]
    cdef const Member* member
    cdef Point centre
    cdef float u, rise
    cdef int k, state
    for k in range(gathered.count):
        member = &gathered.members[k]
        centre = centroid_of(&layer.found.components[member.component])
        u = u_of(&line.axes, centre.x, centre.y)
        while near < last and near.right < u:
            near += 1
        while near > line.glyphs and near.left > u:
            near -= 1
        rise = (near.base - v_of(&line.axes, centre.x, centre.y)) / near.tall
        if line.glyphs.left <= u <= last.right:
            state = TAKEN if member.body or LOWEST_OWN < rise < 1 else MARKED
            layer.states[member.component] = state if taken else TRIED
    for k in range(line.count):
        if is_obstacle(&line.glyphs[k]):
            mark_inside(layer, &line.axes, &line.glyphs[k], TAKEN if taken else TRIED)


cdef int explain_ground(Arena* arena, const Lettering* line, Explained* ground) except -1 nogil:
    """Add a band for each few glyphs, from the top of the highest to the bottom of the lowest."""
    cdef float top, bottom, left, right, halo, middle, height
    cdef int first = 0, stop, k
    ground.bands = <Band*> with_room(arena, ground.bands, ground.count, ground.count + line.count, &ground.room,
                                     sizeof(Band))
    while first < line.count:
        stop, top, bottom = min(first + GLYPHS_A_BAND, line.count), INFINITY, -INFINITY
        for k in range(first, stop):
            top, bottom = min(top, line.glyphs[k].top), max(bottom, line.glyphs[k].bottom)
        halo = HALO * line.glyphs[first].tall + 1
        left, middle, height = line.glyphs[first].left - halo, (top + bottom) / 2, bottom - top + 2 * halo
        right = line.glyphs[stop].left if stop < line.count else line.glyphs[stop - 1].right + halo
        ground.bands[ground.count] = Band(knot_at(line, left, middle, height), knot_at(line, right, middle, height))
        ground.count, first = ground.count + 1, stop
    return 0
