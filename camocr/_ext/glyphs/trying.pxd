from camocr._ext.base.common cimport Arena, length
from camocr._ext.glyphs.gathering cimport Gathering, InkLayer
from camocr._ext.glyphs.glyph_line cimport GlyphNetworks, Glyphs
from camocr._ext.glyphs.lettering cimport Axes, Point
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    SHORT_CHAIN = 8  # blobs, which give a direction less exactly than a line nearby

cdef float ALONG, PARALLEL  # cosines


cdef struct Found:
    Transcript line
    Glyphs glyphs
    Gathering gathered  # until its level is done


# Where to gather a line, in pixels of the layer.
cdef struct Start:
    Axes axes
    float height
    const Found* lender  # a line nearby whose direction and size it has, or NULL


cdef struct Trial:
    Start start
    Point page  # the sum of the directions of the lines so far, each by its evidence
    Arena scratch
    Found found
    bint taken


cdef inline bint is_settled(Networks networks, Point page) noexcept nogil:
    return length(page.x, page.y) >= networks.tuning.settled_votes


cdef inline float agreement_of(const Axes* axes, Point page) noexcept nogil:
    """The cosine of a direction and the page's, which is level until a line has been read."""
    return (axes.along_x * page.x + axes.along_y * page.y) / length(page.x, page.y)


cdef inline float cap_of(const Found* found) noexcept nogil:
    return found.glyphs.caps[found.line.count // 2]


cdef void begin(Trial* trial, Start start, Point page) noexcept nogil
cdef int try_glyphs(Networks networks, GlyphNetworks own, InkLayer* layer, Trial* trial) except -1 nogil
cdef void forget(Trial* trial) noexcept nogil
