"""Which attempts suit a crop, and where each starts."""

from libc.math cimport M_PI, copysignf, fabsf

from camocr._ext.base.tuning cimport Tuning
from camocr._ext.crops.band cimport lay_band
from camocr._ext.crops.courses cimport lay_arc, lay_chain, lay_part, lay_straight, resize, stand_stems, stand_up
from camocr._ext.crops.describing cimport MOST_ATTEMPTS
from camocr._ext.ink.edges cimport Axis
from camocr._ext.lines.strip cimport Knot, copy_track, turn_over

from camocr._ext.crops import attempts
from camocr._ext.lines import outputs

cdef float HALF_LETTER = outputs.READING_PITCH / 2
cdef float STEEPEST = 1  # radians, of a baseline whose stems are upright
cdef float FEW_LETTERS = 3  # heights of a crop
cdef Attempt[MOST_ATTEMPTS] ATTEMPTS


cdef int list_attempts() except -1:
    for k, attempt in enumerate(attempts.ATTEMPTS):
        ATTEMPTS[<int> k] = attempt._replace(start=attempts.STARTS.index(attempt.start))._asdict()
    return 0


list_attempts()


cdef const Attempt* attempt_of(int kind) noexcept nogil:
    return &ATTEMPTS[kind]


cdef bint suits(Crop crop, const Attempt* attempt, const Candidate* best) noexcept nogil:
    cdef Knot middle
    if attempt.start == STOOD_UP:
        middle = best.line.track.knots[0]
        return fabsf(middle.dx) < middle.dy and crop.width < FEW_LETTERS * crop.height
    if attempt.start == SLOPING:
        return fabsf(crop.axis.angle) < STEEPEST
    if attempt.start == ARC:
        return crop.height < crop.width
    if attempt.start >= COLOUR:
        return crop.colours.coloured
    return True


cdef int lay_afresh(Arena* arena, Crop crop, const Attempt* attempt, Track* track) except -1 nogil:
    """Returns whether there is such a start."""
    cdef const Tuning* tuning = &crop.networks.tuning
    cdef float width = crop.width, height = crop.height
    cdef Axis axis = crop.axis
    track.pitch, track.inverted = tuning.usual_pitch * attempt.pitch, False
    if attempt.start == CHAIN:
        return lay_chain(arena, tuning, crop.models.text_filter, &crop.pyramid.levels, track)
    if attempt == &ATTEMPTS[0] and width > tuning.long_crop * height:
        lay_band(arena, &crop.pyramid.levels, tuning.band_fill, track)
    elif attempt.start == ARC:
        lay_arc(arena, width, height, attempt.rise, track)
    elif attempt.start == LEVEL:
        lay_straight(arena, Axis(width / 2, height / 2, 0, width, height), attempt.height, track)
    else:
        if attempt.start == ACROSS:
            axis = Axis(axis.x, axis.y, axis.angle - copysignf(M_PI / 2, axis.angle), axis.thickness, axis.length)
        lay_straight(arena, axis, attempt.height, track)
        if attempt.start == SLOPING:
            stand_stems(track)
    return True


cdef int lay_start(Arena* arena, Crop crop, const Attempt* attempt, const Candidate* best, bint one_word,
                   Track* track) except -1 nogil:
    """Returns whether there is one. For `one_word`, it is the part of the best track that this takes up."""
    if attempt.start < BEST:
        return lay_afresh(arena, crop, attempt, track)
    if attempt.start >= COLOUR and best.merit < 0:
        return lay_afresh(arena, crop, &ATTEMPTS[0], track)
    copy_track(arena, &best.line.track, track)
    if one_word:
        lay_part(arena, &best.line.strip, best.line.letters[best.first].column - HALF_LETTER,
                 best.line.letters[best.stop - 1].column + HALF_LETTER, track)
    resize(track, attempt.height, attempt.pitch)
    track.inverted ^= attempt.start == INVERTED
    if attempt.start == TURNED_OVER:
        turn_over(track)
    elif attempt.start == STOOD_UP:
        stand_up(track)
    return True
