from camocr._ext.base.common cimport Arena
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.linking cimport Seed
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.progress cimport Progress
from camocr._ext.read.recognition cimport Networks
from camocr._ext.read.transcripts cimport Transcripts


cdef int try_stack(Arena* scratch, Networks networks, const Levels* levels, Progress* page, const Seed* seed,
                   const Knot* knots, bint was_free, Transcripts* out) except -1 nogil
