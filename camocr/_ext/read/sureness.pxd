from camocr._ext.read.decoding cimport Site
from camocr._ext.read.recognition cimport Networks


cdef bint has_sure_shape(Networks networks, const Site* site) noexcept nogil
