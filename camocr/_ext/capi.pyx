"""The table of functions behind camocr.h."""

from cpython.exc cimport PyErr_Clear
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY, fabsf
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport INT32_MAX, int32_t, uint8_t

from camocr._ext.base.common cimport Arena, Plane, release
from camocr._ext.base.neighbours cimport Box, find_neighbours
from camocr._ext.cut.cut_table cimport best_cuts
from camocr._ext.cut.paths cimport Lattice, trace, upright_lattice
from camocr._ext.cut.profiles cimport View, measure_profiles, rate_cuts
from camocr._ext.ink.labelling cimport Bits, Component, Labelling, label_bits, pack_ink, paint_labels
from camocr.capi cimport (CAMOCR_API_VERSION, CAMOCR_BAD_ARGUMENT, CAMOCR_BLOCKED, CAMOCR_NO_MEMORY, camocr_api,
                          camocr_component)

# The kernels raise MemoryError. Called through these types, they hand back their -1 instead.
ctypedef int (*Pack)(Arena*, const Plane*, Bits*) noexcept nogil
ctypedef int (*Label)(Arena*, const Bits*, bint, Labelling*) noexcept nogil
ctypedef int (*Search)(Arena*, const Box*, int32_t, int, float, int32_t*, float*) noexcept nogil
ctypedef int (*Choose)(Arena*, const float*, int, int, int32_t*) noexcept nogil


cdef int finish(Arena* arena, int result) noexcept nogil:
    release(arena, NULL)
    if result >= 0:
        return result
    with gil:
        PyErr_Clear()
    return CAMOCR_NO_MEMORY


cdef bint is_image(const uint8_t* pixels, ptrdiff_t width, ptrdiff_t height) noexcept nogil:
    return pixels != NULL and 0 < width < INT32_MAX and 0 < height < INT32_MAX // ((width + 1) // 2)


cdef int api_label(const uint8_t* ink, ptrdiff_t width, ptrdiff_t height, int connectivity, int32_t* labels,
                   camocr_component* components, ptrdiff_t room) noexcept nogil:
    if not is_image(ink, width, height) or connectivity not in (4, 8) or (room > 0 and components == NULL):
        return CAMOCR_BAD_ARGUMENT
    cdef Arena arena = Arena(NULL)
    cdef Plane plane = Plane(ink, width, height)
    cdef Bits bits
    cdef Labelling found
    cdef Component part
    cdef ptrdiff_t k
    if (<Pack> pack_ink)(&arena, &plane, &bits) < 0:
        return finish(&arena, -1)
    if (<Label> label_bits)(&arena, &bits, connectivity == 8, &found) < 0:
        return finish(&arena, -1)
    if labels:
        paint_labels(&found, width, labels)
    for k in range(min(room, found.count)):
        part = found.components[k]
        components[k] = camocr_component(part.x0, part.y0, part.x1, part.y1, part.area,
                                         part.twice_x / (2.0 * part.area) - 0.5, part.twice_y / (2.0 * part.area) - 0.5)
    return finish(&arena, found.count)


cdef int api_profiles(const uint8_t* ink, const uint8_t* grey, ptrdiff_t width, ptrdiff_t height, float* profiles,
                      float* validity) noexcept nogil:
    if not is_image(ink, width, height) or not (grey and profiles and validity):
        return CAMOCR_BAD_ARGUMENT
    cdef View marks = View(ink, width, height, 1, width), shades = View(grey, width, height, 1, width)
    cdef int k
    measure_profiles(&marks, &shades, profiles)
    for k in range(3):
        rate_cuts(profiles + k * width, width, validity + k * width)
    return 0


cdef int api_neighbours(const float* boxes, int count, int wanted, int32_t* nearest, float* lengths) noexcept nogil:
    cdef Arena arena = Arena(NULL)
    cdef ptrdiff_t k
    if count < 0 or wanted < 1 or (count and not (boxes and nearest and lengths)):
        return CAMOCR_BAD_ARGUMENT
    for k in range(4 * <ptrdiff_t> count):
        if not fabsf(boxes[k]) < 1e9 or (k & 2 and boxes[k] < boxes[k - 2]):
            return CAMOCR_BAD_ARGUMENT
    return finish(&arena,
                  (<Search> find_neighbours)(&arena, <const Box*> boxes, count, wanted, INFINITY, nearest, lengths))


cdef int api_best_cuts(const float* scores, int points, int band, int32_t* chosen) noexcept nogil:
    cdef Arena arena = Arena(NULL)
    if points < 0 or band < 1 or not (scores and chosen):
        return CAMOCR_BAD_ARGUMENT
    return finish(&arena, (<Choose> best_cuts)(&arena, scores, points, band, chosen))


cdef int api_trace(const uint8_t* ink, ptrdiff_t width, ptrdiff_t height, int start, int reach, int crossing,
                   int upwards, int32_t* path) noexcept nogil:
    if not (is_image(ink, width, height) and max(width, height) < 1 << 23 and path and 0 <= start < width
            and 0 <= reach <= 1 << 29 and 0 <= crossing <= 1 << 29):
        return CAMOCR_BAD_ARGUMENT
    cdef Lattice lattice = upright_lattice(View(ink, width, height, 1, width))
    cdef int crossed = trace(&lattice, start, reach, crossing, upwards != 0, path)
    return crossed if crossed >= 0 else <int> CAMOCR_BLOCKED


cdef camocr_api table = camocr_api(CAMOCR_API_VERSION, api_label, api_profiles, api_neighbours, api_best_cuts,
                                   api_trace)
TABLE = PyCapsule_New(&table, "camocr._ext.capi.TABLE", NULL)
