from camocr._ext.read.recognition cimport Networks, Transcript


cdef bint is_script_in_doubt(Networks networks, const Transcript* line) noexcept nogil
cdef bint has_strange_words(Networks networks, const Transcript* line, float least) noexcept nogil
