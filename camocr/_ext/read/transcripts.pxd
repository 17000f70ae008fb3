# The lines that a sweep has read and not yet handed over.

from camocr._ext.base.common cimport Arena, release, with_room
from camocr._ext.read.recognition cimport Transcript


cdef struct Transcripts:
    Arena arena
    Transcript* lines
    Py_ssize_t count
    Py_ssize_t room


cdef inline Transcript* new_line(Transcripts* out) except NULL nogil:
    out.lines = <Transcript*> with_room(&out.arena, out.lines, out.count, out.count + 1, &out.room, sizeof(Transcript))
    out.lines[out.count].arena = Arena(NULL)
    out.count += 1
    return &out.lines[out.count - 1]


cdef inline void drop_lines(Transcripts* out, Py_ssize_t kept) noexcept nogil:
    while out.count > kept:
        out.count -= 1
        release(&out.lines[out.count].arena, NULL)
