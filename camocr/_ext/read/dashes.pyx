"""Reads a dash that stands alone in a row of print, as a table has for nil.

By itself it is like any speck or edge, so no filter passes it. Its place between a row's typo lines shows what it is.
"""

from libc.math cimport INFINITY, fabsf

from camocr._ext.base.common cimport length, with_room
from camocr._ext.glyphs.gathering cimport FREE
from camocr._ext.ink.labelling cimport Component
from camocr._ext.lines.cover cimport cover_at
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.decoding cimport ALTERNATIVES, Letter, Site
from camocr._ext.read.progress cimport Model
from camocr._ext.read.recognition cimport Transcript, label_of, transcribe_between
from camocr._ext.read.transcripts cimport drop_lines, new_line


cdef enum:
    FEWEST_PIXELS = 3  # along it
    MOST_PIXELS = 120
    MOST_COMPARISONS = 30000000  # of a sliver with a word, on one page

# What faces give a dash, in capital heights.
cdef float SHORTEST = 0.25, LONGEST = 1.7, THICKEST = 0.22
cdef float HIGHEST = -0.12, LOWEST = 0.28  # of its middle, below that of the capitals
cdef float SHORTEST_EN = 0.5, SHORTEST_EM = 1.05, USUAL_HYPHEN = 0.42
cdef float CLEAR = 0.8  # beyond its ends, where no other character stands
cdef float WIDEST_ROW = 50


cdef int add_slivers(Arena* arena, const Labelling* found, const uint8_t* states, bint light,
                     Slivers* out) except -1 nogil:
    """The components of the finest level that no line has gathered, and that are twice as long as thick."""
    cdef const Component* part
    cdef Py_ssize_t k, width, height
    for k in range(found.count):
        part = &found.components[k]
        width, height = part.x1 - part.x0, part.y1 - part.y0
        if states[k] != FREE or not FEWEST_PIXELS <= max(width, height) <= MOST_PIXELS:
            continue
        if 2 * part.area <= max(width, height) * max(width, height) and part.runs == height:
            out.slivers = <Sliver*> with_room(arena, out.slivers, out.count, out.count + 1, &out.room, sizeof(Sliver))
            out.slivers[out.count] = Sliver(part.x0 + width / <float> 2, part.y0 + height / <float> 2, width, height,
                                            part.area, light)
            out.count += 1
    return 0


cdef inline float length_along(const Sliver* sliver, float x, float y) noexcept nogil:
    """If it runs in this direction."""
    return sliver.width / fabsf(x) if fabsf(x) > fabsf(y) else sliver.height / fabsf(y)


cdef bint is_dash_of(const Sliver* sliver, const Model* word) noexcept nogil:
    """Whether it has the direction and the size of one in that word's type."""
    cdef float cap = 2 * length(word.along_x, word.along_y) + <float> 1e-6
    cdef float x = 2 * word.along_x / cap, y = 2 * word.along_y / cap, span = length_along(sliver, x, y)
    cdef float thickness = sliver.area / span, across = sliver.height if fabsf(x) > fabsf(y) else sliver.width
    return (SHORTEST * cap < span < LONGEST * cap and thickness < THICKEST * cap + <float> 0.5
            and across < span * min(fabsf(x), fabsf(y)) + thickness + <float> 1.5)


cdef const Model* word_in_row(const Progress* page, const Sliver* sliver, float* drop) noexcept nogil:
    """The nearest, and how far the sliver lies below its middle, in capital heights."""
    cdef const Model* best = NULL
    cdef const Model* word
    cdef float least = INFINITY, x, y, squared, below, along
    cdef Py_ssize_t k
    for k in range(page.model_count):
        word = &page.models[k]
        x, y = sliver.x - word.frame.x, sliver.y - word.frame.y
        squared = 2 * (word.along_x * word.along_x + word.along_y * word.along_y)
        below, along = y * word.along_x - x * word.along_y, fabsf(x * word.along_x + y * word.along_y)
        if HIGHEST * squared < below < LOWEST * squared and along < min(WIDEST_ROW, least) * squared:
            if word.light == sliver.light:
                best, least, drop[0] = word, along / squared, below / squared
    return best


cdef bint name_dash(Networks networks, Transcript* line, float span) noexcept nogil:
    """Returns whether its one letter is likelier a dash than not. Its length then says which, better than a network."""
    cdef Letter* letter = line.letters
    cdef const Site* site = &line.sites[letter.site]
    cdef int label = label_of(networks, "-" if span < SHORTEST_EN else "–" if span < SHORTEST_EM else "—"), k
    cdef float chance = 0
    for k in range(site.count):
        chance += site.chances[k] * site.allowed * (<Py_UCS4> networks.codes[site.labels[k]] in "-–—")
    letter.label, line.settled = label if label >= 0 else letter.label, True
    letter.confidence = letter.exact = letter.probability = min(chance, <float> 1)
    for k in range(ALTERNATIVES):
        letter.other_labels[k], letter.other_chances[k] = -1, 0
    return 2 * chance > 1


cdef int glean_dash(Networks networks, const Levels* levels, const Sliver* sliver, const Model* word, float drop,
                    Transcripts* out) except -1 nogil:
    """On the word's typo lines. A long dash is narrowed to a hyphen, or the finder would see several."""
    cdef float cap = 2 * length(word.along_x, word.along_y), x = 2 * word.along_x / cap, y = 2 * word.along_y / cap
    cdef float half = length_along(sliver, x, y) / 2, reach
    cdef Knot[2] ends, fences
    cdef int k
    for k in range(2):
        reach = (2 * k - 1) * half
        ends[k] = Knot(sliver.x + reach * x + drop * cap * y, sliver.y + reach * y - drop * cap * x, -cap * y, cap * x)
        reach = (2 * k - 1) * CLEAR * cap
        fences[k] = Knot(ends[k].x + reach * x, ends[k].y + reach * y, ends[k].dx, ends[k].dy)
    cdef Track track = Track(&ends[0], 2, word.pitch * max(2 * half / (USUAL_HYPHEN * cap), <float> 1), word.light)
    cdef Transcript* line = new_line(out)
    transcribe_between(networks, levels, &track, fences, False, line)
    line.gleaned = True
    if line.count != 1 or 2 * line.junk > 1 or not name_dash(networks, line, 2 * half / cap):
        drop_lines(out, out.count - 1)
    return 0


cdef int glean_dashes(Networks networks, const Levels* levels, Progress* page, const Sliver* slivers, Py_ssize_t count,
                      Transcripts* out) except -1 nogil:
    cdef const Sliver* sliver
    cdef const Model* word
    cdef float drop = 0
    cdef Py_ssize_t k
    for k in range(min(count, MOST_COMPARISONS // (page.model_count + 1))):
        sliver = &slivers[k]
        if max(sliver.width, sliver.height) < SHORTEST * page.print_height:
            continue
        if not (cover_at(&page.claimed, sliver.x, sliver.y) or cover_at(&page.seen, sliver.x, sliver.y)):
            word = word_in_row(page, sliver, &drop)
            if word != NULL and is_dash_of(sliver, word):
                glean_dash(networks, levels, sliver, word, drop, out)
    return 0
