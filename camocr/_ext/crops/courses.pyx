"""The tracks from which the attempts at a crop start."""

from libc.math cimport atan2f, copysignf, cosf, fabsf, sinf

from camocr._ext.base.common cimport clamp, release, take
from camocr._ext.ink.blobs cimport Harvest, harvest_all, new_harvest
from camocr._ext.lines.linking cimport Chains, Seed, link_blobs
from camocr._ext.lines.strip cimport Knot, dump_track, frame_at, turn_over

from camocr._ext.lines import shapes


cdef enum:
    ARC_KNOTS = 9
    COLUMNS_A_KNOT = 48


cdef int lay_straight(Arena* arena, Axis axis, float fill, Track* track) except -1 nogil:
    """Its capitals `fill` this share of the axis's thickness."""
    cdef float cap = max(fill * axis.thickness, <float> 3), x = cosf(axis.angle), y = sinf(axis.angle)
    cdef float half = max(axis.length - cap / 2, <float> 0.3 * cap) / 2
    track.knots, track.count = <Knot*> take(arena, 2 * sizeof(Knot)), 2
    track.knots[0] = Knot(axis.x - half * x, axis.y - half * y, -cap * y, cap * x)
    track.knots[1] = Knot(axis.x + half * x, axis.y + half * y, -cap * y, cap * x)
    return 0


cdef int lay_arc(Arena* arena, float width, float height, float rise, Track* track) except -1 nogil:
    """Across a crop, climbing `rise` of its height in the middle, or sagging if that is negative."""
    cdef float sag = fabsf(rise) * height, cap = min(<float> 0.8 * (height - sag), width / 3)
    cdef float half = (width - cap) / 2, radius = copysignf((half * half + sag * sag) / (2 * sag), rise), angle
    cdef int k
    track.knots, track.count = <Knot*> take(arena, ARC_KNOTS * sizeof(Knot)), ARC_KNOTS
    for k in range(ARC_KNOTS):
        angle = (2 * k / <float> (ARC_KNOTS - 1) - 1) * copysignf(2 * atan2f(sag, half), rise)
        track.knots[k] = Knot(width / 2 + radius * sinf(angle),
                              (1 - rise) * height / 2 + radius * (1 - cosf(angle)), -cap * sinf(angle),
                              cap * cosf(angle))
    return 0


cdef int lay_chain(Arena* arena, const Tuning* tuning, Mlp text_filter, const Levels* levels,
                   Track* track) except -1 nogil:
    """Along the strongest chain of components. Its size counts too, since a caption has more letters than its line.

    Returns whether there is one.
    """
    cdef Harvest harvest = new_harvest(arena, tuning)
    cdef Chains chains
    cdef const Seed* best = NULL
    cdef float strength = 0, own, down = 0
    cdef int k
    harvest_all(levels, None, text_filter, 0, 2 * levels.depth, &harvest)
    link_blobs(tuning, arena, harvest.blobs, harvest.count, &chains, None)
    for k in range(chains.count):
        own = chains.seeds[k].strength * chains.seeds[k].height
        if own > strength:
            best, strength = &chains.seeds[k], own
    if best == NULL:
        return False
    track.knots, track.count, track.inverted = chains.knots + best.first, best.count, best.layer & 1
    for k in range(track.count):
        down += track.knots[k].dy
    if down < 0:
        turn_over(track)
    return True


cdef void stand_up(Track* track) noexcept nogil:
    """Take the bend and the lean out of a track. Alone, a 7 or an A looks slanted."""
    cdef Knot middle = track.knots[track.count // 2]
    cdef int k
    for k in range(track.count):
        track.knots[k].y, track.knots[k].dx, track.knots[k].dy = middle.y, 0, middle.dy


cdef void resize(Track* track, float height, float pitch) noexcept nogil:
    cdef int k
    for k in range(track.count):
        track.knots[k].dx, track.knots[k].dy = height * track.knots[k].dx, height * track.knots[k].dy
    track.pitch = clamp(track.pitch * pitch / height, 0.06, 19)


cdef void stand_stems(Track* track) noexcept nogil:
    """Keep its course and its thickness, with upright stems, as a sign has that is seen from the side."""
    cdef Knot* knot
    cdef int k
    for k in range(track.count):
        knot = &track.knots[k]
        knot.dx, knot.dy = 0, (knot.dx * knot.dx + knot.dy * knot.dy) / knot.dy


cdef int lay_part(Arena* arena, const Strip* strip, float left, float right, Track* track) except -1 nogil:
    """Between two columns of a strip."""
    cdef int k, spans = <int> ((right - left) / COLUMNS_A_KNOT) + 1
    track.knots, track.count = <Knot*> take(arena, (spans + 1) * sizeof(Knot)), spans + 1
    for k in range(spans + 1):
        track.knots[k] = frame_at(strip, left + k * (right - left) / spans)
    return 0


def straight_track(axis, float fill):
    """Along (x, y, angle, length, thickness), with capitals that `fill` this share of the thickness."""
    cdef Arena arena = Arena(NULL)
    cdef Track track = Track(NULL, 0, shapes.USUAL_PITCH, False)
    x, y, angle, length, thickness = axis
    try:
        lay_straight(&arena, Axis(x, y, angle, length, thickness), fill, &track)
        return dump_track(&track)
    finally:
        release(&arena, NULL)


def arched_track(float width, float height, float rise):
    """An arc across a crop that climbs `rise` of its height in the middle, or sags if that is negative."""
    cdef Arena arena = Arena(NULL)
    cdef Track track = Track(NULL, 0, shapes.USUAL_PITCH, False)
    if not (width > 0 and height > 0 and 0 < abs(rise) < 1):
        raise ValueError("an arc rises or sags by a share of its crop's height")
    try:
        lay_arc(&arena, width, height, rise, &track)
        return dump_track(&track)
    finally:
        release(&arena, NULL)
