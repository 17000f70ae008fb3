from camocr._ext.base.common cimport Arena
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.cover cimport Cover
from camocr._ext.lines.scouting cimport Survey
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    MOST_ASKED = 24


cdef struct Ends:
    Knot last
    Knot earlier


# Where text is already read, and the ends at which a track went on because none was.
cdef struct Claims:
    const Cover* cover
    int count  # more than MOST_ASKED if they are not all listed
    Ends asked[MOST_ASKED]


cdef bint still_hold(const Claims* claims) noexcept nogil
cdef int look(Arena* arena, Networks networks, const Levels* levels, float margin, Track* track,
              Survey* survey, float least_odds=*) except -1 nogil
cdef int follow(Arena* arena, Networks networks, const Levels* levels, Claims* claimed, float least_odds,
                float most_error, Track* track, Survey* survey) except -1 nogil
cdef int read_either_way(Networks networks, const Levels* levels, Track* track, const Survey* survey, float upright,
                         bint on_trial, Transcript* line) except -1 nogil
