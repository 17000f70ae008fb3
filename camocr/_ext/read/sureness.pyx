"""Whether a site's shape is sure enough to build on, for glyphs and for lone letters of a strip."""

from camocr._ext.read.language cimport LATIN, Traits
from camocr._ext.read.recognition cimport shape_chance


cdef inline bint share_a_glyph(Py_UCS4 one, Py_UCS4 other) noexcept nogil:
    """In many faces."""
    return one in "o0" and other in "o0" or one in "Il" and other in "Il" or one in "πп" and other in "πп"


cdef inline bint differ_in_marks(Networks networks, int one, int other) noexcept nogil:
    cdef const Traits* first = &networks.language.traits[one]
    cdef const Traits* second = &networks.language.traits[other]
    return (min(networks.codes[one], networks.codes[other]) > 127 and first.script == second.script == LATIN
            and first.symbol == second.symbol and first.kind == second.kind)


cdef bint has_sure_shape(Networks networks, const Site* site) noexcept nogil:
    """But for what only its word can tell."""
    cdef float chance = shape_chance(networks, site)
    cdef int k, own = site.labels[0]
    for k in range(1, site.count):
        if chance > networks.tuning.sure_glyph:
            break
        if (share_a_glyph(networks.codes[own], networks.codes[site.labels[k]])
                or differ_in_marks(networks, own, site.labels[k])):
            chance += site.chances[k]
    return site.nothing < 0.5 and chance > networks.tuning.sure_glyph
