from libc.stdint cimport int32_t, uint8_t

from camocr._ext.rules.sheet cimport Sheet


cdef enum:
    MOST_OVERPRINTS = 96  # that are looked at


cdef struct Overprints:
    int32_t components[MOST_OVERPRINTS]
    float cores[MOST_OVERPRINTS]  # the depth from which ink is the print's
    int count


cdef void find_overprints(const Sheet* sheet, Overprints* out) noexcept nogil
cdef void paint_overprint(const Sheet* sheet, int32_t component, float core, uint8_t* grey) noexcept nogil
