from camocr._ext.read.recognition cimport Networks, Transcript


cdef bint is_script_in_doubt(Networks networks, const Transcript* line) noexcept nogil
