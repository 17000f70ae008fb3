"""Reads a run of a strip as a strip of its own, and takes it out of its line."""

from libc.stdint cimport uint8_t
from libc.string cimport memmove, memset

from camocr._ext.base.common cimport Arena, enlarged, hand_over, release
from camocr._ext.lines.strip cimport BASE_LINE, CAP_ROWS, ROWS, Knot, Track, frame_at, ground_of
from camocr._ext.read.inset_kinds cimport IN_LINE, LOWERED, RAISED, SMALLER
from camocr._ext.read.language cimport DIGITS
from camocr._ext.read.off_line cimport SHORTEST_SMALL, is_cut_off
from camocr._ext.read.recognition cimport StripInset, transcribe_between

cdef float FURTHER = 26  # columns that are read beyond a run which the strip cuts off
cdef float LOW_LETTERS = 0.38  # of their height, by which capitals are taller


cdef Inset kind_of(const OffLine* run, Verdict verdict) noexcept nogil:
    return RAISED if not run.low else SMALLER if verdict.smaller > 0 else LOWERED


cdef Knot own_frame(const Transcript* line, const OffLine* run, Inset inset, float column) noexcept nogil:
    cdef Knot frame = frame_at(&line.strip, column)
    cdef int base = BASE_LINE if inset == SMALLER and run.bottom > BASE_LINE + 1 else run.bottom
    cdef float drop = (run.top + base - ROWS) / <float> (2 * CAP_ROWS)
    cdef float scale = max(base - run.top, <int> SHORTEST_SMALL) / <float> CAP_ROWS
    return Knot(frame.x + drop * frame.dx, frame.y + drop * frame.dy, scale * frame.dx, scale * frame.dy)


cdef int read_run(Networks networks, const Transcript* line, const OffLine* run, Inset inset,
                  Transcript* own) except -1 nogil:
    """One that is IN_LINE has the other polarity. The caller releases `own.arena`, whatever happens."""
    cdef float right = run.right + FURTHER * is_cut_off(line, run)
    cdef Knot[2] knots = [own_frame(line, run, inset, run.left), own_frame(line, run, inset, right)]
    cdef Knot[2] fences = [own_frame(line, run, inset, run.left - min(run.gap_before / <float> 2, <float> 2)),
                           own_frame(line, run, inset, right + min(run.gap_after / <float> 2, <float> 2))]
    cdef Track track = Track(&knots[0], 2, line.track.pitch, line.track.inverted != (inset == IN_LINE))
    return transcribe_between(networks, line.levels, &track, fences, False, own)


cdef int read_as_low_letters(Networks networks, const Transcript* line, const OffLine* run,
                             Transcript* own) except -1 nogil:
    """A smaller run may have no tall letter. Its `own` reading is replaced if that one has more merit."""
    cdef OffLine taller = run[0]
    cdef Transcript rival
    taller.top -= <int> (LOW_LETTERS * (min(run.bottom, <int> BASE_LINE) - run.top) + <float> 0.5)
    rival.arena = Arena(NULL)
    try:
        read_run(networks, line, &taller, SMALLER, &rival)
        if rival.score > own.score:
            own[0], rival = rival, own[0]
    finally:
        release(&rival.arena, NULL)
    return 0


cdef bint is_word(Networks networks, const Transcript* own) noexcept nogil:
    cdef int k, letters = 0
    for k in range(own.count):
        letters += networks.language.traits[own.letters[k].label].kind < DIGITS
    return letters == own.count > 1


cdef int take_inset(Networks networks, Transcript* line, const OffLine* run, Inset inset, Verdict verdict,
                    Transcript* own) except -1 nogil:
    """The line takes over its arena too. Returns whether it did: an inset may lie there already."""
    cdef int place = 0
    cdef size_t size = sizeof(StripInset)
    if inset == LOWERED and is_word(networks, own):  # its descenders made it seem so
        inset = SMALLER
    cdef bint apart = inset == SMALLER or inset == IN_LINE
    while place < line.inset_count and line.insets[place].right <= run.left:
        place += 1
    if place < line.inset_count and line.insets[place].left < run.right:
        return False
    copy = <Transcript*> enlarged(&line.arena, own, sizeof(Transcript), sizeof(Transcript))
    line.insets = <StripInset*> enlarged(&line.arena, line.insets, line.inset_count * size,
                                         (line.inset_count + 1) * size)
    memmove(line.insets + place + 1, line.insets + place, (line.inset_count - place) * size)
    line.insets[place] = StripInset(copy, inset, run.left, run.right, apart or verdict.spaced_before > 0,
                                    apart or verdict.spaced_after > 0)
    line.inset_count += 1
    hand_over(&own.arena, &line.arena)
    return True


cdef void paint_out_insets(Transcript* line, const LineInk* ink) noexcept nogil:
    """Of its strip, with the blurred edge that lies in the gap at each end."""
    cdef int k, column, left, right
    cdef uint8_t ground
    for k in range(line.inset_count):
        left, right = line.insets[k].left, line.insets[k].right
        left -= left > 1 and not ink.columns[left - 1] | ink.columns[left - 2]
        right += right + 1 < ink.width and not ink.columns[right] | ink.columns[right + 1]
        ground = 0
        for column in range(left, right):
            ground = max(ground, ground_of(line.strip.pixels + column * ROWS))
        memset(line.strip.pixels + left * ROWS, ground, (right - left) * ROWS)
