"""Hands the doubtful words of a line of glyphs to the strip networks, and weighs the two readings."""

from libc.math cimport INFINITY

from camocr._ext.base.common cimport Arena, release
from camocr._ext.glyphs.glyph_line cimport GlyphLine, frame_of, lay_track
from camocr._ext.glyphs.lettering cimport Glyph, u_of
from camocr._ext.glyphs.words cimport word_end
from camocr._ext.lines.strip cimport Knot, Track, frame_at
from camocr._ext.read.decoding cimport Letter
from camocr._ext.read.recognition cimport Networks, Reading, Transcript, adopt, opens_word, transcribe_between

cdef float OVERHANG = 0.2  # capital heights by which a letter's centre may lie beyond its word's glyphs


cdef bint stands(Networks networks, GlyphLine line, int first) noexcept nogil:
    cdef float chance = line.line.letters[first].probability
    cdef int k
    for k in range(first, word_end(line, first)):
        chance *= line.line.letters[k].allowed
    return chance >= networks.tuning.standing_word


cdef inline bint ends_run(GlyphLine line, int stop) noexcept nogil:
    """Whether the size or the baseline changes before this glyph. A stretch has only one of each."""
    cdef const Glyph* glyphs = line.glyphs.lettering.glyphs
    return stop < line.line.count and glyphs[stop].inset != glyphs[stop - 1].inset


cdef int read_stretch(Networks networks, GlyphLine line, int first, int stop, Transcript* stretch) except -1 nogil:
    """Its fences stand in the middle of the spaces at its ends."""
    cdef const Glyph* glyphs = line.glyphs.lettering.glyphs
    cdef float left = line.glyphs.lettering.start, right = line.glyphs.lettering.end
    cdef Knot[2] fences
    cdef Track track
    cdef int k
    if first:
        left = (glyphs[first - 1].right + glyphs[first].left) / 2
    if stop < line.line.count:
        right = (glyphs[stop - 1].right + glyphs[stop].left) / 2
    fences[0], fences[1] = frame_of(&line.glyphs, first, left), frame_of(&line.glyphs, stop - 1, right)
    track.pitch = line.line.track.pitch
    lay_track(&stretch.arena, networks, &line.glyphs, first, stop, &track)
    transcribe_between(networks, line.line.levels, &track, fences, False, stretch)
    for k in range(first, stop):
        line.line.letters[k].dropped = True
    return 0


def read_stretches(Networks networks not None, list lines):
    """Give each rated GlyphLine its `stretches`, in place of the words that do not stand. Returns all of those."""
    cdef GlyphLine line
    cdef Transcript stretch
    cdef int first, stop
    every = []
    for line in lines:
        first = 0
        while first < line.line.count:
            stop = first
            while stop < line.line.count and not stands(networks, line, stop):
                stop = word_end(line, stop)
                if ends_run(line, stop):
                    break
            if stop > first:
                stretch.arena = Arena(NULL)
                try:
                    with nogil:
                        read_stretch(networks, line, first, stop, &stretch)
                    line.stretches.append(adopt(&stretch, line.pyramid))
                finally:
                    release(&stretch.arena, NULL)
            first = stop if stop > first else word_end(line, stop)
        every += line.stretches
    return every


cdef inline float unless(float chance, float rival) noexcept nogil:
    """A reading's probability, given that another which excludes it has this one."""
    return chance * (1 - rival) / (1 - chance * rival + <float> 1e-6)


cdef void set_probability(Letter* letters, int count, float chance, bint dropped) noexcept nogil:
    cdef int k
    for k in range(count):
        letters[k].probability, letters[k].dropped = chance, dropped


cdef inline bint is_surer_twin(Networks networks, const Letter* own, const Letter* rival) noexcept nogil:
    """Where only a letter's case is disputed, the rest of its word has no say. The glyph had its line to go by."""
    cdef float needed = min(rival.exact, networks.tuning.sure_glyph)
    return networks.language.traits[own.label].twin == rival.label and own.exact > needed


cdef void weigh_word(Networks networks, Letter* own, int count, Letter* rivals, int rival_count) noexcept nogil:
    """`rivals` are the whole words that the strip has in the place of one word of glyphs; there may be none."""
    cdef float chance = own.probability, theirs = 1
    cdef bint same = count == rival_count, any_stands = False, alike
    cdef int k
    for k in range(rival_count):
        if not rivals[k].dropped and (k == 0 or rivals[k].after_space):
            theirs, any_stands = theirs * rivals[k].probability, True
        alike = same and (own[k].label == rivals[k].label or is_surer_twin(networks, &own[k], &rivals[k]))
        same = alike and not (k and rivals[k].after_space)
    theirs *= any_stands
    if same and chance > 0:  # they saw the same ink, so agreeing makes neither surer
        set_probability(own, count, max(chance, theirs), False)
        set_probability(rivals, rival_count, theirs, True)
    elif chance > max(theirs, networks.tuning.overruling):
        set_probability(own, count, unless(chance, theirs), False)
        set_probability(rivals, rival_count, theirs, True)
    else:
        for k in range(rival_count):
            rivals[k].probability = unless(rivals[k].probability, chance)


cdef float place_of(GlyphLine line, const Transcript* stretch, int k) noexcept nogil:
    cdef Knot frame = frame_at(&stretch.strip, stretch.letters[k].column)
    cdef float scale = 1 << line.glyphs.lettering.level
    return u_of(&line.glyphs.lettering.axes, frame.x / scale, frame.y / scale)


cdef bint any_is_kept(const Letter* letters, int count, float least) noexcept nogil:
    """Whether a letter is not dropped, and its word's probability is above the `least`."""
    cdef int k
    for k in range(count):
        if not letters[k].dropped and letters[k].probability > least:
            return True
    return False


cdef int weigh_stretch(Networks networks, GlyphLine line, int first, Transcript* stretch) noexcept nogil:
    """Its words begin at glyph `first`. Returns where they end."""
    cdef const Glyph* glyphs = line.glyphs.lettering.glyphs
    cdef int stop, start = 0, end
    cdef float slack
    stretch.vacant = not any_is_kept(stretch.letters, stretch.count, 0.5)
    while first < line.line.count and line.line.letters[first].dropped:
        stop, slack = word_end(line, first), OVERHANG * line.glyphs.caps[first]
        while start < stretch.count and place_of(line, stretch, start) < glyphs[first].left - slack:
            start += 1
        end = start
        while end < stretch.count and place_of(line, stretch, end) < glyphs[stop - 1].right + slack:
            end += 1
        if opens_word(stretch, start) and opens_word(stretch, end):
            weigh_word(networks, line.line.letters + first, stop - first, stretch.letters + start, end - start)
        elif not any_is_kept(stretch.letters + start, end - start, -INFINITY):  # part of a dropped word is no rival
            weigh_word(networks, line.line.letters + first, stop - first, NULL, 0)
        stretch.vacant &= line.line.letters[first].dropped
        first, start = stop, end
        if ends_run(line, stop):
            break
    return first


def weigh_readings(Networks networks not None, list lines):
    """Once the stretches are settled and filtered, let each doubtful word keep the likelier of its two readings."""
    cdef GlyphLine line
    cdef Reading stretch
    cdef int first
    for line in lines:
        first = 0
        for stretch in line.stretches:
            while first < line.line.count and not line.line.letters[first].dropped:
                first += 1
            first = weigh_stretch(networks, line, first, &stretch.line)
