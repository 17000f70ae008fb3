"""Decides which words of a photograph's readings stand: not the doubtful, and the better of two in one place."""

from libc.stdint cimport int32_t
from libc.stdlib cimport qsort

from camocr._ext.base.common cimport Arena, clamp, length, release, take
from camocr._ext.base.mlp cimport Mlp, check_sizes
from camocr._ext.lines.cover cimport Cover, cover_at, new_cover, paint_band
from camocr._ext.lines.strip cimport Knot, frame_at
from camocr._ext.read.decoding cimport Letter
from camocr._ext.read.language cimport DIGITS
from camocr._ext.read.ranking cimport Rows, judged
from camocr._ext.read.recognition cimport (
    Networks, StripInset, Transcript, holds_inset, letter_before, merit, opens_word
)
from camocr._ext.read.word_filter cimport FEATURES, Page, describe_candidates, survey_page, transcripts_of


cdef enum:
    CELL = 3

cdef float INTRICATE = 0.5  # a shape's evidence
cdef float BAND_TOP = 0.8  # capital heights above the baseline, that a letter's band surely reaches
cdef float CLEAR_STACK = 2.5  # the merit of three telling letters


cdef struct Claim:
    float rank
    int32_t order
    int32_t first
    int32_t stop
    Transcript* line
    bint waits


cdef int by_rank(const void* a, const void* b) noexcept nogil:
    cdef const Claim* first = <const Claim*> a
    cdef const Claim* second = <const Claim*> b
    if first.rank != second.rank:
        return 1 if first.rank < second.rank else -1
    return first.order - second.order


cdef inline bint is_vouched_for(const Transcript* line) noexcept nogil:
    """A large initial or a lone dash, which gleaning has judged, or a letter of a clear stack."""
    return line.fenced and line.gleaned or line.stacked and line.stack_score > CLEAR_STACK


cdef int filter_line(Arena* arena, Networks networks, Mlp word_filter, const Page* page,
                     Transcript* line) except -1 nogil:
    cdef void* mark = arena.newest
    cdef Rows rows
    describe_candidates(arena, networks, page, line, &rows)
    cdef const float* shares = judged(arena, word_filter, &rows)
    cdef Letter* letter
    cdef int k
    line.belief = 0
    for k in range(rows.count):
        line.belief += shares[k] * (rows.seconds[k] - rows.firsts[k]) / line.count
        # The filter takes a word that has lost its inset for a stray letter or two.
        least = networks.tuning.least_share / (1 + holds_inset(line, rows.firsts[k], rows.seconds[k]))
        for letter in line.letters[rows.firsts[k]:rows.seconds[k]]:
            letter.dropped = shares[k] < least and not is_vouched_for(line)
            if not line.fenced:  # the second stage took for granted that this is text
                letter.probability = min(letter.probability, shares[k])
    release(arena, mark)
    return 0


def filter_words(Networks networks not None, Mlp word_filter not None, list readings):
    """Mark as dropped the words that the filter does not believe, given all the Readings of a photograph."""
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, count = len(readings)
    cdef Page page
    check_sizes("word filter", word_filter, FEATURES, 1)
    try:
        lines = transcripts_of(&arena, readings)
        with nogil:
            survey_page(networks, lines, count, &page)
            for k in range(count):
                if not lines[k].by_glyphs:
                    filter_line(&arena, networks, word_filter, &page, lines[k])
    finally:
        release(&arena, NULL)


cdef int list_claims(Networks networks, Transcript* line, Claim* words, int count) noexcept nogil:
    """Append the line's words that still stand, and return how many there are now."""
    cdef float rank = 0
    cdef int first = 0, stop
    for stop in range(1, line.count + 1):
        rank += merit(networks, &line.letters[stop - 1])
        if opens_word(line, stop):
            if rank > 0 and line.letters[first].probability >= 0:  # or a doubtful word would win by its length
                rank *= (1 + line.letters[first].probability) / 2
            rank += 2 * (line.stacked or line.fenced)
            if line.stacked:  # the whole stack contends with its own reading sideways
                rank = max(rank, line.stack_score)
            words[count] = Claim(rank, count, first, stop, line, False)
            count, first, rank = count + (not line.letters[first].dropped), stop, 0
    return count


cdef inline bint is_mark(Networks networks, const Letter* letter) noexcept nogil:
    """Not a sign as intricate as % or &."""
    return networks.language.traits[letter.label].kind > DIGITS and networks.evidence[letter.label] < INTRICATE


cdef int end_marks(Networks networks, const Claim* word) noexcept nogil:
    """Where the stops after a word's last letter begin. Small print beside large passes for such."""
    cdef int stop = word.stop
    while stop > word.first and is_mark(networks, &word.line.letters[stop - 1]):
        stop -= 1
    return stop if stop > word.first else word.stop


cdef void place_inset(const StripInset* inset, Cover* taken) noexcept nogil:
    """It may have been read as a line of its own too."""
    cdef Transcript* own = inset.own
    cdef Knot start = own.track.knots[0], stop = own.track.knots[own.track.count - 1]
    cdef bint lost = cover_at(taken, (start.x + stop.x) / 2, (start.y + stop.y) / 2) != 0
    cdef int k
    for k in range(own.count):
        own.letters[k].dropped = lost
    if not lost:
        paint_band(taken, start, stop, <int32_t> clamp(length(stop.dx, stop.dy), 1, 1e9))


cdef void take_band(Networks networks, int label, Knot start, Knot stop, Cover* taken) noexcept nogil:
    """A letter's, and that of its accent, which could be read as a small v or o of its own."""
    cdef int32_t height = <int32_t> clamp(length(stop.dx, stop.dy), 1, 1e9)
    cdef float rise = networks.language.traits[label].top - BAND_TOP
    paint_band(taken, start, stop, height)
    if networks.codes[label] > 127 and networks.language.traits[label].kind < DIGITS and rise > 0:
        paint_band(taken, Knot(start.x - rise * start.dx, start.y - rise * start.dy, start.dx, start.dy),
                   Knot(stop.x - rise * stop.dx, stop.y - rise * stop.dy, stop.dx, stop.dy), height)


cdef bint is_remnant(Networks networks, const Claim* word, const Cover* taken) noexcept nogil:
    """A doubtful word of which a better one holds a part. What is left of it has no claim before whole words."""
    cdef Knot here
    cdef int k
    if 0 <= word.line.letters[word.first].probability < networks.tuning.overruling:
        for k in range(word.first, word.stop):
            here = frame_at(&word.line.strip, word.line.letters[k].column)
            if cover_at(taken, here.x, here.y):
                return True
    return False


cdef void take_place(Networks networks, const Claim* word, Cover* taken) noexcept nogil:
    """Drop the word's letters that lie where a better word stands, and mark the places of the rest as taken."""
    cdef Transcript* line = word.line
    cdef int k, lost = 0, lost_letters = 0, holder, end = end_marks(networks, word)
    cdef Knot here, start, stop
    cdef float reach
    for k in range(word.first, word.stop):
        here = frame_at(&line.strip, line.letters[k].column)
        holder = cover_at(taken, here.x, here.y)
        if holder > 4 * length(here.dx, here.dy) and word.rank > 3:  # small print inside a large letter
            holder = 0
        line.letters[k].dropped = holder != 0
        lost += holder != 0
        lost_letters += holder != 0 and k < end
    for k in range(line.inset_count):
        holder = max(letter_before(line, &line.insets[k]), 0)
        if word.first <= holder < word.stop and not line.letters[holder].dropped:
            place_inset(&line.insets[k], taken)
    for k in range(word.first, word.stop):
        if 2 * lost > word.stop - word.first and line.letters[k].confidence < 0.9 or lost_letters == end - word.first:
            line.letters[k].dropped = True
        if lost and line.letters[k].probability > 0:  # the word is no longer the one that was judged
            line.letters[k].probability *= 0.2
        if not line.letters[k].dropped and k < end:
            start = frame_at(&line.strip, line.letters[k].column - 3)
            reach = line.letters[k].column + max(3, networks.language.traits[line.letters[k].label].narrowest / 2 - 2)
            stop = frame_at(&line.strip, line.letters[k + 1].column - 3 if k + 1 < end else reach)
            if line.fenced:  # other lines take the strokes of a large initial for small letters
                start, stop = line.fences[0], line.fences[1]
            take_band(networks, line.letters[k].label, start, stop, taken)


cdef void yield_marks(Networks networks, const Claim* word, const Cover* taken) noexcept nogil:
    """Once all letters have their places, drop the word's last marks if their own ink is in another word."""
    cdef Letter* letter
    cdef Knot here
    cdef float rise
    cdef int k, holder
    for k in range(end_marks(networks, word), word.stop):
        letter, here = &word.line.letters[k], frame_at(&word.line.strip, word.line.letters[k].column)
        rise = (networks.language.traits[letter.label].top + networks.language.traits[letter.label].bottom - 1) / 2
        holder = cover_at(taken, here.x - rise * here.dx, here.y - rise * here.dy)
        letter.dropped |= 0 < holder < networks.tuning.smaller_print * length(here.dx, here.dy)


cdef void mark_ground(const Transcript* line, bint held, Cover* taken) noexcept nogil:
    cdef const Knot* knots = line.track.knots
    cdef int k
    for k in range(line.track.count - 1):
        paint_band(taken, knots[k], knots[k + 1], held * <int32_t> clamp(length(knots[k].dx, knots[k].dy), 1, 1e9))


cdef void hold_ground(Transcript** lines, Py_ssize_t count, Cover* taken) noexcept nogil:
    """Lines of glyphs keep it against all others, but for the stretches in which they found no likely word."""
    cdef Transcript* line
    for line in lines[:count]:
        if line.by_glyphs:
            mark_ground(line, True, taken)
    for line in lines[:count]:
        if line.vacant:
            mark_ground(line, False, taken)


def place_words(Networks networks not None, list readings, Py_ssize_t width, Py_ssize_t height):
    """Where two words lie in one place, mark the letters of the worse one as dropped."""
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, count = len(readings), letters = 0
    cdef int word_count = 0
    cdef Cover taken
    try:
        lines = transcripts_of(&arena, readings)
        with nogil:
            for k in range(count):
                letters += lines[k].count
            words = <Claim*> take(&arena, (letters + 1) * sizeof(Claim))
            for k in range(count):
                if is_vouched_for(lines[k]) or lines[k].vacant or not (lines[k].by_glyphs or lines[k].fenced):
                    word_count = list_claims(networks, lines[k], words, word_count)
            if word_count:
                new_cover(&arena, max(width, 1), max(height, 1), CELL, &taken)
                hold_ground(lines, count, &taken)
            qsort(words, word_count, sizeof(Claim), by_rank)
            for k in range(word_count):
                words[k].waits = is_remnant(networks, &words[k], &taken)
                if not words[k].waits:
                    take_place(networks, &words[k], &taken)
            for k in range(word_count):
                if words[k].waits:
                    take_place(networks, &words[k], &taken)
            for k in range(word_count):
                yield_marks(networks, &words[k], &taken)
    finally:
        release(&arena, NULL)
