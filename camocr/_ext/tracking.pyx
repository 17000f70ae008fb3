"""Follows a line from a rough start to both its ends, and reads it the right way up."""

from libc.math cimport fabsf
from libc.string cimport memcpy

from camocr._ext.common cimport Arena, knob, length, release, with_room
from camocr._ext.cover cimport Cover, cover_at
from camocr._ext.pyramid cimport Levels, Pyramid
from camocr._ext.recognition cimport Networks, Transcript, adopt, transcribe
from camocr._ext.scouting cimport Survey, refine
from camocr._ext.strip cimport Knot, Track, load_track, turn_over


cdef enum:
    TAIL = 5  # knots that are looked at again with each new stretch

# In the scout's columns, of which a character takes about nine.
cdef float GLANCE = 20
cdef float STRETCH = 80
cdef float SETTLED = 0.13  # a track that was no further off than this needs no second look
cdef float CLEAR_VERDICT = 6  # log odds beyond which the other way up is not read


cdef bint finished(const Levels* levels, const Cover* claimed, const Track* track) noexcept nogil:
    """The track's end has left the photograph, met text that is already read, or come round to its own start."""
    cdef Knot end = track.knots[track.count - 1]
    if not (0 <= end.x < levels.planes[0].width and 0 <= end.y < levels.planes[0].height):
        return True
    if claimed != NULL and cover_at(claimed, end.x, end.y):
        return True
    return track.count > 24 and length(end.x - track.knots[0].x, end.y - track.knots[0].y) < 4 * length(end.dx, end.dy)


cdef int grow(Arena* arena, Networks networks, const Levels* levels, const Cover* claimed, Track* track) except -1 nogil:
    cdef Py_ssize_t room = 0, kept, limit = (levels.planes[0].width + levels.planes[0].height) // 2
    cdef Track tail
    cdef Survey survey
    while track.count < limit and not finished(levels, claimed, track):
        kept = max(track.count - TAIL, 0)
        tail = Track(track.knots + kept, track.count - kept, track.pitch, track.inverted)
        refine(arena, networks.scout, levels, &tail, 2, STRETCH, &survey)
        if survey.best < 0.5 or survey.inverted > 0 or kept + tail.count <= track.count:
            break
        track.knots = <Knot*> with_room(arena, track.knots, kept, kept + tail.count, &room, sizeof(Knot))
        memcpy(track.knots + kept, tail.knots, tail.count * sizeof(Knot))
        track.count = kept + tail.count
        if not survey.open_end:
            break
    return 0


cdef int look(Arena* arena, Networks networks, const Levels* levels, float margin, Track* track,
              Survey* survey) except -1 nogil:
    refine(arena, networks.scout, levels, track, margin, margin, survey)
    if survey.inverted > 0:
        track.inverted = not track.inverted
    return 0


cdef int follow(Arena* arena, Networks networks, const Levels* levels, const Cover* claimed, float least_text,
                Track* track, Survey* survey) except -1 nogil:
    """Align and extend a track. Returns whether any window's probability of text stayed above `least_text`."""
    look(arena, networks, levels, GLANCE, track, survey)
    if survey.best >= least_text and survey.error > 2 * SETTLED:
        look(arena, networks, levels, GLANCE, track, survey)
    if survey.best < least_text:
        return False
    cdef int count = track.count
    if survey.open_end:
        grow(arena, networks, levels, claimed, track)
    if survey.open_start:
        turn_over(track)
        grow(arena, networks, levels, claimed, track)
        turn_over(track)
    if track.count != count or survey.error > knob("SETTLED", SETTLED):
        look(arena, networks, levels, GLANCE / 2, track, survey)
    return survey.best >= least_text


cdef int challenge(Networks networks, const Levels* levels, const Track* track, float handicap,
                   Transcript* line) except -1 nogil:
    """Read along another track, and keep that reading if it wins. Returns whether it did."""
    cdef Transcript rival
    rival.arena = Arena(NULL)
    try:
        transcribe(networks, levels, track, &rival)
        if rival.score - rival.junk / 2 - handicap <= line.score - line.junk / 2:
            return False
        line[0], rival = rival, line[0]
        return True
    finally:
        release(&rival.arena, NULL)


cdef int read_either_way(Networks networks, const Levels* levels, Track* track, const Survey* survey, float upright,
                         Transcript* line) except -1 nogil:
    """`upright` is the log odds, before looking, that the track is the right way up."""
    cdef float verdict = upright - survey.flipped * knob("FLIPW", 0.5)
    if verdict < 0:
        turn_over(track)
    transcribe(networks, levels, track, line)
    if fabsf(verdict) < CLEAR_VERDICT and line.score < 0.8 * line.count + (verdict * upright < 0) * line.count:
        turn_over(track)
        if not challenge(networks, levels, track, fabsf(verdict) * knob("HAND", 0.4), line):
            turn_over(track)
    if fabsf(survey.inverted) < CLEAR_VERDICT and line.score < 0.5 * line.count + 0.5:
        track.inverted = not track.inverted
        challenge(networks, levels, track, 0.2, line)
    return 0


def read_track(Networks networks not None, Pyramid pyramid not None, source, float upright=3, bint align=True):
    """The Reading of the line near a track, which is (knots, pitch, inverted). Without `align` it is read as given."""
    cdef Arena arena = Arena(NULL)
    cdef Track track
    cdef Survey survey
    cdef Transcript line
    line.arena = Arena(NULL)
    try:
        load_track(&arena, source, &track)
        with nogil:
            if align:
                follow(&arena, networks, &pyramid.levels, NULL, 0, &track, &survey)
                read_either_way(networks, &pyramid.levels, &track, &survey, upright, &line)
            else:
                transcribe(networks, &pyramid.levels, &track, &line)
        return adopt(&line, pyramid)
    finally:
        release(&line.arena, NULL)
        release(&arena, NULL)
