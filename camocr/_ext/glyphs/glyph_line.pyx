"""A line that is read glyph by glyph: how sure its glyphs are, and the typo lines and track that their labels give."""

import numpy as np

from libc.string cimport memset

from camocr._ext.base.common cimport clamp, release, sigmoid, take, take_zeros, to_array
from camocr._ext.base.mlp cimport check_sizes
from camocr._ext.base.smoothing cimport smooth
from camocr._ext.glyphs.classifying cimport CODE_SIZE, label_glyphs, regroup
from camocr._ext.glyphs.describing cimport GLYPH_FEATURES
from camocr._ext.glyphs.insets cimport INSET_FEATURES, read_insets
from camocr._ext.glyphs.lettering cimport Glyph, knot_at, middle_of, size_at
from camocr._ext.read.decoding cimport Letter, Site
from camocr._ext.read.language cimport REACHES_CAP_LINE, REACHES_X_LINE, Traits
from camocr._ext.read.proportions cimport Comparisons, Measured, compare_sites, to_rows, weigh_proportions
from camocr._ext.read.recognition cimport shape_chance
from camocr._ext.read.sureness cimport has_sure_shape

from camocr._ext.lines import outputs


cdef enum:
    GLYPHS_A_KNOT = 5

cdef float PITCH = outputs.READING_PITCH
cdef float BEARINGS = 2.2  # columns of a usual advance that are not ink
cdef float USUAL_GAP = 0.12  # heights; half of any more is tracking that the pitch takes in
cdef float NARROW = 7  # columns; such letters say little of the pitch
cdef float OTHERS_WEIGHT = 2  # letters, for the pitch of the whole line in that of a stretch
cdef float X_LINE_WEIGHT = 0.1  # against a capital's: x-heights differ from face to face
cdef float UNLABELLED_WEIGHT = 0.01
cdef float EVEN_HEIGHTS = 25  # the smoother's penalty on their slope
cdef float WIDEST_USUAL_GAP = 0.32, SPACE_BEYOND_IT = 0.2, SPACE_SOFTNESS = 0.04  # in capital heights


cdef class GlyphNetworks:
    """The networks for glyphs, their gaps, words, insets and lines. Training leaves out those still to be fitted."""

    def __init__(self, Mlp shapes not None, Mlp gaps=None, Mlp words=None, Mlp insets=None, Mlp lines=None):
        if shapes.inputs != GLYPH_FEATURES or shapes.code_size != CODE_SIZE:
            raise ValueError(f"the glyph network takes {GLYPH_FEATURES} features and has {CODE_SIZE} last hidden units")
        check_sizes("network for insets", insets, INSET_FEATURES, 1)
        check_sizes("network for lines", lines, LINE_FEATURES, 1)
        self.shapes, self.gaps, self.words, self.insets, self.lines = shapes, gaps, words, insets, lines


cdef class GlyphLine(Reading):
    """It has no strip. Once its words are rated, `stretches` gets a Reading for each stretch that is in doubt."""

    @property
    def sure_share(self):
        """Of its length."""
        return self.glyphs.sure_share

    @property
    def features(self):
        """What the network for lines saw of it."""
        return to_array(self.glyphs.features, LINE_FEATURES, "u1")

    @property
    def middles(self):
        """A knot for each glyph."""
        cdef int k
        glyphs = self.glyphs.lettering.glyphs
        knots = [frame_of(&self.glyphs, k, middle_of(&glyphs[k])) for k in range(self.line.count)]
        return np.array([list(knot.values()) for knot in knots], np.float32).reshape(-1, 4)

    @property
    def quads(self):
        """The corners of each glyph in the photograph, clockwise from its top left."""
        cdef const Glyph* glyph
        cdef Knot side
        result = np.empty((self.line.count, 4, 2), np.float32)
        for k in range(self.line.count):
            glyph = &self.glyphs.lettering.glyphs[<int> k]
            for u, upper, lower in ((glyph.left, 0, 3), (glyph.right, 1, 2)):
                side = knot_at(&self.glyphs.lettering, u, (glyph.top + glyph.bottom) / 2, glyph.bottom - glyph.top)
                result[k, upper] = side.x - side.dx / 2, side.y - side.dy / 2
                result[k, lower] = side.x + side.dx / 2, side.y + side.dy / 2
        return result


cdef inline float length_of(const Glyph* glyph) noexcept nogil:
    return (glyph.right - glyph.left) / glyph.tall + USUAL_GAP


cdef float junk_share(const Lettering* line, const Verdict* verdicts) noexcept nogil:
    cdef float junk = 0, total = 1e-6
    cdef int k
    for k in range(line.count):
        junk, total = junk + verdicts[k].site.junk * length_of(&line.glyphs[k]), total + length_of(&line.glyphs[k])
    return junk / total


cdef int stray_glyphs(Networks networks, const Glyphs* glyphs, int end, int way) noexcept nogil:
    """How many from one end lie beyond a wide gap with no sure one among them, as a button or a picture does."""
    cdef const Glyph* own = glyphs.lettering.glyphs
    cdef int count, k, strays = 0
    for count in range(1, glyphs.lettering.count):
        k = end + way * (count - 1)
        if has_sure_shape(networks, &glyphs.verdicts[k].site):
            break
        k = min(k, k + way)
        if own[k + 1].left - own[k].right > networks.tuning.stray_gap * own[k].tall:
            strays = count
    return strays


cdef void leave_strays(Networks networks, Glyphs* glyphs) noexcept nogil:
    """To the sweep, which may find text of another size or polarity there."""
    cdef Lettering* line = &glyphs.lettering
    cdef int strays = stray_glyphs(networks, glyphs, line.count - 1, -1)
    if strays:
        line.count -= strays
        line.end = (line.glyphs[line.count - 1].right + line.glyphs[line.count].left) / 2
    strays = stray_glyphs(networks, glyphs, 0, 1)
    if strays:
        line.start = (line.glyphs[strays - 1].right + line.glyphs[strays].left) / 2
        line.glyphs, glyphs.verdicts, line.count = line.glyphs + strays, glyphs.verdicts + strays, line.count - strays


cdef int read_glyphs(Arena* arena, Arena* scratch, Networks networks, GlyphNetworks own,
                     Glyphs* glyphs) except -1 nogil:
    """Label and regroup its lettering, and say how sure that is. What is hopeless is left with no glyphs."""
    cdef Lettering* line = &glyphs.lettering
    cdef float total = 1e-6
    cdef int k, label, repeats = 0
    glyphs.verdicts = label_glyphs(scratch, networks, own.shapes, line)
    if own.insets is not None:
        glyphs.verdicts = read_insets(scratch, networks, own.shapes, own.insets, line, glyphs.verdicts)
    glyphs.sure_length = glyphs.evidence = 0
    if junk_share(line, glyphs.verdicts) > 1 - networks.tuning.sure_share:
        line.count = 0
    else:
        glyphs.verdicts = regroup(arena, networks, own.shapes, line, glyphs.verdicts)
    for k in range(line.count):
        label, total = glyphs.verdicts[k].site.labels[0], total + length_of(&line.glyphs[k])
        repeats = repeats + 1 if k and label == glyphs.verdicts[k - 1].site.labels[0] else 0
        if has_sure_shape(networks, &glyphs.verdicts[k].site):
            glyphs.sure_length += length_of(&line.glyphs[k])
            glyphs.evidence += networks.evidence[label] if repeats < 2 else 0  # a grille repeats itself
    glyphs.sure_share = glyphs.sure_length / total
    leave_strays(networks, glyphs)
    return 0


cdef bint shows_its_height(const Traits* traits) noexcept nogil:
    return REACHES_X_LINE <= traits.reach <= REACHES_CAP_LINE and traits.top > 0.5


cdef int measure_caps(Arena* arena, Networks networks, Glyphs* glyphs) except -1 nogil:
    cdef const Lettering* line = &glyphs.lettering
    cdef const Glyph* glyph
    cdef const Traits* traits
    cdef int k
    glyphs.caps = <float*> take(arena, line.count * sizeof(float))
    cdef void* mark = arena.newest
    cdef float* weights = <float*> take(arena, line.count * sizeof(float))
    for k in range(line.count):
        glyph, traits = &line.glyphs[k], &networks.language.traits[glyphs.verdicts[k].site.labels[0]]
        glyphs.caps[k], weights[k] = glyph.tall, UNLABELLED_WEIGHT
        if glyph.inset:
            glyphs.caps[k] = glyph.line_tall
        elif shows_its_height(traits) and glyphs.verdicts[k].site.chances[0] > networks.tuning.sure_glyph:
            glyphs.caps[k] = clamp((glyph.base - glyph.top) / traits.top, glyph.tall / 2, 2 * glyph.tall)
            weights[k] = 1 if traits.reach == REACHES_CAP_LINE else X_LINE_WEIGHT
        glyphs.caps[k] /= size_at(line, middle_of(glyph))
    smooth(arena, glyphs.caps, weights, line.count, EVEN_HEIGHTS, 0, glyphs.caps)
    for k in range(line.count):
        glyph = &line.glyphs[k]
        glyphs.caps[k] = glyph.tall if glyph.inset else glyphs.caps[k] * size_at(line, middle_of(glyph))
    release(arena, mark)
    return 0


cdef Knot frame_of(const Glyphs* glyphs, int k, float u) noexcept nogil:
    """The typo lines of glyph `k`, at a place near it."""
    return knot_at(&glyphs.lettering, u, glyphs.lettering.glyphs[k].base - glyphs.caps[k] / 2, glyphs.caps[k])


cdef float pitch_of(Networks networks, const Glyphs* glyphs, int first, int stop, float usual) noexcept nogil:
    """At which these glyphs would be as broad as their letters usually are in a strip."""
    cdef const Glyph* glyph
    cdef float gap = (USUAL_GAP + clamp(glyphs.lettering.usual_gap, 0, 0.6)) / 2, breadth
    cdef float total = OTHERS_WEIGHT * usual, letters = OTHERS_WEIGHT
    cdef int k
    for k in range(first, stop):
        glyph = &glyphs.lettering.glyphs[k]
        breadth = networks.language.traits[glyphs.verdicts[k].site.labels[0]].breadth
        if breadth > NARROW and glyphs.verdicts[k].site.nothing < 0.5:
            total += (glyph.right - glyph.left) / glyphs.caps[k] + gap
            letters += (breadth + BEARINGS) / PITCH
    return clamp(total / letters, 0.25, 2.5)


cdef int lay_track(Arena* arena, Networks networks, const Glyphs* glyphs, int first, int stop,
                   Track* track) except -1 nogil:
    """From the left of glyph `first` to the right of the one before `stop`. `track.pitch` comes in as a guess."""
    cdef const Glyph* own = glyphs.lettering.glyphs
    cdef int spans = (stop - first) // GLYPHS_A_KNOT + 1, k, n
    track.knots, track.count = <Knot*> take(arena, (spans + 1) * sizeof(Knot)), spans + 1
    track.pitch, track.inverted = pitch_of(networks, glyphs, first, stop, track.pitch), glyphs.lettering.light
    track.knots[0] = frame_of(glyphs, first, own[first].left)
    for n in range(1, spans):
        k = first + n * (stop - first) // spans
        track.knots[n] = frame_of(glyphs, k, middle_of(&own[k]))
    track.knots[spans] = frame_of(glyphs, stop - 1, max(own[stop - 1].right, own[first].left + 1))
    return 0


cdef float guessed_space(const Glyphs* glyphs, int k) noexcept nogil:
    """Its chance after glyph `k`, by the gap's width alone. The gap network learns the line's habits from this."""
    cdef float gap = (glyphs.lettering.glyphs[k + 1].left - glyphs.lettering.glyphs[k].right) / glyphs.caps[k]
    return sigmoid((gap - min(glyphs.lettering.usual_gap, WIDEST_USUAL_GAP) - SPACE_BEYOND_IT) / SPACE_SOFTNESS)


cdef Measured* measure_glyphs(Arena* arena, const Glyphs* glyphs) except NULL nogil:
    cdef Measured* sites = <Measured*> take(arena, glyphs.lettering.count * sizeof(Measured))
    cdef float pixel
    cdef int k
    for k in range(glyphs.lettering.count):
        glyph = &glyphs.lettering.glyphs[k]
        pixel = 1 / size_at(&glyphs.lettering, middle_of(glyph))
        sites[k] = Measured(&glyphs.verdicts[k].site, middle_of(glyph), pixel * (glyph.right - glyph.left),
                            pixel * max(glyph.base - glyph.top, <float> 1), pixel, glyph.inset)
    return sites


cdef int transcribe_glyphs(Networks networks, Glyphs* glyphs, Transcript* line) except -1 nogil:
    """Give a line with some glyphs its track, and each glyph its likeliest label until the words are decoded."""
    cdef Arena own = line.arena
    cdef const Site* site
    cdef int k
    memset(line, 0, sizeof(Transcript))
    line.arena, line.levels, line.count = own, glyphs.lettering.levels, glyphs.lettering.count
    line.by_glyphs = line.settled = True
    line.score, line.track.pitch = glyphs.evidence, networks.tuning.usual_pitch
    cdef void* mark = line.arena.newest
    weigh_proportions(&line.arena, networks, measure_glyphs(&line.arena, glyphs), line.count)
    release(&line.arena, mark)
    measure_caps(&line.arena, networks, glyphs)
    lay_track(&line.arena, networks, glyphs, 0, line.count, &line.track)
    line.letters = <Letter*> take_zeros(&line.arena, line.count * sizeof(Letter))
    for k in range(line.count):
        site = &glyphs.verdicts[k].site
        line.letters[k].label, line.letters[k].after_space = site.labels[0], k and 2 * guessed_space(glyphs, k - 1) > 1
        line.letters[k].sight = min(shape_chance(networks, site), 1 - site.nothing)
    return 0


cdef GlyphLine adopt_glyphs(Transcript* line, const Glyphs* glyphs, Pyramid pyramid):
    """Move a transcript and its glyphs into a Python object."""
    cdef GlyphLine adopted = GlyphLine.__new__(GlyphLine)
    adopted.line, adopted.glyphs, adopted.pyramid, adopted.stretches = line[0], glyphs[0], pyramid, []
    line.arena.newest = NULL
    return adopted


def proportions_of_glyphs(Networks networks not None, GlyphLine line not None):
    """For fitting: the rows of the glyphs that have look-alikes, with their places and those labels."""
    cdef Arena arena = Arena(NULL)
    cdef Comparisons compared
    try:
        compare_sites(&arena, networks, measure_glyphs(&arena, &line.glyphs), line.line.count, &compared)
        return to_rows(&compared)
    finally:
        release(&arena, NULL)
