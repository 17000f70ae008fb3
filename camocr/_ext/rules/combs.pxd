from camocr._ext.base.common cimport Arena


# Where two cells of a comb meet, or two boxes of a row.
cdef struct Joint:
    float x
    float y
    float pitch


cdef struct Joints:
    Arena* arena
    Joint* joints
    Py_ssize_t count
    Py_ssize_t room


cdef int add_joint(Joints* joints, Joint joint) except -1 nogil
