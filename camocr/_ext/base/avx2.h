/* AVX2 versions of portable.h, with identical results. Only these functions are compiled for AVX2. */
#include "portable.h"

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define AVX2 __attribute__((target("avx2,bmi,popcnt")))
#define LOAD(p) _mm256_loadu_si256((const __m256i *)(p))

static int has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt");
}

AVX2 static inline uint32_t nonzero_pairs(const uint8_t *in)
{
    const __m256i zero = _mm256_setzero_si256();
    __m256i empty = _mm256_packs_epi16(_mm256_cmpeq_epi16(LOAD(in), zero), _mm256_cmpeq_epi16(LOAD(in + 32), zero));
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(empty, 0xD8));
}

/* One block of a row's inputs against one or two tiles: four or eight registers of 16-bit sums. */
AVX2 static inline __attribute__((always_inline)) void dense_block(const uint8_t *in, const int8_t *weights,
                                                                   ptrdiff_t tile_size, int tiles, int32_t *sums)
{
    __m256i partial[8];
    for (int k = 0; k < 4 * tiles; k++)
        partial[k] = _mm256_setzero_si256();
    for (uint32_t pairs = nonzero_pairs(in); pairs; pairs &= pairs - 1) {
        const ptrdiff_t i = 2 * __builtin_ctz(pairs);
        const int8_t *w = weights + i * DENSE_TILE;
        int16_t pair;
        memcpy(&pair, in + i, 2);
        const __m256i spread = _mm256_set1_epi16(pair);
        for (int k = 0; k < 4 * tiles; k++) {
            const __m256i row = LOAD(w + k / 4 * tile_size + 32 * (k % 4));
            partial[k] = _mm256_add_epi16(partial[k], _mm256_maddubs_epi16(spread, row));
        }
    }
    for (int k = 0; k < 4 * tiles; k++) {
        __m256i *total = (__m256i *)(sums + 16 * k);
        const __m256i low = _mm256_cvtepi16_epi32(_mm256_castsi256_si128(partial[k]));
        const __m256i high = _mm256_cvtepi16_epi32(_mm256_extracti128_si256(partial[k], 1));
        _mm256_storeu_si256(total, _mm256_add_epi32(LOAD(total), low));
        _mm256_storeu_si256(total + 1, _mm256_add_epi32(LOAD(total + 1), high));
    }
}

/* Rows are innermost, so that a block's 8 KB of weights stay in the first cache for all of them. */
AVX2 static void dense_avx2(const uint8_t *x, ptrdiff_t rows, int inputs, const int8_t *weights, int outputs,
                            int32_t *sums)
{
    const ptrdiff_t tile_size = (ptrdiff_t)inputs * DENSE_TILE;
    memset(sums, 0, sizeof(int32_t) * rows * outputs);
    for (int tile = 0; tile < outputs; tile += 2 * DENSE_TILE) {
        for (int block = 0; block < inputs; block += DENSE_BLOCK) {
            const int8_t *w = weights + (ptrdiff_t)tile * inputs + block * DENSE_TILE;
            for (ptrdiff_t row = 0; row < rows; row++) {
                if (outputs - tile > DENSE_TILE)
                    dense_block(x + row * inputs + block, w, tile_size, 2, sums + row * outputs + tile);
                else
                    dense_block(x + row * inputs + block, w, tile_size, 1, sums + row * outputs + tile);
            }
        }
    }
}

/* Eight pixels as red-green and blue-zero pairs, multiplied out to sixteen 16-bit halves. */
AVX2 static inline __m256i mix_eight(const uint8_t *rgb, __m256i weights)
{
    const __m256i order = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 3, 4, 6, 7, 9, 10, 2, -1, 5, -1, 8, -1, 11, -1));
    const __m256i pixels = _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_loadu_si128((const __m128i *)rgb)),
                                                   _mm_loadu_si128((const __m128i *)(rgb + 48)), 1);
    return _mm256_maddubs_epi16(_mm256_shuffle_epi8(pixels, order), weights);
}

AVX2 static void mix_avx2(const uint8_t *rgb, ptrdiff_t count, const int *mix, uint8_t *grey)
{
    const __m256i red_green = _mm256_set1_epi16((short)((mix[0] & 255) | (mix[1] & 255) << 8));
    const __m256i weights = _mm256_unpacklo_epi64(red_green, _mm256_set1_epi16((short)(mix[2] & 255)));
    const __m256i offset = _mm256_set1_epi16((short)mix[3]);
    ptrdiff_t i = 0;
    for (; i + 34 <= count; i += 32) { /* the last load reaches four bytes past its pixels */
        __m256i halves[2];
        for (int k = 0; k < 2; k++) {
            const __m256i a = mix_eight(rgb + 3 * i + 24 * k, weights);
            const __m256i b = mix_eight(rgb + 3 * i + 24 * k + 12, weights);
            const __m256i sum = _mm256_add_epi16(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
            halves[k] = _mm256_srli_epi16(_mm256_add_epi16(sum, offset), 7);
        }
        _mm256_storeu_si256((__m256i *)(grey + i), _mm256_packus_epi16(halves[0], halves[1]));
    }
    mix_portable(rgb + 3 * i, count - i, mix, grey + i);
}

AVX2 static inline uint64_t less_32(const uint8_t *a, const uint8_t *b)
{
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(LOAD(a), LOAD(b)), LOAD(a)));
}

AVX2 static void less_avx2(const uint8_t *a, const uint8_t *b, ptrdiff_t count, uint64_t *bits)
{
    ptrdiff_t i = 0;
    for (; i + 64 <= count; i += 64)
        bits[i / 64] = less_32(a + i, b + i) | less_32(a + i + 32, b + i + 32) << 32;
    if (i < count && i) { /* overlap the last whole word instead of finishing pixel by pixel */
        const uint8_t *a_end = a + count - 64, *b_end = b + count - 64;
        bits[i / 64] = (less_32(a_end, b_end) | less_32(a_end + 32, b_end + 32) << 32) >> (64 - (count - i));
    } else if (i < count) {
        less_portable(a, b, count, bits);
    }
}

#else
static int has_avx2(void) { return 0; }
#define dense_avx2 dense_portable
#define mix_avx2 mix_portable
#define less_avx2 less_portable
#endif
