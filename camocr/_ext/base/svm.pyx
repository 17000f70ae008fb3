"""Support vector machines with a Gaussian kernel: one for two classes, or one for each class on shared vectors."""

import numpy as np

from libc.string cimport memset

from camocr._ext.base.common cimport clamp, exponential
from camocr._ext.base.simd cimport avx2, avx2_void


cdef enum:
    LANES = 64  # support vectors that are compared side by side
    TOGETHER = 16  # rows that share a block of vectors while it is in the first cache
    CLASSES = 32  # that are summed side by side


cdef struct Machine:
    const float* vectors  # blocks of LANES vectors, feature by feature
    const float* coefficients
    Py_ssize_t blocks
    Py_ssize_t features
    float gamma
    float intercept


cdef inline void compare(const float* vectors, Py_ssize_t features, float gamma, const float* x,
                         float* kernels) noexcept nogil:
    cdef float[LANES] distances
    cdef Py_ssize_t feature, lane
    cdef float value
    for lane in range(LANES):
        distances[lane] = 0
    for feature in range(features):
        value = x[feature]
        for lane in range(LANES):
            distances[lane] += (vectors[lane] - value) * (vectors[lane] - value)
        vectors += LANES
    for lane in range(LANES):  # the cap keeps products clear of slow denormal numbers
        distances[lane] = -clamp(gamma * distances[lane], 0, 40)
    for lane in range(LANES):
        kernels[lane] = exponential(distances[lane])


cdef inline void decide(Machine machine, const float* x, Py_ssize_t rows, float* margins) noexcept nogil:
    cdef float[LANES] totals, kernels
    cdef Py_ssize_t row, block, lane
    for row in range(rows):
        memset(totals, 0, sizeof(totals))
        for block in range(machine.blocks):
            compare(machine.vectors + block * machine.features * LANES, machine.features, machine.gamma,
                    x + row * machine.features, kernels)
            for lane in range(LANES):
                totals[lane] += machine.coefficients[block * LANES + lane] * kernels[lane]
        margins[row] = machine.intercept
        for lane in range(LANES):
            margins[row] += totals[lane]


cdef avx2_void decide_avx2(Machine machine, const float* x, Py_ssize_t rows, float* margins) noexcept nogil:
    decide(machine, x, rows, margins)


cdef inline void add_votes(const float* kernels, const float* coefficients, Py_ssize_t classes,
                           float* margins) noexcept nogil:
    cdef float[CLASSES] totals
    cdef Py_ssize_t group, lane, k
    for group in range(classes // CLASSES):
        memset(totals, 0, sizeof(totals))
        for lane in range(LANES):
            for k in range(CLASSES):
                totals[k] += kernels[lane] * coefficients[lane * classes + group * CLASSES + k]
        for k in range(CLASSES):
            margins[group * CLASSES + k] += totals[k]


cdef inline void decide_each(Machine machine, Py_ssize_t classes, const float* x, Py_ssize_t rows,
                             float* margins) noexcept nogil:
    cdef float[LANES] kernels
    cdef Py_ssize_t batch, row, block
    for batch in range((rows + TOGETHER - 1) // TOGETHER):
        for block in range(machine.blocks):
            for row in range(batch * TOGETHER, min((batch + 1) * TOGETHER, rows)):
                compare(machine.vectors + block * machine.features * LANES, machine.features, machine.gamma,
                        x + row * machine.features, kernels)
                add_votes(kernels, machine.coefficients + block * LANES * classes, classes, margins + row * classes)


cdef avx2_void decide_each_avx2(Machine machine, Py_ssize_t classes, const float* x, Py_ssize_t rows,
                                float* margins) noexcept nogil:
    decide_each(machine, classes, x, rows, margins)


def _in_blocks(vectors, coefficients, constants):
    """The vectors feature by feature in blocks of LANES, and their coefficients padded alike."""
    if (vectors.ndim != 2 or not vectors.size or not coefficients.size or len(coefficients) != len(vectors)
            or constants.shape != (1 + coefficients[0].size,)):
        raise ValueError("an SVM has coefficients for each support vector, gamma and its intercepts")
    if not all([np.isfinite(array).all() for array in (vectors, coefficients, constants)]) or constants[0] <= 0:
        raise ValueError("an SVM's numbers are finite, and its gamma is positive")
    spare = (LANES - len(vectors) % LANES) % LANES
    blocks = np.pad(vectors, ((0, spare), (0, 0))).reshape(-1, LANES, vectors.shape[1])
    return blocks.transpose(0, 2, 1).copy(), np.pad(coefficients, [(0, spare)] + [(0, 0)] * (coefficients.ndim - 1))


cdef class Svm:
    """From float32 support `vectors`, their `coefficients`, and `constants` of gamma and the intercept."""

    cdef Machine machine
    cdef const float[:, :, ::1] vectors
    cdef const float[::1] coefficients

    def __init__(self, vectors, coefficients, constants):
        self.vectors, self.coefficients = _in_blocks(vectors, coefficients, constants)
        self.machine = Machine(&self.vectors[0, 0, 0], &self.coefficients[0], len(self.vectors), vectors.shape[1],
                               constants[0], constants[1])

    @property
    def inputs(self):
        return self.machine.features

    def margins(self, const float[:, ::1] features):
        """What scikit-learn calls the decision function."""
        if features.shape[1] != self.machine.features:
            raise ValueError(f"the SVM takes {self.machine.features} features, not {features.shape[1]}")
        result = np.empty(features.shape[0], np.float32)
        cdef float[::1] out = result
        if features.shape[0]:
            with nogil:
                if avx2():
                    decide_avx2(self.machine, &features[0, 0], features.shape[0], &out[0])
                else:
                    decide(self.machine, &features[0, 0], features.shape[0], &out[0])
        return result


cdef class SvmBank:
    """One machine for each column of `coefficients`. `constants` are gamma and then each one's intercept."""

    cdef Machine machine
    cdef const float[:, :, ::1] vectors
    cdef const float[:, ::1] coefficients
    cdef object intercepts

    def __init__(self, vectors, coefficients, constants):
        self.vectors, padded = _in_blocks(vectors, coefficients, constants)
        self.coefficients = np.pad(padded, ((0, 0), (0, (CLASSES - (len(constants) - 1) % CLASSES) % CLASSES)))
        self.intercepts = constants[1:].copy()
        self.machine = Machine(&self.vectors[0, 0, 0], &self.coefficients[0, 0], len(self.vectors), vectors.shape[1],
                               constants[0], 0)

    @property
    def inputs(self):
        return self.machine.features

    @property
    def outputs(self):
        return len(self.intercepts)

    def margins(self, const float[:, ::1] features):
        if features.shape[1] != self.machine.features:
            raise ValueError(f"the SVM takes {self.machine.features} features, not {features.shape[1]}")
        result = np.zeros((features.shape[0], self.coefficients.shape[1]), np.float32)
        cdef float[:, ::1] out = result
        if features.shape[0]:
            with nogil:
                if avx2():
                    decide_each_avx2(self.machine, out.shape[1], &features[0, 0], features.shape[0], &out[0, 0])
                else:
                    decide_each(self.machine, out.shape[1], &features[0, 0], features.shape[0], &out[0, 0])
        return result[:, :len(self.intercepts)] + self.intercepts
