"""Stage II as Sharma et al. give it (Section II.C): a wide piece is cut at even steps of the average width."""

from libc.math cimport fabsf
from libc.stdint cimport int32_t

from camocr._ext.base.sorting cimport Keyed, sort, take_keyed
from camocr._ext.plsl.separation cimport (
    CROSSING, SPARE, TOUCHING, Piece, add_path, next_peak, pieces_of, stage_one, tidy
)

cdef float NEARLY = 0.35  # average widths, by which a cut may miss its step


cdef int trace_highest(Arena* arena, const LaidWord* word, Piece piece, bint upwards, int most,
                       Paths* paths) except -1 nogil:
    """From the `most` highest peaks of one profile of a piece. The paths that get through are spare."""
    cdef const int32_t* profile = word.bottom if upwards else word.top
    cdef Keyed* peaks = take_keyed(arena, piece.right - piece.left)
    cdef int k, count = 0, position = piece.left + 1, peak = next_peak(profile, &position, piece.right - 1)
    while peak >= 0:
        peaks[count], count = Keyed(-profile[peak], <void*> &profile[peak]), count + 1
        peak = next_peak(profile, &position, piece.right - 1)
    sort(peaks, count)
    for k in range(min(count, most)):
        add_path(arena, word, <const int32_t*> peaks[k].item - profile, <int> word.stroke + 1,
                 <int> (CROSSING * word.stroke + 1), upwards, SPARE, paths)
    return 0


cdef Py_ssize_t nearest(const Paths* paths, Py_ssize_t first, Py_ssize_t stop, float place, float reach) noexcept nogil:
    """Of some paths, or -1 if none is within reach."""
    cdef Py_ssize_t k, best = -1
    for k in range(first, stop):
        if fabsf(paths.items[k].place - place) < reach:
            best, reach = k, fabsf(paths.items[k].place - place)
    return best


cdef void drop_spare(Paths* paths, Py_ssize_t first) noexcept nogil:
    cdef Py_ssize_t k, stop = paths.count
    paths.count = first
    for k in range(first, stop):
        paths.items[paths.count] = paths.items[k]
        paths.count += paths.items[k].kind != SPARE


cdef int cut_piece(Arena* arena, const LaidWord* word, Piece piece, float usual, Paths* paths) except -1 nogil:
    """At each step a path from the top is taken, or else one from the bottom."""
    cdef int characters = <int> ((piece.right - piece.left) / usual + <float> 0.5)
    cdef Py_ssize_t tops = paths.count, bottoms, chosen
    cdef float place = piece.left
    if characters < 2:
        return 0
    trace_highest(arena, word, piece, False, characters, paths)
    bottoms = paths.count
    trace_highest(arena, word, piece, True, characters, paths)
    for _ in range(characters - 1):
        place += usual
        chosen = nearest(paths, tops, bottoms, place, NEARLY * usual)
        if chosen < 0:
            chosen = nearest(paths, bottoms, paths.count, place, NEARLY * usual)
        if chosen >= 0:
            paths.items[chosen].kind, place = TOUCHING, paths.items[chosen].place
    drop_spare(paths, tops)
    return 0


cdef int separate_evenly(Arena* arena, const LaidWord* word, Paths* paths) except -1 nogil:
    paths[0] = Paths(NULL, 0, 0)
    if word.lattice.columns < 3:
        return 0
    stage_one(arena, word, paths)
    cdef Py_ssize_t k, count = paths.count + 1
    cdef const Piece* pieces = pieces_of(arena, word, paths, 0)
    for k in range(count):
        cut_piece(arena, word, pieces[k], word.lattice.columns / <float> count, paths)
    tidy(word, paths)
    return 0
