/* The networks' inner loops for AVX-512, with the results of portable.h. */
#define AVX512 __attribute__((target("avx512f,avx512bw,bmi,popcnt")))
#define MOST_TILES 6 /* twelve registers of sums, and 24 KB of weights for a block */

static int has_avx512(void)
{
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
}

/* One row's pairs of a block that are not both zero, twice in each word, and where their weights lie. */
typedef struct {
    uint32_t pairs[48], places[48];
    int count;
} Active;

/* The list ends in a pair of zeros, so that it can be taken two at a time. */
AVX512 static inline void list_active(const uint8_t *in, Active *active)
{
    const __m512i order = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    int count = 0;
    for (int half = 0; half < 2; half++) {
        const __m512i pairs = _mm512_cvtepu16_epi32(LOAD(in + 32 * half));
        const __m512i places = _mm512_slli_epi32(_mm512_add_epi32(order, _mm512_set1_epi32(16 * half)), 7);
        const __mmask16 used = _mm512_test_epi32_mask(pairs, pairs);
        const __m512i twice = _mm512_or_si512(pairs, _mm512_slli_epi32(pairs, 16));
        _mm512_storeu_si512(active->pairs + count, _mm512_maskz_compress_epi32(used, twice));
        _mm512_storeu_si512(active->places + count, _mm512_maskz_compress_epi32(used, places));
        count += __builtin_popcount(used);
    }
    active->pairs[count] = active->places[count] = 0;
    active->count = count;
}

AVX512 static inline __attribute__((always_inline)) void add_active(const Active *active, const int8_t *weights,
                                                                    ptrdiff_t tile_size, int tiles, int first,
                                                                    int32_t *sums)
{
    __m512i partial[2 * MOST_TILES];
    for (int k = 0; k < 2 * tiles; k++)
        partial[k] = _mm512_setzero_si512();
    for (ptrdiff_t i = 0; i < active->count; i += 2) {
        for (int next = 0; next < 2; next++) {
            const int8_t *w = weights + active->places[i + next];
            __asm__("" : "+r"(w)); /* an address with an index would cost each product one more operation */
            const __m512i spread = _mm512_set1_epi32((int)active->pairs[i + next]);
            for (int k = 0; k < 2 * tiles; k++) {
                const __m512i own = _mm512_loadu_si512(w + k / 2 * tile_size + 64 * (k % 2));
                partial[k] = _mm512_add_epi16(partial[k], _mm512_maddubs_epi16(spread, own));
            }
        }
    }
    for (int k = 0; k < 2 * tiles; k++) {
        __m512i low = _mm512_cvtepi16_epi32(_mm512_castsi512_si256(partial[k]));
        __m512i high = _mm512_cvtepi16_epi32(_mm512_extracti64x4_epi64(partial[k], 1));
        if (!first) {
            low = _mm512_add_epi32(low, _mm512_loadu_si512(sums + 32 * k));
            high = _mm512_add_epi32(high, _mm512_loadu_si512(sums + 32 * k + 16));
        }
        _mm512_storeu_si512(sums + 32 * k, low);
        _mm512_storeu_si512(sums + 32 * k + 16, high);
    }
}

/* Each row's list is made while the row before is summed. */
AVX512 static inline __attribute__((always_inline)) void dense_tiles(const uint8_t *x, ptrdiff_t rows, int inputs,
                                                                     const int8_t *weights, int outputs, int tiles,
                                                                     int32_t *sums)
{
    const ptrdiff_t tile_size = (ptrdiff_t)inputs * DENSE_TILE;
    Active lists[2], *active = lists, *following = lists + 1;
    if (rows)
        list_active(x, active);
    for (int block = 0; block < inputs; block += DENSE_BLOCK) {
        for (ptrdiff_t row = 0; row < rows; row++) {
            Active *const own = active;
            if (row + 1 < rows || block + DENSE_BLOCK < inputs)
                list_active(row + 1 < rows ? x + (row + 1) * inputs + block : x + block + DENSE_BLOCK, following);
            add_active(own, weights + block * DENSE_TILE, tile_size, tiles, !block, sums + row * outputs);
            active = following, following = own;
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

AVX512 static float rectify_avx512(const int32_t *sums, ptrdiff_t count, float unit, const float *scales,
                                   const float *biases, float *values, uint8_t *out)
{
    const __m512i order = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    __m512i top = _mm512_setzero_si512();
    for (ptrdiff_t o = 0; o < count; o += DENSE_TILE) {
        __m512i own[4];
        for (int k = 0; k < 4; k++) {
            __m512 value = _mm512_cvtepi32_ps(_mm512_loadu_si512(sums + o + 16 * k)) * unit;
            value = value * _mm512_loadu_ps(scales + o + 16 * k) + _mm512_loadu_ps(biases + o + 16 * k);
            value = _mm512_min_ps(_mm512_max_ps(value, _mm512_setzero_ps()), _mm512_set1_ps(1e9f));
            _mm512_storeu_ps(values + o + 16 * k, value);
            own[k] = _mm512_castps_si512(value);
        }
        own[0] = _mm512_max_epi32(_mm512_max_epi32(own[0], own[1]), _mm512_max_epi32(own[2], own[3]));
        top = _mm512_max_epi32(top, own[0]);
    }
    const int32_t bits = _mm512_reduce_max_epi32(top);
    float largest;
    memcpy(&largest, &bits, 4);
    const float gain = MOST_ACTIVE / (largest + 1e-9f);
    for (ptrdiff_t o = 0; o < count; o += DENSE_TILE) {
        __m512i words[4];
        for (int k = 0; k < 4; k++)
            words[k] = _mm512_cvttps_epi32(_mm512_loadu_ps(values + o + 16 * k) * gain + 0.5f);
        const __m512i bytes =
            _mm512_packus_epi16(_mm512_packs_epi32(words[0], words[1]), _mm512_packs_epi32(words[2], words[3]));
        _mm512_storeu_si512(out + o, _mm512_permutexvar_epi32(order, bytes));
    }
    return 1 / gain;
}
