from libc.stdint cimport int32_t, uint8_t

from camocr._ext.cut.profiles cimport View


# Columns and rows laid over the ink at any angle. Column c, row r is at (x + c ux - r uy, y + c uy + r ux).
cdef struct Lattice:
    View ink
    float x
    float y
    float ux
    float uy
    int columns
    int rows


cdef inline uint8_t inked(const Lattice* lattice, int column, int row) noexcept nogil:
    cdef float x = lattice.x + column * lattice.ux - row * lattice.uy
    cdef float y = lattice.y + column * lattice.uy + row * lattice.ux
    if not (0 <= x < lattice.ink.width and 0 <= y < lattice.ink.height):
        return 0
    return lattice.ink.data[<Py_ssize_t> x * lattice.ink.x_step + <Py_ssize_t> y * lattice.ink.y_step]


cdef Lattice upright_lattice(View ink) noexcept nogil
cdef int trace(const Lattice* lattice, int start, int reach, int crossing, bint upwards, int32_t* path) noexcept nogil
