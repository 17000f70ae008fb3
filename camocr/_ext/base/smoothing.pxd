from camocr._ext.base.common cimport Arena


cdef int smooth(Arena* arena, const float* values, const float* weights, int count, float level, float stiffness,
                float* out) except -1 nogil
