from camocr._ext.tables.sheet cimport Lines, Sheet


cdef struct Columns:
    double* edges  # from the left of the first to the right of the last
    bint* walled  # for each, whether it has a wall at its left
    int count
    bint ruled  # most of them have
    bint loose  # they are few and have none, so they may be the fields of a receipt or a form


cdef inline int column_at(const Columns* columns, double x) noexcept nogil:
    cdef int low = 0, high = columns.count, middle
    while high - low > 1:
        middle = (low + high) // 2
        if x < columns.edges[middle]:
            high = middle
        else:
            low = middle
    return low


cdef int find_columns(Sheet sheet, Lines lines, Columns* columns) except -1 nogil
cdef int put_in_columns(Sheet sheet, const Columns* columns, Lines lines) except -1 nogil
