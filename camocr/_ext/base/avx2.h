/* AVX2 versions of portable.h, with identical results. Only these functions are compiled for AVX2. */
#include <immintrin.h>
#define AVX2 __attribute__((target("avx2,bmi,popcnt")))
#define LOAD(p) _mm256_loadu_si256((const __m256i *)(p))
#define FETCH_AHEAD(p, bytes) __builtin_prefetch((const void *)((uintptr_t)(p) + (bytes)))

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

/* One block of a row's inputs against one to three tiles: up to twelve registers of 16-bit sums.
   Each sixteen totals are kept as the even ones and then the odd, which widens them without crossing lanes. */
AVX2 static inline __attribute__((always_inline)) void dense_block(const uint8_t *in, uint64_t pairs,
                                                                   const int8_t *weights, ptrdiff_t tile_size,
                                                                   int tiles, int first, int32_t *sums)
{
    __m256i partial[12];
#pragma GCC unroll 12
    for (int k = 0; k < 4 * tiles; k++)
        partial[k] = _mm256_setzero_si256();
    for (; pairs; pairs &= pairs - 1) {
        const size_t place = _tzcnt_u64(pairs);
        const int8_t *w = weights + 2 * DENSE_TILE * place;
        int16_t pair;
        memcpy(&pair, in + 2 * place, 2);
        const __m256i spread = _mm256_set1_epi16(pair);
#pragma GCC unroll 3
        for (int tile = 0; tile < tiles; tile++, w += tile_size) {
            __asm__("" : "+r"(w)); /* an address with an index would cost each product one more operation */
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++) {
                /* In place. Given the intrinsic, GCC copies each sum or runs out of registers. */
                const __m256i products = _mm256_maddubs_epi16(spread, LOAD(w + 32 * k));
                __m256i sum = partial[4 * tile + k];
                __asm__("vpaddw %1, %0, %0" : "+x"(sum) : "x"(products));
                partial[4 * tile + k] = sum;
            }
        }
    }
#pragma GCC unroll 12
    for (int k = 0; k < 4 * tiles; k++) {
        __m256i *total = (__m256i *)(sums + 16 * k), both = partial[k];
        __asm__ volatile("" : "+x"(both) : : "memory"); /* one at a time, or GCC widens them all and spills */
        const __m256i even = _mm256_madd_epi16(both, _mm256_set1_epi32(1)), odd = _mm256_srai_epi32(both, 16);
        _mm256_storeu_si256(total, first ? even : _mm256_add_epi32(LOAD(total), even));
        _mm256_storeu_si256(total + 1, first ? odd : _mm256_add_epi32(LOAD(total + 1), odd));
    }
}

/* The end of a row's loop is seldom predicted, so the next row's pairs are found before it begins. */
AVX2 static inline __attribute__((always_inline)) void dense_rows(const uint8_t *x, ptrdiff_t rows, int inputs,
                                                                  const int8_t *weights, int outputs, int tiles,
                                                                  int first, int32_t *sums)
{
    uint32_t coming = nonzero_pairs(x);
    for (ptrdiff_t row = 0; row < rows; row++, x += inputs, sums += outputs) {
        const uint32_t pairs = coming;
        coming = nonzero_pairs(row + 1 < rows ? x + inputs : x);
        __asm__ volatile("" : "+r"(coming));
        dense_block(x, pairs, weights, (ptrdiff_t)inputs * DENSE_TILE, tiles, first, sums);
    }
}

/* Rows are innermost, so that a block's 12 KB of weights stay in the first cache for all of them. */
AVX2 static inline __attribute__((always_inline)) void dense_blocks(const uint8_t *x, ptrdiff_t rows, int inputs,
                                                                    const int8_t *weights, int outputs, int tiles,
                                                                    int32_t *sums)
{
    dense_rows(x, rows, inputs, weights, outputs, tiles, 1, sums);
    for (int block = DENSE_BLOCK; block < inputs; block += DENSE_BLOCK)
        dense_rows(x + block, rows, inputs, weights + block * DENSE_TILE, outputs, tiles, 0, sums);
}

AVX2 static void dense_avx2(const uint8_t *x, ptrdiff_t rows, int inputs, const int8_t *weights, int outputs,
                            int32_t *sums)
{
    if (!rows)
        return;
    for (int done = 0, tiles; done < outputs; done += tiles * DENSE_TILE) {
        const int left = (outputs - done) / DENSE_TILE;
        const int8_t *w = weights + (ptrdiff_t)done * inputs;
        tiles = left == 4 ? 2 : left > 3 ? 3 : left;
        switch (tiles) { /* a constant count keeps the sums in registers */
        case 1: dense_blocks(x, rows, inputs, w, outputs, 1, sums + done); break;
        case 2: dense_blocks(x, rows, inputs, w, outputs, 2, sums + done); break;
        default: dense_blocks(x, rows, inputs, w, outputs, 3, sums + done);
        }
    }
    for (int32_t *total = sums; total < sums + rows * outputs; total += 16) {
        const __m256i even = LOAD(total), odd = LOAD(total + 8);
        const __m256i low = _mm256_unpacklo_epi32(even, odd), high = _mm256_unpackhi_epi32(even, odd);
        _mm256_storeu_si256((__m256i *)total, _mm256_permute2x128_si256(low, high, 0x20));
        _mm256_storeu_si256((__m256i *)(total + 8), _mm256_permute2x128_si256(low, high, 0x31));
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
            FETCH_AHEAD(rgb + 3 * i + 48 * k, 4096); /* the processor's own fetching stops at each page */
            const __m256i a = mix_eight(rgb + 3 * i + 24 * k, weights);
            const __m256i b = mix_eight(rgb + 3 * i + 24 * k + 12, weights);
            const __m256i sum = _mm256_add_epi16(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
            halves[k] = _mm256_srli_epi16(_mm256_add_epi16(sum, offset), 7);
        }
        _mm256_storeu_si256((__m256i *)(grey + i), _mm256_packus_epi16(halves[0], halves[1]));
    }
    mix_portable(rgb + 3 * i, count - i, mix, grey + i);
}

AVX2 static void halve_avx2(const uint8_t *upper, const uint8_t *lower, ptrdiff_t count, uint8_t *out)
{
    const __m256i ones = _mm256_set1_epi8(1), quarter = _mm256_set1_epi16(1 << 13);
    ptrdiff_t x = 0;
    for (; x + 32 <= count; x += 32) {
        __m256i means[2];
        FETCH_AHEAD(lower + 2 * x, lower - upper), FETCH_AHEAD(lower + 2 * x, 2 * (lower - upper));
        for (int k = 0; k < 2; k++) {
            const __m256i above = _mm256_maddubs_epi16(LOAD(upper + 2 * x + 32 * k), ones);
            const __m256i below = _mm256_maddubs_epi16(LOAD(lower + 2 * x + 32 * k), ones);
            means[k] = _mm256_mulhrs_epi16(_mm256_add_epi16(above, below), quarter);
        }
        const __m256i packed = _mm256_packus_epi16(means[0], means[1]);
        _mm256_storeu_si256((__m256i *)(out + x), _mm256_permute4x64_epi64(packed, 0xD8));
    }
    halve_portable(upper + 2 * x, lower + 2 * x, count - x, out + x);
}

AVX2 static void survey_avx2(const uint8_t *const *rows, ptrdiff_t count, uint8_t *lows, uint8_t *highs, uint16_t *sums)
{
    const __m256i zero = _mm256_setzero_si256(), all = _mm256_set1_epi8(-1);
    /* Each block ends as its least, its inverted greatest and its sum, in bytes 0, 4 and 6. */
    const __m256i fields = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 8, 4, 12, 6, 7, 14, 15, -1, -1, -1, -1, -1, -1, -1, -1));
    const __m128i order = _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15);
    ptrdiff_t block = 0;
    for (; block + 4 <= count; block += 4) {
        __m256i low = all, high = zero, total = zero;
        for (int r = 0; r < 8; r++) {
            const __m256i row = LOAD(rows[r] + 8 * block);
            FETCH_AHEAD(rows[r] + 8 * block, 8 * (rows[1] - rows[0]));
            low = _mm256_min_epu8(low, row), high = _mm256_max_epu8(high, row);
            total = _mm256_add_epi64(total, _mm256_sad_epu8(row, zero));
        }
        high = _mm256_xor_si256(high, all);
        __m256i both = _mm256_min_epu8(_mm256_blend_epi32(low, high, 0xAA),
                                       _mm256_shuffle_epi32(_mm256_blend_epi32(high, low, 0xAA), 0xB1));
        both = _mm256_min_epu8(both, _mm256_srli_epi32(both, 16));
        both = _mm256_min_epu8(both, _mm256_srli_epi16(both, 8));
        both = _mm256_shuffle_epi8(_mm256_blend_epi16(both, _mm256_slli_epi64(total, 48), 0x88), fields);
        const __m128i four = _mm_shuffle_epi8(_mm256_castsi256_si128(_mm256_permute4x64_epi64(both, 8)), order);
        const uint32_t least = _mm_cvtsi128_si32(four), most = ~_mm_extract_epi32(four, 1);
        const uint64_t totals = _mm_extract_epi64(four, 1);
        memcpy(lows + block, &least, 4), memcpy(highs + block, &most, 4), memcpy(sums + block, &totals, 8);
    }
    const uint8_t *rest[8];
    for (int r = 0; r < 8; r++)
        rest[r] = rows[r] + 8 * block;
    survey_portable(rest, count - block, lows + block, highs + block, sums + block);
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

/* 32 whole numbers from 0 to 255, in order. */
AVX2 static inline void store_bytes(uint8_t *out, const __m256i *words)
{
    const __m256i bytes = _mm256_packus_epi16(_mm256_packs_epi32(words[0], words[1]),
                                              _mm256_packs_epi32(words[2], words[3]));
    _mm256_storeu_si256((__m256i *)out, _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
}

AVX2 static float rectify_avx2(const int32_t *sums, ptrdiff_t count, float unit, const float *scales,
                               const float *biases, float *values, uint8_t *out)
{
    __m256i top = _mm256_setzero_si256();
    for (ptrdiff_t o = 0; o < count; o += 32) {
        for (ptrdiff_t k = o; k < o + 32; k += 8) {
            __m256 value = _mm256_cvtepi32_ps(LOAD(sums + k)) * unit * _mm256_loadu_ps(scales + k);
            value = _mm256_max_ps(value + _mm256_loadu_ps(biases + k), _mm256_setzero_ps());
            value = _mm256_min_ps(value, _mm256_set1_ps(1e9f));
            _mm256_storeu_ps(values + k, value);
            top = _mm256_max_epi32(top, _mm256_castps_si256(value));
        }
    }
    top = _mm256_max_epi32(top, _mm256_permute2x128_si256(top, top, 1));
    top = _mm256_max_epi32(top, _mm256_shuffle_epi32(top, 0x4E));
    top = _mm256_max_epi32(top, _mm256_shuffle_epi32(top, 0xB1));
    const float gain = MOST_ACTIVE / (_mm256_castsi256_ps(top)[0] + 1e-9f);
    for (ptrdiff_t o = 0; o < count; o += 32) {
        __m256i words[4];
        for (int k = 0; k < 4; k++)
            words[k] = _mm256_cvttps_epi32(_mm256_loadu_ps(values + o + 8 * k) * gain + 0.5f);
        store_bytes(out + o, words);
    }
    return 1 / gain;
}

AVX2 static void sample_avx2(const uint8_t *origin, int32_t width, int32_t x, int32_t y, int32_t dx, int32_t dy,
                             int32_t jump_x, int32_t jump_y, uint8_t *out)
{
    const __m256i rows = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), low = _mm256_set1_epi16(255);
    const __m256i second_bytes = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(1, -1, 1, -1, 5, -1, 5, -1, 9, -1, 9, -1, 13, -1, 13, -1));
    __m256i xs[4], ys[4], words[4];
    int32_t offsets[COLUMN];
    uint16_t pairs[2 * COLUMN];
    xs[0] = _mm256_add_epi32(_mm256_set1_epi32(x), _mm256_mullo_epi32(rows, _mm256_set1_epi32(dx)));
    ys[0] = _mm256_add_epi32(_mm256_set1_epi32(y), _mm256_mullo_epi32(rows, _mm256_set1_epi32(dy)));
    for (int k = 1; k < 4; k++) {
        xs[k] = _mm256_add_epi32(xs[k == 3 ? 2 : 0], _mm256_set1_epi32(k == 2 ? jump_x : 8 * dx));
        ys[k] = _mm256_add_epi32(ys[k == 3 ? 2 : 0], _mm256_set1_epi32(k == 2 ? jump_y : 8 * dy));
    }
    for (int k = 0; k < 4; k++) {
        const __m256i lines = _mm256_mullo_epi32(_mm256_srai_epi32(ys[k], 16), _mm256_set1_epi32(width));
        _mm256_storeu_si256((__m256i *)(offsets + 8 * k), _mm256_add_epi32(lines, _mm256_srai_epi32(xs[k], 16)));
    }
    /* Plain loads beat the gather instruction on most processors, and beat taking lanes out of registers. */
    __asm__("" : "+m"(offsets));
    const uint8_t *below = origin + width;
#pragma GCC unroll 32
    for (int row = 0; row < COLUMN; row++) {
        uint16_t upper, lower;
        memcpy(&upper, origin + offsets[row], 2);
        memcpy(&lower, below + offsets[row], 2);
        ((volatile uint16_t *)pairs)[2 * row] = upper;
        ((volatile uint16_t *)pairs)[2 * row + 1] = lower;
    }
    for (int k = 0; k < 4; k++) {
        const __m256i corners = LOAD(pairs + 16 * k), lefts = _mm256_and_si256(corners, low);
        const __m256i rise = _mm256_sub_epi16(_mm256_srli_epi16(corners, 8), lefts);
        const __m256i both = _mm256_add_epi16(_mm256_slli_epi16(lefts, 8),
                                              _mm256_mullo_epi16(rise, _mm256_shuffle_epi8(xs[k], second_bytes)));
        const __m256i down = _mm256_shuffle_epi8(ys[k], second_bytes);
        const __m256i shares = _mm256_blend_epi16(_mm256_sub_epi16(_mm256_set1_epi16(256), down), down, 0xAA);
        const __m256i mixed = _mm256_madd_epi16(_mm256_xor_si256(both, _mm256_set1_epi16(-32768)), shares);
        words[k] = _mm256_srli_epi32(_mm256_add_epi32(mixed, _mm256_set1_epi32(32768 * 257)), 16);
    }
    store_bytes(out, words);
}

AVX2 static inline __m256i widened(const uint8_t *bytes)
{
    return _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)bytes));
}

/* Sixteen rows of both columns, in each direction. */
AVX2 static inline __attribute__((always_inline)) void split_rows(const uint8_t *first, __m256i inner, __m256i *planes)
{
    const __m256i zero = _mm256_setzero_si256();
    for (int half = 0; half < 2; half++) {
        const uint8_t *here = first + half * COLUMN;
        const __m256i x = _mm256_sub_epi16(widened(here + COLUMN), widened(here - COLUMN));
        const __m256i y = _mm256_and_si256(_mm256_sub_epi16(widened(here + 1), widened(here - 1)), inner);
        const __m256i wide = _mm256_abs_epi16(x), high = _mm256_abs_epi16(y);
        const __m256i right = _mm256_max_epi16(x, zero), left = _mm256_sub_epi16(wide, right);
        const __m256i down = _mm256_max_epi16(y, zero), up = _mm256_sub_epi16(high, down);
        const __m256i own[8] = {_mm256_subs_epu16(right, high), _mm256_subs_epu16(left, high),
                                _mm256_subs_epu16(down, wide), _mm256_subs_epu16(up, wide),
                                _mm256_min_epi16(right, down), _mm256_min_epi16(left, down),
                                _mm256_min_epi16(right, up), _mm256_min_epi16(left, up)};
        for (int d = 0; d < 8; d++)
            planes[d] = half ? _mm256_add_epi16(planes[d], own[d]) : own[d];
    }
}

AVX2 static int32_t pool_avx2(const uint8_t *columns, uint16_t *pooled)
{
    const __m256i all = _mm256_set1_epi16(-1);
    __m256i tops[8], bottoms[8], total = _mm256_setzero_si256();
    split_rows(columns + COLUMN, _mm256_insert_epi16(all, 0, 0), tops);
    split_rows(columns + COLUMN + 16, _mm256_insert_epi16(all, 0, 15), bottoms);
    const __m256i inner = _mm256_broadcastsi128_si256(_mm_setr_epi16(0, 1, 1, 1, 1, 1, 1, 0));
    const __m256i parted = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15));
    for (int d = 0; d < 8; d += 2) { /* one direction in each half of a register */
        const __m256i weight = _mm256_set1_epi16(d < 4 ? 2 : 3);
        const __m256i top =
            _mm256_packs_epi32(_mm256_madd_epi16(tops[d], weight), _mm256_madd_epi16(tops[d + 1], weight));
        const __m256i bottom = _mm256_packs_epi32(_mm256_madd_epi16(bottoms[d], weight),
                                                  _mm256_madd_epi16(bottoms[d + 1], weight));
        const __m256i first = _mm256_shuffle_epi8(_mm256_permute4x64_epi64(top, 0xD8), parted);
        const __m256i second = _mm256_shuffle_epi8(_mm256_permute4x64_epi64(bottom, 0xD8), parted);
        const __m256i upper = _mm256_unpacklo_epi64(first, second), lower = _mm256_unpackhi_epi64(first, second);
        const __m256i own = _mm256_mullo_epi16(_mm256_add_epi16(upper, lower), _mm256_set1_epi16(3));
        const __m256i sum =
            _mm256_add_epi16(own, _mm256_add_epi16(_mm256_srli_si256(upper, 2), _mm256_slli_si256(lower, 2)));
        _mm256_storeu_si256((__m256i *)(pooled + 8 * d), sum);
        total = _mm256_add_epi32(total, _mm256_madd_epi16(sum, inner));
    }
    total = _mm256_add_epi32(total, _mm256_permute2x128_si256(total, total, 1));
    total = _mm256_add_epi32(total, _mm256_shuffle_epi32(total, 0x4E));
    return _mm256_cvtsi256_si32(_mm256_add_epi32(total, _mm256_shuffle_epi32(total, 0xB1)));
}

AVX2 static void level_avx2(const uint16_t *pooled, float gain, float floor, uint8_t *out)
{
    for (int half = 0; half < 64; half += 32) {
        __m256i levels[2];
        for (int k = 0; k < 2; k++) { /* no pooled value reaches 32768, so two of them fit 16 bits */
            const uint16_t *own = pooled + half + 16 * k;
            const __m256i sides = _mm256_add_epi16(LOAD(own), LOAD(own + 128)), zero = _mm256_setzero_si256();
            const __m256i twice = _mm256_slli_epi16(LOAD(own + 64), 1);
            const __m256i low =
                _mm256_add_epi32(_mm256_unpacklo_epi16(sides, zero), _mm256_unpacklo_epi16(twice, zero));
            const __m256i high =
                _mm256_add_epi32(_mm256_unpackhi_epi16(sides, zero), _mm256_unpackhi_epi16(twice, zero));
            levels[k] = _mm256_packs_epi32(_mm256_cvttps_epi32(_mm256_sqrt_ps(_mm256_cvtepi32_ps(low) * gain) - floor),
                                           _mm256_cvttps_epi32(_mm256_sqrt_ps(_mm256_cvtepi32_ps(high) * gain)
                                                               - floor));
        }
        const __m256i bytes = _mm256_permute4x64_epi64(_mm256_packus_epi16(levels[0], levels[1]), 0xD8);
        _mm256_storeu_si256((__m256i *)(out + half), _mm256_min_epu8(bytes, _mm256_set1_epi8(MOST_ACTIVE)));
    }
}
