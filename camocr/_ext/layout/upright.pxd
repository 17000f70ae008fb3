from camocr._ext.cut.masks cimport Char


cdef struct Vector:
    double x
    double y


# Of some characters: the ends of their middle line, and from cap line to baseline.
cdef struct Course:
    Vector start
    Vector end
    Vector down
    Py_ssize_t first
    Py_ssize_t stop
    bint opens_run
    bint after_gutter
    bint slanting  # as the labels under a chart's axis are


# Undoes the page's turn. Perspective also fans out the runs and their stems, and each fan is closed.
cdef struct Unwarping:
    Vector centre
    Vector along
    double slope
    double fan
    double lean
    double splay


# The weighted sums for a straight line.
cdef struct Trend:
    double total
    double x
    double y
    double xx
    double xy


cdef class UprightWords:
    cdef object records
    cdef const Char* chars
    cdef Course* words  # whose ends are those on the upright page
    cdef Py_ssize_t count
    cdef Unwarping page

    cdef Vector photographed(self, double x, double y) noexcept nogil
    cdef void stand_by(self, Unwarping page) noexcept nogil
    cdef object stretch(self, Py_ssize_t first, Py_ssize_t stop, bint apart)


cdef void add(Trend* sums, double x, double y, double weight) noexcept nogil
cdef Vector solve(Trend sums, double ridge) noexcept nogil
