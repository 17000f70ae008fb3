from camocr._ext.decoding cimport Language, Letter


cdef void settle_case(Language language, Letter* letters, const float* tops, int count) noexcept nogil
