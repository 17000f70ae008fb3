from camocr._ext.read.decoding cimport Language, Letter


cdef void settle_case(Language language, Letter* letters, const float* tops, int count) noexcept nogil
