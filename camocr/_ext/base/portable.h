/* The inner loops in plain C. Those of the other headers give exactly the same results. */
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define DENSE_TILE 64  /* outputs stored together */
#define DENSE_BLOCK 64 /* inputs summed in 16 bits; the weights are scaled so that this cannot overflow */
#define MOST_ACTIVE 63
#define COLUMN 32 /* pixels in one column of a strip */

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

/* The rounded means of `count` squares of four pixels. */
static void halve_portable(const uint8_t *upper, const uint8_t *lower, ptrdiff_t count, uint8_t *out)
{
    for (ptrdiff_t x = 0; x < count; x++)
        out[x] = (uint16_t)(upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) >> 2;
}

/* The least, the greatest and the sum of each of `count` blocks of eight by eight pixels, along eight rows. */
static void survey_portable(const uint8_t *const *rows, ptrdiff_t count, uint8_t *lows, uint8_t *highs, uint16_t *sums)
{
    for (ptrdiff_t first = 0; first < count; first += 8) { /* local buffers alias nothing, so the loops vectorise */
        const int blocks = count - first < 8 ? (int)(count - first) : 8;
        uint8_t least[64], most[64];
        uint16_t totals[64];
        for (int x = 0; x < 8 * blocks; x++) {
            uint8_t low = 255, high = 0;
            uint16_t total = 0;
            for (int r = 0; r < 8; r++) {
                const uint8_t value = rows[r][8 * first + x];
                low = value < low ? value : low, high = value > high ? value : high, total += value;
            }
            least[x] = low, most[x] = high, totals[x] = total;
        }
        for (int block = 0; block < blocks; block++) {
            uint8_t low = 255, high = 0;
            uint16_t total = 0;
            for (int x = 8 * block; x < 8 * block + 8; x++)
                low = least[x] < low ? least[x] : low, high = most[x] > high ? most[x] : high, total += totals[x];
            lows[first + block] = low, highs[first + block] = high, sums[first + block] = total;
        }
    }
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

/* A layer's activations, spread over their whole range; returns what one step is worth. `count` is whole tiles. */
static float rectify_portable(const int32_t *sums, ptrdiff_t count, float unit, const float *scales,
                              const float *biases, float *values, uint8_t *out)
{
    int32_t top = 0;
    float largest;
    for (ptrdiff_t o = 0; o < count; o++) {
        const float value = (float)sums[o] * unit * scales[o] + biases[o], positive = value > 0 ? value : 0;
        values[o] = positive < 1e9f ? positive : 1e9f;
    }
    for (ptrdiff_t o = 0; o < count; o++) { /* non-negative floats order like their bits, and those vectorise */
        int32_t bits;
        memcpy(&bits, values + o, 4);
        top = bits > top ? bits : top;
    }
    memcpy(&largest, &top, 4);
    const float gain = MOST_ACTIVE / (largest + 1e-9f);
    for (ptrdiff_t o = 0; o < count; o++)
        out[o] = (uint8_t)(int32_t)(values[o] * gain + 0.5f);
    return 1 / gain;
}

/* A column of bilinear samples that all lie inside the image. Places are in 65536ths of a pixel from `origin`.
   Its second half starts a `jump` from its first, and so may be a shorter column of its own. */
static void sample_portable(const uint8_t *origin, int32_t width, int32_t x, int32_t y, int32_t dx, int32_t dy,
                            int32_t jump_x, int32_t jump_y, uint8_t *out)
{
    for (int row = 0; row < COLUMN; row++, x += dx, y += dy) {
        if (row == COLUMN / 2)
            x += jump_x - row * dx, y += jump_y - row * dy;
        const uint8_t *p = origin + (y >> 16) * width + (x >> 16);
        const int32_t across = x >> 8 & 255, down = y >> 8 & 255;
        const int32_t upper = p[0] * 256 + (p[1] - p[0]) * across;
        const int32_t lower = p[width] * 256 + (p[width + 1] - p[width]) * across;
        out[row] = (uint8_t)((upper * 256 + (lower - upper) * down + 32768) >> 16);
    }
}

static inline int16_t positive(int16_t value) { return value > 0 ? value : 0; }
static inline int16_t smaller(int16_t a, int16_t b) { return a < b ? a : b; }

/* Splits the gradients of the middle two of four columns between their two nearest of eight directions, and pools
   each direction's 32 rows into 8. Returns the sum of all but the outer rows, which often hold other lines. */
static int32_t pool_portable(const uint8_t *columns, uint16_t *pooled)
{
    int16_t planes[8][COLUMN] = {{0}};
    int32_t energy = 0;
    for (const uint8_t *here = columns + COLUMN; here < columns + 3 * COLUMN; here += COLUMN) {
        int16_t downs[COLUMN];
        for (int r = 0; r < COLUMN; r++)
            downs[r] = here[r + 1] - here[r - 1];
        downs[0] = downs[COLUMN - 1] = 0;
        for (int r = 0; r < COLUMN; r++) {
            const int16_t x = here[r + COLUMN] - here[r - COLUMN], y = downs[r];
            const int16_t wide = x < 0 ? -x : x, high = y < 0 ? -y : y;
            planes[0][r] += 2 * positive(x - high);
            planes[1][r] += 2 * positive(-x - high);
            planes[2][r] += 2 * positive(y - wide);
            planes[3][r] += 2 * positive(-y - wide);
            planes[4][r] += 3 * positive(smaller(x, y));
            planes[5][r] += 3 * positive(smaller(-x, y));
            planes[6][r] += 3 * positive(smaller(x, -y));
            planes[7][r] += 3 * positive(smaller(-x, -y));
        }
    }
    for (int d = 0; d < 8; d++) {
        uint16_t upper[9] = {0}, lower[9] = {0}; /* the halves of each four rows */
        for (int r = 0; r < 8; r++) {
            upper[r] = planes[d][4 * r] + planes[d][4 * r + 1];
            lower[r + 1] = planes[d][4 * r + 2] + planes[d][4 * r + 3];
        }
        for (int r = 0; r < 8; r++)
            pooled[8 * d + r] = lower[r] + 3 * (upper[r] + lower[r + 1]) + upper[r + 1];
        for (int r = 1; r < 7; r++)
            energy += pooled[8 * d + r];
    }
    return energy;
}

/* The levels of the middle one of three steps' 64 pooled values. */
static void level_portable(const uint16_t *pooled, float gain, float floor, uint8_t *out)
{
    for (int k = 0; k < 64; k++) {
        const float value = sqrtf((float)(pooled[k] + 2 * pooled[64 + k] + pooled[128 + k]) * gain) - floor;
        out[k] = (uint8_t)(int32_t)(value < 0 ? 0 : value < MOST_ACTIVE ? value : MOST_ACTIVE);
    }
}
