"""Two-class support vector machines with a Gaussian kernel."""

import numpy as np

from libc.string cimport memset

from camocr._ext.base.common cimport clamp, exponential
from camocr._ext.base.simd cimport avx2, avx2_void


cdef enum:
    LANES = 64  # support vectors that are compared side by side


cdef struct Machine:
    const float* vectors  # blocks of LANES vectors, feature by feature
    const float* coefficients
    Py_ssize_t blocks
    Py_ssize_t features
    float gamma
    float intercept


cdef inline void add_block(const float* vectors, const float* coefficients, Py_ssize_t features, float gamma,
                           const float* x, float* totals) noexcept nogil:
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
        totals[lane] += coefficients[lane] * exponential(distances[lane])


cdef inline void decide(Machine machine, const float* x, Py_ssize_t rows, float* margins) noexcept nogil:
    cdef float[LANES] totals
    cdef Py_ssize_t row, block, lane
    for row in range(rows):
        memset(totals, 0, sizeof(totals))
        for block in range(machine.blocks):
            add_block(machine.vectors + block * machine.features * LANES, machine.coefficients + block * LANES,
                      machine.features, machine.gamma, x + row * machine.features, totals)
        margins[row] = machine.intercept
        for lane in range(LANES):
            margins[row] += totals[lane]


cdef avx2_void decide_avx2(Machine machine, const float* x, Py_ssize_t rows, float* margins) noexcept nogil:
    decide(machine, x, rows, margins)


cdef class Svm:
    """From float32 support `vectors`, their `coefficients`, and `constants` of gamma and the intercept."""

    cdef Machine machine
    cdef const float[:, :, ::1] vectors
    cdef const float[::1] coefficients

    def __init__(self, vectors, coefficients, constants):
        if vectors.ndim != 2 or not vectors.size or coefficients.shape != vectors.shape[:1] or constants.shape != (2,):
            raise ValueError("an SVM has a coefficient for each support vector, and two constants")
        if not all([np.isfinite(array).all() for array in (vectors, coefficients, constants)]) or constants[0] <= 0:
            raise ValueError("an SVM's numbers are finite, and its gamma is positive")
        spare = (LANES - len(vectors) % LANES) % LANES
        blocks = np.pad(vectors, ((0, spare), (0, 0))).reshape(-1, LANES, vectors.shape[1])
        self.vectors, self.coefficients = blocks.transpose(0, 2, 1).copy(), np.pad(coefficients, (0, spare))
        self.machine = Machine(&self.vectors[0, 0, 0], &self.coefficients[0], len(blocks), vectors.shape[1],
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
