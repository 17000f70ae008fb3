"""Fits the four typo lines to the tops and bottoms of a line's components, by k-means and least squares."""

from libc.math cimport fabs
from libc.stdlib cimport qsort

from camocr._ext.base.common cimport Arena, release, take


cdef enum:
    SAMPLES = 24  # components that the common rise is judged on

cdef double DISTINCT = 0.13  # of the line's height: clusters closer than this are one
cdef double RIDGE = 0.3  # keeps a few close points from setting a line's slope


cdef int rising(const void* a, const void* b) noexcept nogil:
    return ((<const double*> a)[0] > (<const double*> b)[0]) - ((<const double*> a)[0] < (<const double*> b)[0])


cdef double two_means(const double* values, Py_ssize_t count, double least, double* ordered) noexcept nogil:
    """The highest value of the lower cluster; that of all, if the clusters' means are less than `least` apart."""
    cdef double total = 0, below = 0, best = -1, gap, limit = 0
    cdef Py_ssize_t k
    for k in range(count):
        ordered[k], total = values[k], total + values[k]
    qsort(ordered, count, sizeof(double), rising)
    limit = ordered[count - 1]
    for k in range(1, count):
        below += ordered[k - 1]
        gap = (total - below) / (count - k) - below / k
        if k * (count - k) * gap * gap > best:
            best, limit = k * (count - k) * gap * gap, ordered[k - 1] if gap >= least else ordered[count - 1]
    return limit


cdef (double, double) least_squares(const double* xs, const double* ys, Py_ssize_t count, double low, double high,
                                    double ridge) noexcept nogil:
    """The line through the points with low < y <= high, at x = 0 and 1."""
    cdef double n = 0, sx = 0, sy = 0, xx = 0, xy = 0
    cdef Py_ssize_t k
    for k in range(count):
        if low < ys[k] <= high:
            n, sx, sy, xx, xy = n + 1, sx + xs[k], sy + ys[k], xx + xs[k] * xs[k], xy + xs[k] * ys[k]
    cdef double slope = (xy - sx * sy / n) / (xx - sx * sx / n + ridge)
    return (sy - slope * sx) / n, (sy - slope * sx) / n + slope


cdef double common_rise(const double* xs, const double* tops, const double* bottoms, Py_ssize_t count,
                        double height) noexcept nogil:
    """The rise over the line at which most tops and bottoms fall on common lines."""
    cdef double rough = 0, rise, best = 0, least = 1e300, misses, left, right
    cdef Py_ssize_t k, i, j, step = count // SAMPLES + 1, samples = (count - 1) // step + 1
    if count > 3:
        for k in range(2):
            left, right = least_squares(xs, bottoms if k else tops, count, -1e300, 1e300, 0.02)
            rough += (right - left) / 2
    for k in range(17):
        rise, misses = rough + 0.05 * height * ((k + 1) // 2) * (1 if k % 2 else -1), 0
        for i in range(samples):
            for j in range(i):
                left = rise * (xs[i * step] - xs[j * step])
                misses += min(fabs(tops[i * step] - tops[j * step] - left), 0.1 * height)
                misses += min(fabs(bottoms[i * step] - bottoms[j * step] - left), 0.1 * height)
        if misses < least:
            least, best = misses, rise
    return best


def fit_lines(const float[:, ::1] boxes):
    """The left and right end; top, upper, base and bottom line, each as its y at both; and the High and Deep counts."""
    cdef Py_ssize_t k, count = 0, total = boxes.shape[0], high = 0, deep = 0
    if boxes.shape[1] != 4 or not total or not all([-1e9 < boxes[k, 1] < boxes[k, 3] < 1e9 for k in range(total)]):
        raise ValueError("expected one or more finite boxes with some height")
    cdef Arena arena = Arena(NULL)
    cdef double* xs = <double*> take(&arena, total * sizeof(double))
    cdef double* tops = <double*> take(&arena, total * sizeof(double))
    cdef double* bottoms = <double*> take(&arena, total * sizeof(double))
    cdef double* spare = <double*> take(&arena, total * sizeof(double))
    cdef double left = 1e300, right = -1e300, height, rise = 0
    cdef double[2] limits
    cdef double[4][2] lines
    cdef bint[2] divided
    with nogil:
        for k in range(total):
            left, right, spare[k] = min(left, boxes[k, 0]), max(right, boxes[k, 2]), boxes[k, 3] - boxes[k, 1]
        qsort(spare, total, sizeof(double), rising)
        height = spare[total * 3 // 4]
        for k in range(total):
            if boxes[k, 3] - boxes[k, 1] > height / 2:
                xs[count] = ((boxes[k, 0] + boxes[k, 2]) / 2 - left) / (right - left + 1e-9)
                tops[count], bottoms[count], count = boxes[k, 1], boxes[k, 3], count + 1
        if right - left > 3 * height:
            rise = common_rise(xs, tops, bottoms, count, height)
        for k in range(count):
            tops[k], bottoms[k] = tops[k] - rise * xs[k], bottoms[k] - rise * xs[k]
        for k in range(2):
            ys = bottoms if k else tops
            limits[k] = two_means(ys, count, DISTINCT * height, spare)
            divided[k] = limits[k] < spare[count - 1]
            lines[2 * k][0], lines[2 * k][1] = least_squares(xs, ys, count, -1e300, limits[k], RIDGE)
            low = limits[k] if divided[k] else -1e300
            lines[2 * k + 1][0], lines[2 * k + 1][1] = least_squares(xs, ys, count, low, 1e300, RIDGE)
        for k in range(count):
            high += divided[0] and tops[k] <= limits[0] and bottoms[k] <= limits[1]
            deep += bottoms[k] > limits[1] and (tops[k] > limits[0] or not divided[0])
    release(&arena, NULL)
    return left, right, *[(lines[k][0], lines[k][1] + rise) for k in range(4)], high, deep
