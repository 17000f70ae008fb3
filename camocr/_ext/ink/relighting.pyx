"""Shows a bar of a photograph as plain print: a dim window by its own contrast, and a relief by its height."""

import numpy as np

from libc.math cimport M_PI, cosf, fabsf, roundf, sinf
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy, memset

from camocr._ext.base.common cimport Arena, Plane, clamp, plane_of, release, take, take_zeros, to_array
from camocr._ext.ink.edges cimport Axis


cdef enum:
    THICKNESS = 48  # pixels, to about which a thicker bar is reduced
    PAPER = 232
    CONTRAST = 200
    BLACK = 10  # greys that are added to the ground, so that the noise of a black one is no contrast
    GRAIN = 6  # times the median shading, up to which a relief's is noise
    LIGHTS = 36  # directions in half a turn

cdef enum Pooling:
    MEAN, LEAST, MOST

cdef float MARGIN = 0.3  # thicknesses round a bar
cdef float DARKEST = 0.97  # the quantile of its ink that gets all the contrast
# In thicknesses of a window: the bezel's shade at its sides and ends, and the broadest stroke.
cdef float BEZEL = 0.07, BEZEL_ENDS = 0.16, BROADEST = 0.2
cdef float LEAST_CANCELLING = 0.4  # of the shading's sums in the usual direction, that those along the light may keep
cdef float SLOPE_REACH = 0.3  # thicknesses over which a slope is summed


# The greys round a bar, which is given in their own pixels.
cdef struct View:
    Arena* arena
    float* greys
    Py_ssize_t width
    Py_ssize_t height
    Py_ssize_t size
    Axis bar


cdef int pool_columns(Arena* arena, const float* values, Py_ssize_t width, Py_ssize_t height, int reach, Pooling how,
                      float* turned) except -1 nogil:
    """Up and down, into the transpose. The border goes on beyond the edges."""
    cdef float* row = <float*> take_zeros(arena, width * sizeof(float))
    cdef const float* other
    cdef const float* leaving
    cdef float share = <float> 1 / (2 * reach + 1) if how == MEAN else 1
    cdef Py_ssize_t x, y, k
    for y in range(height):
        if how == MEAN and y:
            other, leaving = values + min(y + reach, height - 1) * width, values + max(y - reach - 1, 0) * width
            for x in range(width):
                row[x] += other[x] - leaving[x]
        else:
            memcpy(row, values + max(y - reach, 0) * width, width * sizeof(float))
            for k in range(y - reach + 1, y + reach + 1):
                other = values + min(max(k, 0), height - 1) * width
                for x in range(width):
                    row[x] = (row[x] + other[x] if how == MEAN else min(row[x], other[x]) if how == LEAST
                              else max(row[x], other[x]))
        for x in range(width):
            turned[x * height + y] = share * row[x]
    return 0


cdef float* pooled(const View* view, const float* values, int reach, Pooling how) except NULL nogil:
    """Over a square that reaches so far each way."""
    cdef float* out = <float*> take(view.arena, 2 * view.size * sizeof(float))
    pool_columns(view.arena, values, view.width, view.height, reach, how, out + view.size)
    pool_columns(view.arena, out + view.size, view.height, view.width, reach, how, out)
    return out


cdef uint8_t* mask_of(const View* view, float sides, float ends) except NULL nogil:
    """The bar, less so many thicknesses."""
    cdef uint8_t* inside = <uint8_t*> take(view.arena, view.size)
    cdef Axis bar = view.bar
    cdef float cos = cosf(bar.angle), sin = sinf(bar.angle), u, v
    cdef float along = bar.length / 2 - ends * bar.thickness, across = (<float> 0.5 - sides) * bar.thickness
    cdef int32_t x, y, width = view.width
    for y in range(view.height):
        row, v = inside + y * view.width, y + <float> 0.5 - bar.y
        for x in range(width):
            u = x + <float> 0.5 - bar.x
            row[x] = (fabsf(u * cos + v * sin) < along) & (fabsf(v * cos - u * sin) < across)
    return inside


cdef float ranked(const float* values, const uint8_t* chosen, Py_ssize_t size, float share) noexcept nogil:
    """A quantile of the chosen values that are positive, within a part in 64."""
    cdef int32_t[1 << 12] counts
    cdef int32_t bits, step = 0, lowest = 0x36000000  # the bits of 2 ** -19, since they rise with the value
    cdef Py_ssize_t k, total = 0
    cdef float value
    memset(counts, 0, sizeof(counts))
    for k in range(size):
        memcpy(&bits, &values[k], 4)
        if bits > 0 and (chosen == NULL or chosen[k]):
            counts[min(max(bits - lowest, 0) >> 17, (1 << 12) - 1)] += 1
            total += 1
    k = counts[0]
    while k < share * total:
        step, k = step + 1, k + counts[step + 1]
    bits = lowest + (2 * step + 1 << 16)
    memcpy(&value, &bits, 4)
    return value


cdef float* window_darkness(const View* view) except NULL nogil:
    cdef const uint8_t* inside = mask_of(view, BEZEL, BEZEL_ENDS)
    cdef float* greys = <float*> take(view.arena, view.size * sizeof(float))
    cdef int reach = max(<int> roundf(BROADEST * view.bar.thickness / 2), 1)
    cdef double level = 0, count = 1e-9, skew = 0
    cdef Py_ssize_t k
    for k in range(view.size):
        level, count = level + inside[k] * view.greys[k], count + inside[k]
    for k in range(view.size):
        greys[k] = view.greys[k] if inside[k] else <float> (level / count)
    cdef const float* ground = pooled(view, greys, reach, MEAN)
    for k in range(view.size):  # strokes are few and far from the ground, so the cubes have their sign
        skew += inside[k] * (greys[k] - ground[k]) * (greys[k] - ground[k]) * (greys[k] - ground[k])
    for k in range(view.size):  # so that the housing has no say in the ground
        greys[k] = view.greys[k] if inside[k] else 255 * (skew > 0)
    ground = pooled(view, pooled(view, greys, reach, LEAST if skew > 0 else MOST), reach, MOST if skew > 0 else LEAST)
    for k in range(view.size):
        greys[k] = inside[k] * fabsf(ground[k] - greys[k]) / (ground[k] + BLACK)
    return greys


cdef float* shading_of(const View* view, const uint8_t* inside) except NULL nogil:
    """The greys less their ground, where that is more than noise."""
    cdef float* shading = pooled(view, view.greys, <int> roundf(view.bar.thickness / 2), MEAN)
    cdef Py_ssize_t k
    for k in range(view.size):
        shading[k] = view.greys[k] - shading[k]
    cdef float* size = pooled(view, shading, 1, MEAN)
    for k in range(view.size):
        size[k] = fabsf(size[k]) + <float> 1e-6
    cdef float noise = GRAIN * ranked(size, mask_of(view, -MARGIN, -1e6), view.size, 0.5)
    size = pooled(view, size, 2, MOST)
    for k in range(view.size):
        shading[k] *= inside[k] & (size[k] > noise)
    return shading


cdef float light_of(const View* view, const float* shading) except -2 nogil:
    """Its direction in radians, or -1. Each slope is followed by its opposite, so along the light they cancel."""
    cdef Py_ssize_t width = view.width, span = (view.width + view.height) // 2 + 1, x, y, k, best = 0
    cdef float* sums = <float*> take_zeros(view.arena, LIGHTS * 2 * span * sizeof(float))
    cdef float[LIGHTS] cosines, sines, left
    cdef float value
    for k in range(LIGHTS):
        cosines[k], sines[k], left[k] = cosf(M_PI * k / LIGHTS), sinf(M_PI * k / LIGHTS), 1e-6
    for y in range(view.height // 2):
        for x in range(width // 2):
            p = shading + 2 * (y * width + x)
            value = p[0] + p[1] + p[width] + p[width + 1]
            if value:
                for k in range(LIGHTS):
                    sums[<Py_ssize_t> (y * cosines[k] - x * sines[k] + span) * LIGHTS + k] += value
    for x in range(2 * span):
        for k in range(LIGHTS):
            left[k] += sums[x * LIGHTS + k] * sums[x * LIGHTS + k]
    for k in range(LIGHTS):
        best = k if left[k] < left[best] else best
    return M_PI * best / LIGHTS if left[best] < LEAST_CANCELLING * ranked(left, NULL, LIGHTS, 0.5) else -1


def _height_of(shading, float light, float reach):
    """Shading is the slope toward the light, so its sum along the light is the height."""
    rows, columns = np.fft.fftfreq(len(shading)), np.fft.rfftfreq(shading.shape[1])
    along = 2 * np.pi * np.add.outer(rows * sinf(light), columns * cosf(light))
    height = np.fft.irfft2(np.fft.rfft2(shading) * -1j * along / (np.square(along) + reach ** -2), shading.shape)
    return (height * np.sign((height * height * height).sum())).clip(0).astype(np.float32)


cdef float* relief_darkness(const View* view) except? NULL:
    """NULL unless one light explains its shading."""
    cdef float light
    cdef Py_ssize_t k
    with nogil:
        inside = mask_of(view, 0, 0)
        shading = shading_of(view, inside)
        light = light_of(view, shading)
    if light < 0:
        return NULL
    cdef const float[:, ::1] height = np.ascontiguousarray(_height_of(
        to_array(shading, view.height, ("f4", (view.width,))), light, SLOPE_REACH * view.bar.thickness))
    for k in range(view.size):
        shading[k] = inside[k] * (&height[0, 0])[k]
    return shading


cdef int reduce_into(const Plane* photo, Py_ssize_t left, Py_ssize_t top, int step, View* view) except -1 nogil:
    """The border goes on beyond the photograph."""
    cdef Py_ssize_t span = view.width * step, inside = min(span, photo.width - left), x, y, k
    cdef int32_t* sums = <int32_t*> take(view.arena, span * sizeof(int32_t))
    view.greys = <float*> take_zeros(view.arena, view.size * sizeof(float))
    for y in range(view.height):
        memset(sums, 0, span * sizeof(int32_t))
        for k in range(step):
            row = photo.data + min(top + y * step + k, photo.height - 1) * photo.width + left
            for x in range(inside):
                sums[x] += row[x]
        for k in range(step):
            for x in range(view.width):
                view.greys[y * view.width + x] += sums[min(x * step + k, inside - 1)] / (<float> step * step)
    return 0


def relit(const uint8_t[:, ::1] grey, tuple place, bint window):
    """From a bar's x, y, angle, length and thickness: its print, how often that is reduced, and its box. Or None."""
    cdef Plane photo = plane_of(grey)
    cdef Axis bar = Axis(place[0], place[1], place[2], place[3], place[4])
    if not (0 <= bar.x < photo.width and 0 <= bar.y < photo.height and fabsf(bar.angle) < 7
            and 1 <= bar.thickness <= bar.length < 2 * (photo.width + photo.height)):
        return None
    cdef float cos = fabsf(cosf(bar.angle)), sin = fabsf(sinf(bar.angle)), gain
    cdef float reach_x = (cos * bar.length + sin * bar.thickness) / 2 + MARGIN * bar.thickness
    cdef float reach_y = (sin * bar.length + cos * bar.thickness) / 2 + MARGIN * bar.thickness
    cdef Py_ssize_t left = max(<Py_ssize_t> (bar.x - reach_x), 0), top = max(<Py_ssize_t> (bar.y - reach_y), 0), k
    cdef Py_ssize_t right = min(<Py_ssize_t> (bar.x + reach_x) + 1, photo.width)
    cdef Py_ssize_t bottom = min(<Py_ssize_t> (bar.y + reach_y) + 1, photo.height)
    cdef int step = max(<int> roundf(bar.thickness / THICKNESS), 1)
    cdef Py_ssize_t width = (right - left - 1) // step + 1, height = (bottom - top - 1) // step + 1
    cdef Arena arena = Arena(NULL)
    cdef View view = View(&arena, NULL, width, height, width * height, Axis(
        (bar.x - left) / step, (bar.y - top) / step, bar.angle, bar.length / step, bar.thickness / step))
    cdef const float* darkness = NULL
    try:
        with nogil:
            reduce_into(&photo, left, top, step, &view)
            darkness = window_darkness(&view) if window else NULL
        darkness = darkness if window else relief_darkness(&view)
        if darkness == NULL:
            return None
        gain, printed = CONTRAST / ranked(darkness, NULL, view.size, DARKEST), <uint8_t*> take(&arena, view.size)
        for k in range(view.size):
            printed[k] = <uint8_t> clamp(PAPER - gain * darkness[k], 0, 255)
        return to_array(printed, height, ("u1", (width,))), step, (left, top, right, bottom)
    finally:
        release(&arena, NULL)
