from camocr._ext.base.common cimport Arena

# Does item `k` of some work. `scratch` is its thread's own, and `own` is there for it to keep something from item to
# item; that is NULL at first.
ctypedef int (*Task)(void* work, Py_ssize_t k, Arena* scratch, void** own) except -1 nogil


cdef int share_out(object crew, Task task, void* work, Py_ssize_t count) except -1 nogil
