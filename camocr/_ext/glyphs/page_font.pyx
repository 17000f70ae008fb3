"""One shape, one label: the glyphs of a page's sure words vouch for doubtful glyphs of the same shape."""

from libc.math cimport fabsf, sqrtf
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy

from camocr._ext.base.common cimport Arena, release, take, take_zeros
from camocr._ext.glyphs.classifying cimport CODE_SIZE
from camocr._ext.glyphs.glyph_line cimport GlyphLine
from camocr._ext.glyphs.lettering cimport Glyph, is_obstacle
from camocr._ext.read.decoding cimport OPTIONS, Site, add_option
from camocr._ext.read.recognition cimport Networks


cdef enum:
    MOST_FORMS = 16  # of one class

cdef float SIZE_SLACK = 0.06  # and a pixel, by which two prints of one shape differ
cdef float BEYOND_DOUBT = 0.99


# One way in which the page prints a class. Lengths are pixels of the photograph.
cdef struct Form:
    uint8_t code[CODE_SIZE]
    float norm
    float width
    float height
    float rise  # of its top above the baseline
    float prints  # how many sure glyphs have it


cdef inline int32_t dot(const uint8_t* a, const uint8_t* b) noexcept nogil:
    cdef int32_t total = 0, k
    for k in range(CODE_SIZE):
        total += a[k] * b[k]
    return total


cdef Form form_of(GlyphLine line, int k) noexcept nogil:
    cdef const Glyph* glyph = &line.glyphs.lettering.glyphs[k]
    cdef float scale = 1 << line.glyphs.lettering.level
    cdef Form form
    memcpy(form.code, line.glyphs.verdicts[k].code, CODE_SIZE)
    form.norm, form.prints, form.rise = sqrtf(dot(form.code, form.code)), 1, scale * (glyph.base - glyph.top)
    form.width, form.height = scale * (glyph.right - glyph.left), scale * (glyph.bottom - glyph.top)
    return form


cdef inline bint agree(float a, float b) noexcept nogil:
    return fabsf(a - b) <= 1 + SIZE_SLACK * a


cdef inline bint match(const Form* a, const Form* b, float cosine) noexcept nogil:
    if not (agree(a.width, b.width) and agree(a.height, b.height) and agree(a.rise, b.rise)):
        return False
    return dot(a.code, b.code) > cosine * a.norm * b.norm


cdef class PageFont:
    """What one image has read surely. It lasts for one call."""

    cdef Arena arena
    cdef Networks networks
    cdef Form** forms  # for each of the classifiers' shapes
    cdef int* counts

    def __cinit__(self, Networks networks not None):
        self.networks = networks
        self.forms = <Form**> take_zeros(&self.arena, networks.shapes * sizeof(Form*))
        self.counts = <int*> take_zeros(&self.arena, networks.shapes * sizeof(int))

    def __dealloc__(self):
        release(&self.arena, NULL)

    cdef int add(self, GlyphLine line, int k) except -1 nogil:
        cdef int shape = self.networks.language.traits[line.line.letters[k].label].shape, n
        cdef Form form = form_of(line, k)
        if self.forms[shape] == NULL:
            self.forms[shape] = <Form*> take(&self.arena, MOST_FORMS * sizeof(Form))
        cdef Form* forms = self.forms[shape]
        cdef int rarest = 0
        for n in range(self.counts[shape]):
            if match(&forms[n], &form, self.networks.tuning.same_shape):
                forms[n].prints += 1
                return 0
            rarest = n if forms[n].prints <= forms[rarest].prints else rarest
        if self.counts[shape] < MOST_FORMS:
            rarest = self.counts[shape]
            self.counts[shape] += 1
        forms[rarest] = form
        return 0

    cdef bint pool(self, GlyphLine line, int k) noexcept nogil:
        """Move a glyph's probability to the options that the page prints in its shape. Returns whether there is any."""
        cdef Site* site = &line.glyphs.verdicts[k].site
        cdef Site old = site[0]
        cdef Form form = form_of(line, k)
        cdef float[OPTIONS] votes
        cdef float total = 0, weight = self.networks.tuning.standing_word  # as sure as the words that vouch
        cdef int option, n
        for option in range(old.count):
            votes[option] = 0
            for n in range(self.counts[old.labels[option]]):
                if match(&self.forms[old.labels[option]][n], &form, self.networks.tuning.same_shape):
                    votes[option] = 1
            total += votes[option]
        if total != 1:  # as with l and I in many faces, a shape that stands for two letters says nothing
            return False
        site.count, site.nothing, site.junk = 0, (1 - weight) * old.nothing, (1 - weight) * old.junk
        for option in range(old.count):
            add_option(site, old.labels[option], (1 - weight) * old.chances[option] + weight * votes[option])
        return True

    def learn(self, list lines):
        """From the words of rated GlyphLines that stand."""
        cdef GlyphLine line
        cdef int k
        for line in lines:
            with nogil:
                for k in range(line.line.count):
                    if line.line.letters[k].probability >= self.networks.tuning.standing_word:
                        self.add(line, k)

    def vouch(self, list lines):
        """For the glyphs of the other words. Returns the lines that have changed, and are to be rated again."""
        cdef GlyphLine line
        cdef bint changed
        cdef int k
        vouched = []
        for line in lines:
            changed = False
            with nogil:
                for k in range(line.line.count):
                    if (line.line.letters[k].probability < self.networks.tuning.standing_word
                            and line.glyphs.verdicts[k].site.chances[0] < BEYOND_DOUBT
                            and not is_obstacle(&line.glyphs.lettering.glyphs[k])):
                        changed |= self.pool(line, k)
            if changed:
                vouched.append(line)
        return vouched
