from camocr._ext.common cimport Arena
from camocr._ext.cover cimport Cover
from camocr._ext.pyramid cimport Levels
from camocr._ext.recognition cimport Networks, Transcript
from camocr._ext.scouting cimport Survey
from camocr._ext.strip cimport Track


cdef int follow(Arena* arena, Networks networks, const Levels* levels, const Cover* claimed, float least_odds,
                Track* track, Survey* survey) except -1 nogil
cdef int read_either_way(Networks networks, const Levels* levels, Track* track, const Survey* survey, float upright,
                         Transcript* line) except -1 nogil
