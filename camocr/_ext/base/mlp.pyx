"""ReLU networks in integer arithmetic: 6-bit activations, 8-bit weights, zero inputs skipped."""

import numpy as np

from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t
from libc.string cimport memcpy

from camocr._ext.base.common cimport Arena, clamp, release, sigmoid, take, take_zeros
from camocr._ext.base.simd cimport avx2, avx2_void, loops


cdef enum:
    TILE = 64
    BATCH = 24  # rows that share one pass over the weights while their sums stay in cache

ACTIVATION_LIMIT = MAX_ACTIVATION
BLOCK = TILE


def _padded(array):
    if not any([side % TILE for side in array.shape]):
        return np.ascontiguousarray(array)
    padded = np.zeros([side + -side % TILE for side in array.shape], array.dtype)
    padded[tuple([slice(side) for side in array.shape])] = array
    return padded


def _tiled(const int8_t[:, ::1] weights):
    """Weights in the order that portable.h describes, starting on a cache line."""
    cdef Py_ssize_t inputs = weights.shape[0], outputs = weights.shape[1], tile, pair, k
    store = np.empty(inputs * outputs + 64, np.int8)
    start = -store.__array_interface__["data"][0] % 64
    cdef int8_t[::1] tiled = store[start:start + inputs * outputs]
    cdef int8_t* out = &tiled[0]
    for tile in range(outputs // TILE):
        for pair in range(inputs // 2):
            first, second = &weights[2 * pair, tile * TILE], &weights[2 * pair + 1, tile * TILE]
            for k in range(TILE):
                out[2 * k], out[2 * k + 1] = first[k], second[k]
            out += 2 * TILE
    return tiled


cdef inline int32_t dot_product(const uint8_t* x, const int8_t* weights, Py_ssize_t count) noexcept nogil:
    cdef int32_t total = 0
    cdef Py_ssize_t tile, k
    for tile in range(count // TILE):
        for k in range(TILE):
            total += <int16_t> x[tile * TILE + k] * <int16_t> weights[tile * TILE + k]
    return total


cdef inline void forward(const Layer* layers, int depth, Py_ssize_t outputs, const uint8_t* x, Py_ssize_t rows,
                         int32_t* sums, float* values, uint8_t* hidden, float* logits) noexcept nogil:
    cdef float[BATCH] units
    cdef const Layer* layer = layers
    cdef Py_ssize_t row, o
    for row in range(rows):
        units[row] = 1
    for _ in range(depth - 1):
        loops.dense(x, rows, layer.inputs, layer.weights, layer.outputs, sums)
        for row in range(rows):
            units[row] = loops.rectify(sums + row * layer.outputs, layer.outputs, units[row], layer.scales,
                                       layer.biases, values, hidden + row * layer.outputs)
        x, layer = hidden, layer + 1
    cdef Layer last = layer[0]
    if outputs > 1:
        loops.dense(x, rows, last.inputs, last.weights, last.outputs, sums)
    else:  # a whole tile would be nearly all zeros
        for row in range(rows):
            sums[row * last.outputs] = dot_product(x + row * last.inputs, last.weights, last.inputs)
    for row in range(rows):
        for o in range(outputs):
            logits[o] = clamp(sums[o] * units[row] * last.scales[o] + last.biases[o], -1e4, 1e4)
        logits, sums = logits + outputs, sums + last.outputs


cdef avx2_void forward_avx2(const Layer* layers, int depth, Py_ssize_t outputs, const uint8_t* x, Py_ssize_t rows,
                            int32_t* sums, float* values, uint8_t* hidden, float* logits) noexcept nogil:
    forward(layers, depth, outputs, x, rows, sums, values, hidden, logits)


cdef inline void squash(const float* logits, Py_ssize_t count, float* chances) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count):
        chances[k] = sigmoid(logits[k])


cdef avx2_void squash_avx2(const float* logits, Py_ssize_t count, float* chances) noexcept nogil:
    squash(logits, count, chances)


cdef void logistic(const float* logits, Py_ssize_t count, float* chances) noexcept nogil:
    if avx2():
        squash_avx2(logits, count, chances)
    else:
        squash(logits, count, chances)


cdef int check_sizes(str name, Mlp network, int inputs, int outputs) except -1:
    if network is not None and (network.inputs, network.outputs) != (inputs, outputs):
        raise ValueError(f"the {name} must map {inputs} features to {outputs} chances")
    return 0


cdef class Mlp:
    """Layers of (int8 weights [inputs, outputs], float32 scales, float32 biases). Inputs run from 0 to 63."""

    def __init__(self, layers):
        cdef const int8_t[::1] weights
        cdef const float[::1] scales, biases
        if not 0 < len(layers) <= MAX_LAYERS:
            raise ValueError(f"a network has 1 to {MAX_LAYERS} layers")
        self.arrays = []
        self.outputs = self.inputs = len(layers[0][0])
        for matrix, scale, bias in layers:
            if matrix.ndim != 2 or not matrix.size or len(matrix) != self.outputs:
                raise ValueError("the layers' sizes do not chain")
            if matrix.dtype != np.int8:
                raise ValueError("weights are 8-bit integers")
            if not scale.shape == bias.shape == matrix.shape[1:] or not np.isfinite([scale, bias]).all():
                raise ValueError("a layer needs one finite scale and bias an output")
            self.outputs = matrix.shape[1]
            matrix = _padded(matrix)
            weights = matrix[:, 0].copy() if self.outputs == 1 and self.depth + 1 == len(layers) else _tiled(matrix)
            scales, biases = _padded(scale), _padded(bias)
            self.arrays += [weights, scales, biases]
            self.layers[self.depth] = Layer(&weights[0], &scales[0], &biases[0], len(matrix), matrix.shape[1])
            self.widest = max(self.widest, matrix.shape[1])
            self.depth += 1
        self.row_size, self.code_size = self.layers[0].inputs, self.layers[self.depth - 1].inputs * (self.depth > 1)

    cdef int run(self, Arena* arena, const uint8_t* x, Py_ssize_t rows, float* logits) except -1 nogil:
        """`x` has rows of `row_size` bytes and `logits` rows of `outputs` floats."""
        return self.encode(arena, x, rows, logits, NULL)

    cdef int encode(self, Arena* arena, const uint8_t* x, Py_ssize_t rows, float* logits,
                    uint8_t* codes) except -1 nogil:
        """The same, and `codes` gets rows of `code_size` bytes: the last hidden layer, each row at its own scale."""
        cdef void* mark = arena.newest
        cdef Py_ssize_t most = min(rows, <Py_ssize_t> BATCH)
        cdef int32_t* sums = <int32_t*> take(arena, most * self.widest * sizeof(int32_t))
        cdef float* values = <float*> take(arena, self.widest * sizeof(float))
        cdef uint8_t* hidden = <uint8_t*> take(arena, most * self.widest)
        cdef Py_ssize_t start = 0, count
        while start < rows:
            count = min(<Py_ssize_t> BATCH, rows - start)
            if avx2():
                forward_avx2(self.layers, self.depth, self.outputs, x, count, sums, values, hidden, logits)
            else:
                forward(self.layers, self.depth, self.outputs, x, count, sums, values, hidden, logits)
            if codes != NULL:
                memcpy(codes + start * self.code_size, hidden, count * self.code_size)
            start, x, logits = start + count, x + count * self.row_size, logits + count * self.outputs
        release(arena, mark)
        return 0

    def logits(self, const uint8_t[:, ::1] features):
        cdef Arena arena = Arena(NULL)
        cdef Py_ssize_t row, rows = features.shape[0]
        cdef uint8_t* padded
        if features.shape[1] != self.inputs:
            raise ValueError(f"the network takes {self.inputs} features, not {features.shape[1]}")
        result = np.empty((rows, self.outputs), np.float32)
        cdef float[:, ::1] out = result
        if rows == 0:
            return result
        try:
            with nogil:
                if self.row_size == self.inputs:
                    self.run(&arena, &features[0, 0], rows, &out[0, 0])
                else:
                    padded = <uint8_t*> take_zeros(&arena, rows * self.row_size)
                    for row in range(rows):
                        memcpy(padded + row * self.row_size, &features[row, 0], self.inputs)
                    self.run(&arena, padded, rows, &out[0, 0])
        finally:
            release(&arena, NULL)
        return result
