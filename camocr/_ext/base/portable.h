/* The portable twins of avx2.h: plain loops that compilers vectorise for SSE2 and NEON. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define DENSE_TILE 64  /* outputs stored together */
#define DENSE_BLOCK 64 /* inputs summed in 16 bits; the weights are scaled so that this cannot overflow */

/* weights: [outputs / DENSE_TILE][inputs / 2][DENSE_TILE][2]. Pairs of zero inputs are skipped. */
static void dense_portable(const uint8_t *x, ptrdiff_t rows, int inputs, const int8_t *weights, int outputs,
                           int32_t *sums)
{
    for (int tile = 0; tile < outputs; tile += DENSE_TILE) {
        for (ptrdiff_t row = 0; row < rows; row++) {
            const uint8_t *in = x + row * inputs;
            int32_t total[DENSE_TILE] = {0};
            for (int block = 0; block < inputs; block += DENSE_BLOCK) {
                int16_t partial[DENSE_TILE] = {0};
                for (int i = block; i < block + DENSE_BLOCK; i += 2) {
                    const int8_t *w = weights + (ptrdiff_t)tile * inputs + i * DENSE_TILE;
                    const int16_t first = in[i], second = in[i + 1];
                    if (!(first | second))
                        continue;
                    for (int o = 0; o < DENSE_TILE; o++)
                        partial[o] = (int16_t)(partial[o] + first * w[2 * o] + second * w[2 * o + 1]);
                }
                for (int o = 0; o < DENSE_TILE; o++)
                    total[o] += partial[o];
            }
            memcpy(sums + row * outputs + tile, total, sizeof total);
        }
    }
}

/* mix: red, green and blue weights and an offset, all in 128ths. */
static void mix_portable(const uint8_t *rgb, ptrdiff_t count, const int *mix, uint8_t *grey)
{
    const int red = mix[0], green = mix[1], blue = mix[2], offset = mix[3];
    for (ptrdiff_t i = 0; i < count; i++)
        grey[i] = (uint8_t)((rgb[3 * i] * red + rgb[3 * i + 1] * green + rgb[3 * i + 2] * blue + offset) >> 7);
}

/* Bit i of the result is a[i] < b[i]. The last word is padded with zeros. */
static void less_portable(const uint8_t *a, const uint8_t *b, ptrdiff_t count, uint64_t *bits)
{
    for (ptrdiff_t start = 0; start < count; start += 64) {
        const ptrdiff_t length = count - start < 64 ? count - start : 64;
        uint8_t flags[64] = {0};
        uint64_t word = 0;
        for (ptrdiff_t i = 0; i < length; i++)
            flags[i] = a[start + i] < b[start + i];
        for (int byte = 0; byte < 8; byte++) {
            uint64_t eight = 0;
            for (int i = 0; i < 8; i++)
                eight |= (uint64_t)flags[8 * byte + i] << 8 * i;
            word |= (eight * UINT64_C(0x0102040810204080)) >> 56 << 8 * byte;
        }
        bits[start / 64] = word;
    }
}
