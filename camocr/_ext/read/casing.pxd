from camocr._ext.read.decoding cimport Letter
from camocr._ext.read.language cimport Language


cdef void settle_case(Language language, Letter* letters, const float* tops, int count) noexcept nogil
