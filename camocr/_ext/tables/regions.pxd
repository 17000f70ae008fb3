from camocr._ext.tables.sheet cimport Lines, Phrases, Sheet


cdef struct Regions:
    Lines* at  # each has several lines with several phrases
    int count
    Phrases prose  # that is in none of them


cdef int find_regions(Sheet sheet, Lines lines, Regions* regions) except -1 nogil
