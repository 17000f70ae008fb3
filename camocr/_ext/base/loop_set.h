/* The inner loops for one instruction set. portable.h says what each does. */
#ifndef CAMOCR_LOOP_SET_H
#define CAMOCR_LOOP_SET_H
#include <stddef.h>
#include <stdint.h>

#define ABREAST 16

/* The first sample of each of some columns and the step to its next, in 65536ths of a pixel. */
typedef struct {
    int32_t x[ABREAST], y[ABREAST], dx[ABREAST], dy[ABREAST];
} Columns;

typedef struct {
    const char *name;
    int avx2; /* whether functions that were compiled for AVX2 may run beside these */
    void (*dense)(const uint8_t *x, ptrdiff_t rows, int inputs, const int8_t *weights, int outputs, int32_t *sums);
    void (*mix)(const uint8_t *rgb, ptrdiff_t count, const int *mix, uint8_t *grey);
    void (*less)(const uint8_t *a, const uint8_t *b, ptrdiff_t count, uint64_t *bits);
    void (*halve)(const uint8_t *upper, const uint8_t *lower, ptrdiff_t count, uint8_t *out);
    void (*survey)(const uint8_t *const *rows, ptrdiff_t count, uint8_t *lows, uint8_t *highs, uint16_t *sums);
    float (*rectify)(const int32_t *sums, ptrdiff_t count, float unit, const float *scales, const float *biases,
                     float *values, uint8_t *out);
    void (*sample)(const uint8_t *origin, int32_t width, int32_t x, int32_t y, int32_t dx, int32_t dy, int32_t jump_x,
                   int32_t jump_y, uint8_t *out);
    int32_t (*pool)(const uint8_t *columns, uint16_t *pooled);
    void (*level)(const uint16_t *pooled, float gain, float floor, uint8_t *out);
    /* NULL in most sets. It gives just what `sample` would for each column, or else returns 0 and writes nothing. */
    int (*sample_abreast)(const uint8_t *plane, ptrdiff_t width, ptrdiff_t height, const Columns *columns, int rows,
                          uint8_t *out);
} LoopSet;
#endif
