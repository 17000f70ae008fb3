from camocr._ext.layout.upright cimport UprightWords


cdef bint straighten(UprightWords upright, list lines) except -1
