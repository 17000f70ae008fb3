/* The networks' inner loop for AVX-512, with the results of portable.h. The other loops gain nothing from it. */
#include "avx2.h"

#if defined(__x86_64__) && defined(__GNUC__)
#define AVX512 __attribute__((target("avx512f,avx512bw,bmi,popcnt")))
#define MOST_TILES 6 /* twelve registers of sums, and 24 KB of weights for a block */

static int has_avx512(void)
{
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
}

AVX512 static inline __attribute__((always_inline)) void dense_tiles(const uint8_t *x, ptrdiff_t rows, int inputs,
                                                                     const int8_t *weights, int outputs, int tiles,
                                                                     int32_t *sums)
{
    const ptrdiff_t tile_size = (ptrdiff_t)inputs * DENSE_TILE;
    for (int block = 0; block < inputs; block += DENSE_BLOCK) {
        for (ptrdiff_t row = 0; row < rows; row++) {
            const uint8_t *in = x + row * inputs + block;
            const __m512i bytes = _mm512_loadu_si512(in);
            __m512i partial[2 * MOST_TILES];
            for (int k = 0; k < 2 * tiles; k++)
                partial[k] = _mm512_setzero_si512();
            for (uint32_t pairs = _mm512_test_epi16_mask(bytes, bytes); pairs; pairs &= pairs - 1) {
                const ptrdiff_t i = 2 * __builtin_ctz(pairs);
                const int8_t *w = weights + (block + i) * DENSE_TILE;
                int16_t pair;
                memcpy(&pair, in + i, 2);
                const __m512i spread = _mm512_set1_epi16(pair);
                for (int k = 0; k < 2 * tiles; k++) {
                    const __m512i own = _mm512_loadu_si512(w + k / 2 * tile_size + 64 * (k % 2));
                    partial[k] = _mm512_add_epi16(partial[k], _mm512_maddubs_epi16(spread, own));
                }
            }
            for (int k = 0; k < 2 * tiles; k++) {
                int32_t *total = sums + row * outputs + 32 * k;
                __m512i low = _mm512_cvtepi16_epi32(_mm512_castsi512_si256(partial[k]));
                __m512i high = _mm512_cvtepi16_epi32(_mm512_extracti64x4_epi64(partial[k], 1));
                if (block) {
                    low = _mm512_add_epi32(low, _mm512_loadu_si512(total));
                    high = _mm512_add_epi32(high, _mm512_loadu_si512(total + 16));
                }
                _mm512_storeu_si512(total, low);
                _mm512_storeu_si512(total + 16, high);
            }
        }
    }
}

AVX512 static void dense_avx512(const uint8_t *x, ptrdiff_t rows, int inputs, const int8_t *weights, int outputs,
                                int32_t *sums)
{
    for (int done = 0, tiles; done < outputs; done += tiles * DENSE_TILE) {
        const int left = (outputs - done) / DENSE_TILE;
        const int8_t *w = weights + (ptrdiff_t)done * inputs;
        tiles = left >= MOST_TILES ? MOST_TILES : left > 4 ? 4 : left;
        switch (tiles) { /* a constant count keeps the sums in registers */
        case 1: dense_tiles(x, rows, inputs, w, outputs, 1, sums + done); break;
        case 2: dense_tiles(x, rows, inputs, w, outputs, 2, sums + done); break;
        case 3: dense_tiles(x, rows, inputs, w, outputs, 3, sums + done); break;
        case 4: dense_tiles(x, rows, inputs, w, outputs, 4, sums + done); break;
        default: dense_tiles(x, rows, inputs, w, outputs, MOST_TILES, sums + done);
        }
    }
}

#else
static int has_avx512(void) { return 0; }
#define dense_avx512 dense_portable
#endif
