"""Looks at the few places where a Latin reading may have passed over Chinese, Japanese or Korean."""

from libc.math cimport cosf, fabsf, sinf
from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena, length, release, take, to_array
from camocr._ext.base.mlp cimport Mlp, check_sizes
from camocr._ext.cut.masks cimport Char, chars_of
from camocr._ext.ink.edges cimport axis_of_edges
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.features cimport WINDOW, Cells, describe, gather
from camocr._ext.lines.strip cimport CAP_ROWS, ROWS, Knot, sample

from camocr._ext.lines import outputs


cdef enum:
    ALONG_A_CROP = 64  # places that are considered
    IN_A_CROP = 4, ONE_IN = 4  # of the doubtful ones are looked at, and one in so many more
    ON_A_PAGE = 8, MOST = 40  # and one more for each so many
    CHARACTERS_A_PLACE = 60
    ALONG_A_QUAD = 3
    COLUMNS = 48  # that one window takes in

cdef float PITCH = outputs.SCOUTING_PITCH
cdef float CROP_FILL = 0.8, QUAD_FILL = 0.72, OVER_CAPITALS = 1.1  # a full character's height, over each of those
cdef float ASLANT = 0.25  # sine of twice the angle, from which a crop's line is sought along its edges
cdef float EXPLAINED = 0.8  # heights round a sure letter


cdef bint is_explained(const Char* chars, Py_ssize_t count, float sure, Knot place) noexcept nogil:
    cdef float x, y, reach = EXPLAINED * EXPLAINED * (place.dx * place.dx + place.dy * place.dy)
    cdef Py_ssize_t k
    for k in range(count):
        x, y = chars[k].frame.x - place.x, chars[k].frame.y - place.y
        if x * x + y * y < reach and not 0 <= chars[k].probability < sure:
            return True
    return False


cdef const Char* sure_letter(const Char* chars, Py_ssize_t count, float sure) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count):
        if chars[k].probability >= sure:
            return &chars[k]
    return NULL


cdef inline bint is_aslant(Knot frame) noexcept nogil:
    return 2 * fabsf(frame.dx * frame.dy) > ASLANT * (frame.dx * frame.dx + frame.dy * frame.dy)


cdef object spread(Knot* places, int count, int most):
    cdef int k
    for k in range(most if count > most else 0):
        places[k] = places[(2 * k + 1) * count // (2 * most)]
    return to_array(places, min(count, most), ("f4", 4)) if count else None


def places_in_crop(Pyramid pyramid not None, records, float sure):
    """Frames along a crop where no word of its CHAR records has this probability, or None."""
    cdef const Char* chars = chars_of(records)
    cdef Knot[ALONG_A_CROP] places
    cdef float width = pyramid.levels.planes[0].width, height = pyramid.levels.planes[0].height, way
    cdef Knot middle = Knot(width / 2, height / 2, 0, CROP_FILL * height)
    cdef float span = max(width, height)
    cdef int k, count = 0
    if width < height:
        middle.dx, middle.dy = -CROP_FILL * width, 0
    cdef const Char* letter = sure_letter(chars, len(records), sure)
    if span < 4 * min(width, height) and letter != NULL:
        if is_aslant(letter.frame):  # most of such a crop is not its line
            return None
    elif span < 4 * min(width, height):
        axis = axis_of_edges(&pyramid.levels)
        if fabsf(sinf(2 * axis.angle)) > ASLANT:
            way, span = CROP_FILL * axis.thickness, axis.length
            middle = Knot(axis.x, axis.y, -way * sinf(axis.angle), way * cosf(axis.angle))
    cdef float heights = span / (length(middle.dx, middle.dy) + <float> 1e-3)
    cdef int steps = <int> min(max(<float> 1, heights * <float> 0.8), <float> ALONG_A_CROP)
    for k in range(steps):
        way = ((k + <float> 0.5) / steps - <float> 0.5) * (heights - <float> 0.5)
        places[count] = Knot(middle.x + way * middle.dy, middle.y - way * middle.dx, middle.dx, middle.dy)
        count += not is_explained(chars, len(records), sure, places[count])
    return spread(places, count, IN_A_CROP + count // ONE_IN)


def places_on_page(records, const float[:, :, :] unread, float sure):
    """Frames along a page's unread quads, and then in its words that have less than this probability; or None."""
    cdef const Char* chars = chars_of(records)
    cdef Knot[2 * MOST] places
    cdef Py_ssize_t total = len(records), k
    cdef int most = min(ON_A_PAGE + total // CHARACTERS_A_PLACE, <Py_ssize_t> MOST), count = 0, steps, n
    cdef float x, y, dx, dy, share
    if unread.shape[1] != 4 or unread.shape[2] != 2:
        raise ValueError("a quad has four corners")
    for k in range(min(unread.shape[0], <Py_ssize_t> (2 * MOST // ALONG_A_QUAD))):
        x, y = unread[k, 1, 0] - unread[k, 0, 0], unread[k, 1, 1] - unread[k, 0, 1]
        dx, dy = unread[k, 3, 0] - unread[k, 0, 0], unread[k, 3, 1] - unread[k, 0, 1]
        steps = <int> min(<float> ALONG_A_QUAD, 1 + length(x, y) / (2 * length(dx, dy) + <float> 1e-3))
        for n in range(steps):
            share = (n + <float> 0.5) / steps
            places[count] = Knot(unread[k, 0, 0] + share * x + dx / 2, unread[k, 0, 1] + share * y + dy / 2,
                                 QUAD_FILL * dx, QUAD_FILL * dy)
            count += 1
    for k in range(total):
        if count < most and 0 <= chars[k].probability < sure and chars[k].opens:
            places[count] = chars[k + (k + 1 < total and not chars[k + 1].opens)].frame
            places[count].dx, places[count].dy = OVER_CAPITALS * places[count].dx, OVER_CAPITALS * places[count].dy
            count += 1
    return spread(places, count, most)


cdef int take_window(Arena* arena, const Levels* levels, Knot frame, uint8_t* window) except -1 nogil:
    cdef Knot[COLUMNS] columns
    cdef uint8_t[COLUMNS * ROWS] pixels
    cdef Cells cells
    cdef float way
    cdef int k
    for k in range(COLUMNS):
        way = (k - COLUMNS // 2) / (2 * PITCH)
        columns[k] = Knot(frame.x + way * frame.dy, frame.y - way * frame.dx, frame.dx, frame.dy)
    sample(levels, columns, COLUMNS, ROWS, CAP_ROWS, False, pixels)
    describe(arena, pixels, COLUMNS, &cells)
    gather(&cells, COLUMNS // 4, window)
    return 0


def square_odds(Mlp spotter not None, Pyramid pyramid not None, const float[:, ::1] frames):
    """The log odds that there is an ideograph, a kana or a syllable at each frame, of about its height."""
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t count = frames.shape[0], k
    check_sizes("spotter", spotter, WINDOW, 1)
    if frames.shape[1] != 4:
        raise ValueError("a frame has four values")
    try:
        windows, odds = <uint8_t*> take(&arena, count * WINDOW), <float*> take(&arena, count * sizeof(float))
        with nogil:
            for k in range(count):
                take_window(&arena, &pyramid.levels, (<const Knot*> &frames[k, 0])[0], windows + k * WINDOW)
            spotter.run(&arena, windows, count, odds)
        return to_array(odds, count, "f4")
    finally:
        release(&arena, NULL)
