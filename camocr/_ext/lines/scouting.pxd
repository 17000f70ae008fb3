from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.strip cimport Track


# What the scout saw along a track.
cdef struct Survey:
    float text  # the windows' mean log odds of text
    float best  # their highest probability of it
    float flipped  # log odds that the track is upside down
    float inverted  # log odds that its polarity is wrong
    float error  # how far the track was off, roughly in capital heights
    bint open_start  # the text goes on to the end of what was seen
    bint open_end


cdef int refine(const Tuning* tuning, Arena* arena, Mlp scout, const Levels* levels, Track* track, float before,
                float after, Survey* survey, float least_odds=*) except -1 nogil
