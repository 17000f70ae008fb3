"""Follows a line from a rough start to both its ends, and reads it the right way up."""

from libc.math cimport INFINITY, fabsf, logf
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, exponential, length, release, take, with_room
from camocr._ext.base.smoothing cimport smooth
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.cover cimport Cover, cover_at
from camocr._ext.lines.scouting cimport Survey, refine
from camocr._ext.lines.strip cimport Knot, Track, load_track, turn_over
from camocr._ext.read.recognition cimport Bearing, Networks, Transcript, adopt, transcribe, transcribe_between
from camocr._ext.read.retries cimport retry_bearing


cdef enum:
    TAIL = 5  # knots that are looked at again with each new stretch


cdef inline bint are_claimed(const Cover* cover, Ends ends) noexcept nogil:
    return cover_at(cover, ends.last.x, ends.last.y) and cover_at(cover, ends.earlier.x, ends.earlier.y)


cdef bint still_hold(const Claims* claims) noexcept nogil:
    """Whether a track would be followed just so again. Claims only ever grow."""
    cdef int k
    for k in range(min(claims.count, <int> MOST_ASKED)):
        if are_claimed(claims.cover, claims.asked[k]):
            return False
    return claims.count <= MOST_ASKED


cdef bint finished(const Levels* levels, Claims* claimed, const Track* track) noexcept nogil:
    """The track's end is leaving the photograph, well inside text that is already read, or back at its start."""
    cdef Knot end = track.knots[track.count - 1], earlier = track.knots[max(track.count - TAIL, 0)]
    if not (0 <= end.x + end.dy < levels.planes[0].width and 0 <= end.y - end.dx < levels.planes[0].height):
        return True
    if claimed != NULL:
        if are_claimed(claimed.cover, Ends(end, earlier)):
            return True
        claimed.asked[min(claimed.count, MOST_ASKED - 1)] = Ends(end, earlier)
        claimed.count += 1
    return track.count > 24 and length(end.x - track.knots[0].x, end.y - track.knots[0].y) < 4 * length(end.dx, end.dy)


cdef int grow(Arena* arena, Networks networks, const Levels* levels, Claims* claimed, float least_odds,
              Track* track, float* error) except -1 nogil:
    """Extend the track's end in ever longer stretches, and raise `error` to the worst that one was off."""
    cdef Py_ssize_t room = 0, kept, limit = (levels.planes[0].width + levels.planes[0].height) // 2
    cdef Track tail
    cdef Survey survey
    cdef float stretch = networks.tuning.short_stretch
    while track.count < limit and not finished(levels, claimed, track):
        kept = max(track.count - TAIL, 0)
        tail = Track(track.knots + kept, track.count - kept, track.pitch, track.inverted)
        refine(&networks.tuning, arena, networks.scout, levels, &tail, 2, stretch, &survey)
        if (kept + tail.count <= track.count
                or not promising(&networks.tuning, &tail, &survey, max(least_odds - 1, <float> 0))):
            break
        track.knots = <Knot*> with_room(arena, track.knots, kept, kept + tail.count, &room, sizeof(Knot))
        memcpy(track.knots + kept, tail.knots, tail.count * sizeof(Knot))
        track.count, error[0], stretch = kept + tail.count, max(error[0], survey.error), networks.tuning.long_stretch
        if not survey.open_end:
            break
    return 0


cdef int look(Arena* arena, Networks networks, const Levels* levels, float margin, Track* track,
              Survey* survey, float least_odds=-INFINITY) except -1 nogil:
    refine(&networks.tuning, arena, networks.scout, levels, track, margin, margin, survey, least_odds)
    if survey.inverted > 0:
        track.inverted = not track.inverted
    return 0


cdef inline bint promising(const Tuning* tuning, const Track* track, const Survey* survey,
                           float least_odds) noexcept nogil:
    cdef Knot middle = track.knots[track.count // 2]
    return survey.text >= least_odds and length(middle.dx, middle.dy) >= tuning.smallest_height


cdef int even_heights(const Tuning* tuning, Arena* arena, Track* track) except -1 nogil:
    """Keep the baseline and smooth the height. A stretch of small letters can pass for smaller capitals."""
    cdef float* heights = <float*> take(arena, track.count * sizeof(float))
    cdef float* weights = <float*> take(arena, track.count * sizeof(float))
    cdef float* even = <float*> take(arena, track.count * sizeof(float))
    cdef float ratio
    cdef int k
    cdef Knot own
    for k in range(track.count):
        heights[k], weights[k] = logf(length(track.knots[k].dx, track.knots[k].dy) + <float> 1e-3), 1
    for _ in range(2):
        smooth(arena, heights, weights, track.count, tuning.height_level, tuning.height_stiffness, even)
        for k in range(track.count):
            weights[k] = 1 if heights[k] > even[k] - 0.02 else tuning.low_weight
    for k in range(track.count):
        own, ratio = track.knots[k], exponential(max(even[k] - heights[k], <float> -0.1))
        track.knots[k] = Knot(own.x + own.dx * (1 - ratio) / 2, own.y + own.dy * (1 - ratio) / 2, own.dx * ratio,
                              own.dy * ratio)
    return 0


cdef int follow(Arena* arena, Networks networks, const Levels* levels, Claims* claimed, float least_odds,
                float most_error, Track* track, Survey* survey) except -1 nogil:
    """Align and extend a track. Returns False as soon as the scout's odds of text fall below `least_odds`.

    If a stretch was further off than `most_error`, the whole gets a last look.
    """
    cdef float glimpsed = -INFINITY if claimed == NULL else least_odds
    look(arena, networks, levels, networks.tuning.glance, track, survey, glimpsed)
    if not promising(&networks.tuning, track, survey, least_odds):
        return False
    if survey.error > networks.tuning.settled_error or (track.count < 2 * TAIL and not finished(levels, NULL, track)):
        look(arena, networks, levels, networks.tuning.short_stretch, track, survey)
    if not promising(&networks.tuning, track, survey, least_odds):
        return False
    cdef float error = survey.error
    if survey.open_end:
        grow(arena, networks, levels, claimed, least_odds, track, &error)
    if survey.open_start:
        turn_over(track)
        grow(arena, networks, levels, claimed, least_odds, track, &error)
        turn_over(track)
    cdef float pitch = track.pitch
    if error > most_error:
        look(arena, networks, levels, networks.tuning.glance, track, survey)
        if claimed != NULL:  # a crop's other attempts try other pitches; here two estimates are better than one
            track.pitch += <float> 0.5 * (pitch - track.pitch)
    if track.count > 2 * TAIL:
        even_heights(&networks.tuning, arena, track)
    return promising(&networks.tuning, track, survey, least_odds)


cdef int read_either_way(Networks networks, const Levels* levels, Track* track, const Survey* survey, float upright,
                         bint on_trial, Transcript* line) except -1 nogil:
    """`upright` is the log odds, before looking, that the track is the right way up."""
    cdef Bearing bearing = Bearing(-survey.flipped / 2, upright, fabsf(survey.inverted), False)
    if bearing.upright + bearing.expected < 0:
        turn_over(track)
        bearing.upright, bearing.expected = -bearing.upright, -bearing.expected
    transcribe_between(networks, levels, track, NULL, on_trial, line)
    line.odds, line.bearing = survey.text, bearing
    return retry_bearing(networks, line)


def read_track(Networks networks not None, Pyramid pyramid not None, source, float upright=3, bint align=True,
               float least_odds=-INFINITY):
    """The Reading of the line near a Track. Without `align` it is read as given.

    It is empty, without even a track, if the scout's odds of text are below `least_odds`.
    """
    cdef Arena arena = Arena(NULL)
    cdef Track track
    cdef Survey survey
    cdef Transcript line
    memset(&line, 0, sizeof(line))
    try:
        load_track(&arena, source, &track)
        with nogil:
            if not align:
                transcribe(networks, &pyramid.levels, &track, &line)
            elif (follow(&arena, networks, &pyramid.levels, NULL, least_odds, networks.tuning.settled_error, &track,
                         &survey) or least_odds == -INFINITY):
                read_either_way(networks, &pyramid.levels, &track, &survey, upright, False, &line)
        return adopt(&line, pyramid)
    finally:
        release(&line.arena, NULL)
        release(&arena, NULL)
