from camocr._ext.read.recognition cimport Networks


cdef enum:
    CLASSES = 24


cdef int class_of(Networks networks, int label) noexcept nogil
