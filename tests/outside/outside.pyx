"""An extension of someone else's, which calls each of camocr's kernels without the GIL."""

from libc.stdint cimport int32_t, uint8_t

from camocr.capi cimport camocr_api, camocr_component, camocr_import

cdef const camocr_api* api = camocr_import()


def survey(const uint8_t[:, ::1] ink, const uint8_t[:, ::1] grey):
    """For an image of 12 by 4 pixels with three components."""
    cdef camocr_component[3] parts
    cdef float[36] profiles, validity
    cdef float[12] boxes
    cdef float[6] scores = [1, 5, 1, 0, 0, 0]
    cdef float[3] lengths
    cdef int32_t[3] nearest, chosen
    cdef int32_t[4] path
    cdef int count, points, blocked, refused, k
    with nogil:
        count = api.label(&ink[0, 0], 12, 4, 8, NULL, parts, 3)
        for k in range(3):
            boxes[4 * k], boxes[4 * k + 1] = parts[k].x0, parts[k].y0
            boxes[4 * k + 2], boxes[4 * k + 3] = parts[k].x1, parts[k].y1
        api.profiles(&ink[0, 0], &grey[0, 0], 12, 4, profiles, validity)
        api.neighbours(boxes, 3, 1, nearest, lengths)
        points = api.best_cuts(scores, 3, 2, chosen)
        api.trace(&ink[0, 0], 12, 4, 1, 2, 0, False, path)
        blocked = api.trace(&ink[0, 0], 12, 4, 0, 0, 0, False, path)
        refused = api.label(&ink[0, 0], 12, 4, 5, NULL, parts, 3)
    return count, list(profiles)[:12], list(nearest), list(lengths), list(chosen)[:points], list(path), blocked, refused
