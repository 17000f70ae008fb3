"""Decides which words of a photograph's readings stand: not the doubtful, and the better of two in one place."""

from libc.math cimport fabsf, logf
from libc.stdint cimport int32_t
from libc.stdlib cimport qsort

from camocr._ext.base.common cimport Arena, clamp, length, release, take, take_zeros
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.lines.cover cimport Cover, cover_at, new_cover, paint_band
from camocr._ext.lines.strip cimport Knot, frame_at
from camocr._ext.read.decoding cimport ALTERNATIVES, Letter
from camocr._ext.read.language cimport DIGITS, LATIN
from camocr._ext.read.recognition cimport Networks, Reading, Transcript, merit


cdef enum:
    CELL = 3
    USUAL_LINE = 10  # characters
    PATTERN = 12  # characters
    LEADERS = 64  # lines that a weak one is compared with


cdef struct Claim:
    float rank
    int32_t order
    int32_t first
    int32_t stop
    Transcript* line


cdef int by_rank(const void* a, const void* b) noexcept nogil:
    cdef const Claim* first = <const Claim*> a
    cdef const Claim* second = <const Claim*> b
    if first.rank != second.rank:
        return 1 if first.rank < second.rank else -1
    return first.order - second.order


cdef float company(const Tuning* tuning, const Transcript* line, Transcript** leaders, int count) noexcept nogil:
    """From 0 to 1: how much well-read text of the same size, direction and polarity is near."""
    cdef Knot own = line.track.knots[line.track.count // 2], other
    cdef float height = length(own.dx, own.dy), other_height, total = 0
    cdef int k
    for k in range(count):
        other = leaders[k].track.knots[leaders[k].track.count // 2]
        other_height = length(other.dx, other.dy)
        if (leaders[k] != line and leaders[k].track.inverted == line.track.inverted
                and fabsf(logf(height / other_height)) < 0.4
                and own.dx * other.dx + own.dy * other.dy > 0.95 * height * other_height
                and length(own.x - other.x, own.y - other.y) < tuning.company_reach * height):
            total += leaders[k].score
    return clamp(total / tuning.company_merit, 0, 1)


cdef inline bint is_contrary(const Transcript* line, const Transcript* leader) noexcept nogil:
    cdef Knot own = line.track.knots[line.track.count // 2], other = leader.track.knots[leader.track.count // 2]
    return own.dx * other.dx + own.dy * other.dy < 0


cdef inline bint is_repeat(const Transcript* line, int k) noexcept nogil:
    """Whether a letter is one of four of a kind in a row."""
    cdef int first = k, last = k
    while first > max(k - 3, 0) and line.letters[first - 1].label == line.letters[k].label:
        first -= 1
    while last < min(k + 3, line.count - 1) and line.letters[last + 1].label == line.letters[k].label:
        last += 1
    return last - first >= 3


cdef float substance(Networks networks, const Transcript* line, bint without_repeats) noexcept nogil:
    """The merit of the line's best stretch."""
    cdef float best = 0, running = 0
    cdef int k
    for k in range(line.count):
        if without_repeats and is_repeat(line, k):
            running = 0
        else:
            running = max(running, <float> 0) + merit(networks, &line.letters[k])
        best = max(best, running)
    return best


cdef bint has_only_marks(Networks networks, const Transcript* line) noexcept nogil:
    cdef int k
    for k in range(line.count):
        if networks.language.traits[line.letters[k].label].kind <= DIGITS:
            return False
    return True


def spell_stacks(Networks networks not None, list readings):
    """Each letter of a stack was read alone, so no prior has yet spoken against a 0 or a Cyrillic T in HOTEL."""
    cdef int slot, lead = 0
    cdef Letter* letter
    cdef Reading reading
    stacked = [reading for reading in readings if reading.line.stacked and reading.line.count]
    for reading in stacked:
        lead += 1 if networks.language.traits[reading.line.letters[0].label].kind < DIGITS else -2
    scripts = {networks.language.traits[reading.line.letters[0].label].script for reading in stacked}
    shapes = [networks.language.traits[reading.line.letters[0].label].shape for reading in stacked]
    cdef bint latin = LATIN in scripts and all([networks.language.traits[<int> k].script <= LATIN for k in shapes])
    if lead <= 0:
        return
    for reading in stacked:
        letter = reading.line.letters
        if latin:
            letter.label = networks.language.traits[letter.label].shape
        for slot in range(ALTERNATIVES):
            if (networks.language.traits[letter.label].kind == DIGITS and letter.other_labels[slot] >= 0
                    and networks.language.traits[letter.other_labels[slot]].kind < DIGITS
                    and letter.other_chances[slot] > networks.tuning.stack_rival):
                letter.label, letter.other_labels[slot] = letter.other_labels[slot], letter.label
                letter.confidence, letter.other_chances[slot] = letter.other_chances[slot], letter.confidence
                letter.probability = min(letter.probability, letter.confidence)


cdef bint is_pattern(Networks networks, const Transcript* line) noexcept nogil:
    """A long row of mostly repeats, as of a halftone, a grille or a fence. A leader has a word at its end."""
    cdef int k, repeats = 0
    for k in range(1, line.count):
        repeats += line.letters[k].label == line.letters[k - 1].label and not line.letters[k].after_space
    if line.count < PATTERN or repeats <= networks.tuning.repeats_share * line.count:
        return False
    cdef int kinds = 0, n
    for k in range(line.count):
        if line.letters[k].sight > 0.9 and networks.evidence[line.letters[k].label] > 0.6 and not is_repeat(line, k):
            n = 0
            while n < k and line.letters[n].label != line.letters[k].label:
                n += 1
            kinds += n == k
    return kinds < 3 or substance(networks, line, True) < networks.tuning.needed_merit


cdef float plainness(Networks networks, const Transcript* line) noexcept nogil:
    """From 0 to 1: how far a line is sure letters and nothing else on an even ground. Clutter is seldom that."""
    cdef float sight = 1
    cdef int k, stray = 0
    if line.unexplained == NULL or not line.count:
        return 0
    for k in range(line.count):
        sight = min(sight, 1 - line.sites[line.letters[k].site].nothing - line.sites[line.letters[k].site].junk)
    for k in range(line.strip.width):
        stray += line.unexplained[k] != 0
    return (clamp(1.5 - line.clutter / networks.tuning.plain_ground, 0, 1) * clamp(3 * sight - 1, 0, 1)
            * clamp(1 - stray / <float> 16, 0, 1))


cdef int list_words(Networks networks, Transcript* line, float support, float sparse, bint patterned, Claim* words,
                    int count) noexcept nogil:
    """Append the line's credible words, and drop the letters of the others.

    `support` is the line's company, from 0 to 1. `sparse` is 1 in a photograph of a few lines and falls to 0 in one of
    many. `patterned` says that much of the photograph is a halftone or a grille.
    """
    cdef int first = 0, k, n
    cdef float total = 0, sure = 0, own = substance(networks, line, not support and has_only_marks(networks, line))
    cdef Knot middle = line.track.knots[line.track.count // 2]
    cdef float needed = networks.tuning.needed_merit - networks.tuning.company_relief * support
    if middle.dy > 0.9 * length(middle.dx, middle.dy):
        needed -= networks.tuning.large_relief * clamp(middle.dy / 20 - 1, 0, 1)
    cdef float plain = plainness(networks, line) * max(support, sparse)
    cdef float least = (networks.tuning.word_sure - networks.tuning.word_relief * support) * (1 - plain / 2)
    needed += networks.tuning.glean_cost * line.gleaned - networks.tuning.plain_relief * plain
    cdef float likeliest = 0
    for k in range(line.count):
        likeliest = max(likeliest, line.letters[k].probability if line.settled else 1)
    needed += networks.tuning.unlikely_cost * (1 - support) * clamp(1 - likeliest / networks.tuning.unlikely_word, 0, 1)
    cdef bint credible = own - networks.tuning.junk_cost * line.junk > needed or line.fenced
    cdef bint foreign = networks.blind and line.count > 2 and line.odds > networks.tuning.sure_text
    if patterned and is_pattern(networks, line):
        credible = foreign = False
    for k in range(line.count):
        total += merit(networks, &line.letters[k])
        sure += (line.letters[k].confidence + line.letters[k].sight) / 2
        if k + 1 < line.count and not line.letters[k + 1].after_space:
            continue
        if foreign or credible and sure > least * (k + 1 - first):
            if line.settled:  # or a long misreading would outrank the two short words that it runs together
                total *= 1 - networks.tuning.doubt_rank * (1 - line.letters[k].probability) * (total > 0)
            words[count] = Claim(total + 2 * (line.stacked or line.fenced)
                                 + networks.tuning.line_share * clamp(line.score, -10, 10),
                                 count, first, k + 1, line)
            count += 1
        else:
            for n in range(first, k + 1):
                line.letters[n].dropped = True
        first, total, sure = k + 1, 0, 0
    return count


cdef bint is_accent(const Tuning* tuning, Knot here, const Cover* taken) noexcept nogil:
    cdef int holder = max(cover_at(taken, here.x + here.dx, here.y + here.dy),
                          cover_at(taken, here.x - here.dx, here.y - here.dy))
    return length(here.dx, here.dy) < tuning.accent_size * holder


cdef void drop_remains(Networks networks, Transcript* line) noexcept nogil:
    """A track that strayed from one line to the next leaves marks and lone letters between the two."""
    cdef int k, lost = 0
    for k in range(line.count):
        lost += line.letters[k].dropped
    if not (line.settled and lost > networks.tuning.lost_share * line.count):
        return
    for k in range(line.count):
        if (networks.language.traits[line.letters[k].label].kind > DIGITS
                or (k == 0 or line.letters[k].after_space)
                and (k + 1 == line.count or line.letters[k + 1].after_space)):
            line.letters[k].dropped |= line.letters[k].probability < networks.tuning.lost_word


cdef inline bint is_mark(Networks networks, const Letter* letter) noexcept nogil:
    return networks.language.traits[letter.label].kind > DIGITS


cdef int end_marks(Networks networks, const Claim* word) noexcept nogil:
    """Where the stops after a word's last letter begin. Small print beside large passes for such."""
    cdef int stop = word.stop
    while stop > word.first and is_mark(networks, &word.line.letters[stop - 1]):
        stop -= 1
    return stop if stop > word.first else word.stop


cdef void take_place(Networks networks, const Claim* word, Cover* taken) noexcept nogil:
    """Drop the word's letters that lie where a better word stands, and mark the places of the rest as taken."""
    cdef Transcript* line = word.line
    cdef int k, lost = 0, lost_letters = 0, holder, end = end_marks(networks, word)
    cdef Knot here, start, stop
    for k in range(word.first, word.stop):
        here = frame_at(&line.strip, line.letters[k].column)
        holder = cover_at(taken, here.x, here.y)
        if holder > 4 * length(here.dx, here.dy) and word.rank > 3:  # small print inside a large letter
            holder = 0
        holder |= line.count == 1 and is_accent(&networks.tuning, here, taken)
        line.letters[k].dropped = holder != 0
        lost += holder != 0
        lost_letters += holder != 0 and k < end
    for k in range(word.first, word.stop):
        if 2 * lost > word.stop - word.first and line.letters[k].confidence < 0.9 or lost_letters == end - word.first:
            line.letters[k].dropped = True
        if lost and line.letters[k].probability > 0:  # the word is no longer the one that was judged
            line.letters[k].probability *= 0.2
        if not line.letters[k].dropped and k < end:
            start = frame_at(&line.strip, line.letters[k].column - 3)
            stop = frame_at(&line.strip, line.letters[k + 1].column - 3 if k + 1 < end else line.letters[k].column + 3)
            if line.fenced:  # a large initial, whose strokes other lines take for small letters
                start, stop = line.fences[0], line.fences[1]
            paint_band(taken, start, stop, <int32_t> clamp(length(stop.dx, stop.dy), 1, 1e9))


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


cdef void hold_ground(const Transcript* line, Cover* taken) noexcept nogil:
    cdef const Knot* knots = line.track.knots
    cdef int k
    for k in range(line.track.count - 1):
        paint_band(taken, knots[k], knots[k + 1], <int32_t> clamp(length(knots[k].dx, knots[k].dy), 1, 1e9))


def select_words(Networks networks not None, list readings, Py_ssize_t width, Py_ssize_t height):
    """Mark the letters that do not stand as dropped. Lines of glyphs keep their ground against all others."""
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, count = len(readings), letters = 0, in_patterns = 0
    cdef int leader_count = 0, word_count = 0, first
    cdef Transcript* leaders[LEADERS]
    cdef Cover taken
    cdef float support, sparse, lines_read = 0
    cdef bint patterned, contested = False
    try:
        lines = <Transcript**> take_zeros(&arena, count * sizeof(Transcript*))
        for k in range(count):
            lines[k] = &(<Reading?> readings[k]).line
            letters += lines[k].count
            in_patterns += lines[k].count * is_pattern(networks, lines[k])
            lines_read += max(lines[k].count / <float> USUAL_LINE, <float> 1) if lines[k].by_glyphs else 1
            contested |= lines[k].gleaned or not (lines[k].by_glyphs or lines[k].fenced)
        with nogil:
            if contested:
                new_cover(&arena, max(width, 1), max(height, 1), CELL, &taken)
            sparse, patterned = 1 / max(lines_read / 4, <float> 1), in_patterns > 80 + 0.3 * letters
            words = <Claim*> take(&arena, letters * sizeof(Claim))
            for k in range(count):
                if (leader_count < LEADERS and lines[k].score > max(2.5, 0.3 * lines[k].count)
                        and not is_pattern(networks, lines[k])):
                    leaders[leader_count] = lines[k]
                    leader_count += 1
            for k in range(count):
                if lines[k].by_glyphs:
                    if contested:
                        hold_ground(lines[k], &taken)
                    continue
                support = 1
                if not (lines[k].stacked or lines[k].fenced):
                    support = company(&networks.tuning, lines[k], leaders, leader_count)
                first = word_count
                word_count = list_words(networks, lines[k], support, sparse, patterned, words, word_count)
                if lines[k].fenced and not lines[k].gleaned:  # its line holds its ground
                    word_count = first
                elif leader_count and is_contrary(lines[k], leaders[0]):
                    for first in range(first, word_count):
                        words[first].rank -= networks.tuning.contrary_cost
            qsort(words, word_count, sizeof(Claim), by_rank)
            for k in range(word_count):
                take_place(networks, &words[k], &taken)
            for k in range(word_count):
                yield_marks(networks, &words[k], &taken)
            for k in range(count):
                if not lines[k].by_glyphs:
                    drop_remains(networks, lines[k])
    finally:
        release(&arena, NULL)
