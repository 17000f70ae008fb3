from camocr._ext.ink.blobs cimport Blob
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.read.progress cimport Progress
from camocr._ext.read.recognition cimport Networks
from camocr._ext.read.transcripts cimport Transcripts


cdef int glean_blobs(Networks networks, const Levels* levels, Progress* page, const Blob* blobs, Py_ssize_t count,
                     Transcripts* out) except -1 nogil
