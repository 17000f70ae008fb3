from camocr._ext.base.common cimport Arena
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.cover cimport Cover
from camocr._ext.lines.scouting cimport Survey
from camocr._ext.lines.strip cimport Track
from camocr._ext.read.recognition cimport Networks, Transcript


cdef int follow(Arena* arena, Networks networks, const Levels* levels, const Cover* claimed, float least_odds,
                Track* track, Survey* survey) except -1 nogil
cdef int read_either_way(Networks networks, const Levels* levels, Track* track, const Survey* survey, float upright,
                         Transcript* line) except -1 nogil
