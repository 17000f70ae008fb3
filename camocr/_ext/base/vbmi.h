/* Bilinear samples of sixteen columns at once, with the results of sample_portable.
 *
 * Down a column every sample needs two loads. Across a nearly level line, sixteen samples lie in a few rows of at most
 * 64 pixels, from which AVX-512's byte permutations pick them. */
#define VBMI __attribute__((target("avx512f,avx512bw,avx512vbmi,bmi,popcnt")))
#define MOST_IMAGE_ROWS 9 /* that one row of samples may touch; beyond it columns are faster */

static int has_vbmi(void)
{
    return has_avx512() && __builtin_cpu_supports("avx512vbmi");
}

/* Each of `corners` holds the upper and then the lower pair of a sample's four pixels. */
VBMI static inline __m512i mix_corners(__m512i corners, __m512i xs, __m512i ys)
{
    const __m512i second_bytes =
        _mm512_broadcast_i32x4(_mm_setr_epi8(1, -1, 1, -1, 5, -1, 5, -1, 9, -1, 9, -1, 13, -1, 13, -1));
    const __m512i lefts = _mm512_and_si512(corners, _mm512_set1_epi16(255));
    const __m512i rise = _mm512_sub_epi16(_mm512_srli_epi16(corners, 8), lefts);
    const __m512i both =
        _mm512_add_epi16(_mm512_slli_epi16(lefts, 8), _mm512_mullo_epi16(rise, _mm512_shuffle_epi8(xs, second_bytes)));
    const __m512i down = _mm512_shuffle_epi8(ys, second_bytes);
    const __m512i shares = _mm512_mask_sub_epi16(down, 0x55555555, _mm512_set1_epi16(256), down);
    const __m512i mixed = _mm512_madd_epi16(_mm512_xor_si512(both, _mm512_set1_epi16(-32768)), shares);
    return _mm512_srli_epi32(_mm512_add_epi32(mixed, _mm512_set1_epi32(32768 * 257)), 16);
}

/* One row of samples. Their places count from the start of `row`, and they lie in `count` rows of the image. */
VBMI static inline __attribute__((always_inline)) __m512i sample_row(const uint8_t *row, ptrdiff_t width, int count,
                                                                     __mmask64 needed, __m512i xs, __m512i ys)
{
    const __m512i third_bytes =
        _mm512_broadcast_i32x4(_mm_setr_epi8(2, 2, 2, 2, 6, 6, 6, 6, 10, 10, 10, 10, 14, 14, 14, 14));
    const __m512i across = _mm512_add_epi8(_mm512_shuffle_epi8(xs, third_bytes), _mm512_set1_epi16(256));
    const __m512i lines = _mm512_add_epi8(_mm512_shuffle_epi8(ys, third_bytes), _mm512_set1_epi32(0x01010000));
    __m512i corners = _mm512_permutexvar_epi8(across, _mm512_maskz_loadu_epi8(needed, row));
    for (int k = 1; k < count; k++) {
        const __mmask64 here = _mm512_cmpeq_epi8_mask(lines, _mm512_set1_epi8((char)k));
        corners = _mm512_mask_permutexvar_epi8(corners, here, across, _mm512_maskz_loadu_epi8(needed, row + k * width));
    }
    return mix_corners(corners, xs, ys);
}

/* Each of `fours` holds four rows of every column. */
VBMI static inline void store_columns(const __m512i *fours, int rows, uint8_t *out)
{
    const __m512i uppers[2] = {_mm512_unpacklo_epi32(fours[0], fours[1]), _mm512_unpackhi_epi32(fours[0], fours[1])};
    const __m512i lowers[2] = {_mm512_unpacklo_epi32(fours[2], fours[3]), _mm512_unpackhi_epi32(fours[2], fours[3])};
    for (int k = 0; k < 4; k++, out += rows) {
        const __m512i upper = uppers[k / 2], lower = lowers[k / 2];
        const __m512i columns = k % 2 ? _mm512_unpackhi_epi64(upper, lower) : _mm512_unpacklo_epi64(upper, lower);
        _mm_storeu_si128((__m128i *)out, _mm512_castsi512_si128(columns));
        _mm_storeu_si128((__m128i *)(out + 4 * rows), _mm512_extracti32x4_epi32(columns, 1));
        _mm_storeu_si128((__m128i *)(out + 8 * rows), _mm512_extracti32x4_epi32(columns, 2));
        _mm_storeu_si128((__m128i *)(out + 12 * rows), _mm512_extracti32x4_epi32(columns, 3));
    }
}

/* `rows` is 16 or 32. Places are within 2 ** 30 of 0, and steps within 2 ** 20. */
VBMI static int sample_abreast_vbmi(const uint8_t *plane, ptrdiff_t width, ptrdiff_t height, const Columns *columns,
                                    int rows, uint8_t *out)
{
    const __m512i dx = _mm512_loadu_si512(columns->dx), dy = _mm512_loadu_si512(columns->dy);
    const __m512i steps = _mm512_set1_epi32(rows - 1);
    __m512i xs = _mm512_loadu_si512(columns->x), ys = _mm512_loadu_si512(columns->y);
    const __m512i last_xs = _mm512_add_epi32(xs, _mm512_mullo_epi32(dx, steps));
    const int32_t left = _mm512_reduce_min_epi32(_mm512_min_epi32(xs, last_xs)) >> 16;
    const int32_t right = (_mm512_reduce_max_epi32(_mm512_max_epi32(xs, last_xs)) >> 16) + 1;
    /* No sample of a row lies above `top`, which moves by `fall`, or further below it than `spread`. */
    int32_t top = _mm512_reduce_min_epi32(ys);
    const int32_t fall = _mm512_reduce_min_epi32(dy), last_top = top + fall * (rows - 1);
    const int32_t lowest = _mm512_reduce_max_epi32(_mm512_add_epi32(ys, _mm512_mullo_epi32(dy, steps)));
    const int64_t spread = (int64_t)lowest - last_top, count = (spread + 65535) / 65536 + 2;
    if (left < 0 || right >= width || right - left >= 64 || count > MOST_IMAGE_ROWS || top < 0 || last_top < 0
        || ((top > last_top ? top : last_top) >> 16) + count > height)
        return 0;
    const __mmask64 needed = ~UINT64_C(0) >> (63 - (right - left));
    xs = _mm512_sub_epi32(xs, _mm512_set1_epi32(left << 16));
    for (int first = 0; first < rows; first += 16) {
        __m512i fours[4];
        for (int k = 0; k < 4; k++) {
            fours[k] = _mm512_setzero_si512();
            for (int n = 0; n < 4; n++, top += fall) {
                const __m512i below = _mm512_sub_epi32(ys, _mm512_set1_epi32(top & ~65535));
                const uint8_t *row = plane + (top >> 16) * width + left;
                const __m512i greys = sample_row(row, width, (int)count, needed, xs, below);
                fours[k] = _mm512_or_si512(fours[k], _mm512_slli_epi32(greys, 8 * n));
                xs = _mm512_add_epi32(xs, dx), ys = _mm512_add_epi32(ys, dy);
            }
        }
        store_columns(fours, rows, out + first);
    }
    return 1;
}
