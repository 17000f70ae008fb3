/* The networks' inner loop for AVX-512's dot products, with the results of portable.h.
 *
 * Several rows share each load of weights, which pays better than skipping each row's zeros. */
#define VNNI __attribute__((target("avx512f,avx512bw,avx512vnni,bmi,popcnt")))
#define SHARING_ROWS 6 /* 24 registers of sums */
#define UNROLLED _Pragma("GCC unroll 6")
#define AHEAD 2048 /* bytes of weights that are fetched early; after another program's turn, none are in cache */

static int has_vnni(void)
{
    return has_avx512() && __builtin_cpu_supports("avx512vnni");
}

/* GCC copies the sums between registers round the intrinsic. */
#define ADD_PRODUCTS(total, inputs, weights) __asm__("vpdpbusd %2, %1, %0" : "+v"(total) : "v"(inputs), "v"(weights))

VNNI static inline __attribute__((always_inline)) void dot_rows(const uint8_t *x, int rows, int inputs,
                                                                const int8_t *weights, int outputs, int32_t *sums)
{
    __m512i totals[SHARING_ROWS][4];
    UNROLLED for (int row = 0; row < rows; row++)
        UNROLLED for (int k = 0; k < 4; k++)
            totals[row][k] = _mm512_setzero_si512();
    for (ptrdiff_t i = 0; i < inputs; i += 4, weights += 4 * DENSE_TILE) {
        __m512i fours[4]; /* a dot product takes four inputs, so the weights of two pairs are interleaved */
        UNROLLED for (int line = 0; line < 4; line++)
            FETCH_AHEAD(weights + 64 * line, AHEAD);
        UNROLLED for (int half = 0; half < 2; half++) {
            __m512i first = _mm512_loadu_si512(weights + 64 * half);
            __m512i second = _mm512_loadu_si512(weights + 2 * DENSE_TILE + 64 * half);
            __asm__("" : "+v"(first), "+v"(second)); /* or each is loaded twice */
            fours[2 * half] = _mm512_unpacklo_epi16(first, second);
            fours[2 * half + 1] = _mm512_unpackhi_epi16(first, second);
        }
        UNROLLED for (int row = 0; row < rows; row++) {
            int32_t four;
            memcpy(&four, x + (ptrdiff_t)row * inputs + i, 4);
            const __m512i spread = _mm512_set1_epi32(four);
            UNROLLED for (int k = 0; k < 4; k++)
                ADD_PRODUCTS(totals[row][k], spread, fours[k]);
        }
    }
    /* Interleaving took four outputs from each lane in turn. */
    const __m512i orders[2] = {_mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11),
                               _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15)};
    UNROLLED for (int row = 0; row < rows; row++)
        UNROLLED for (int k = 0; k < 4; k++)
            _mm512_storeu_si512(sums + (ptrdiff_t)row * outputs + 16 * k,
                                _mm512_permutex2var_epi64(totals[row][k & 2], orders[k & 1], totals[row][k | 1]));
}

VNNI static void dense_vnni(const uint8_t *x, ptrdiff_t rows, int inputs, const int8_t *weights, int outputs,
                            int32_t *sums)
{
    if (rows < 2) {
        dense_avx512(x, rows, inputs, weights, outputs, sums);
        return;
    }
    for (int tile = 0; tile < outputs; tile += DENSE_TILE) {
        const int8_t *w = weights + (ptrdiff_t)tile * inputs;
        for (ptrdiff_t row = 0, groups = (rows + SHARING_ROWS - 1) / SHARING_ROWS, count; groups; row += count) {
            const uint8_t *in = x + row * inputs;
            int32_t *out = sums + row * outputs + tile;
            count = (rows - row) / groups--;
            switch (count) { /* a constant count keeps the sums in registers */
            case 2: dot_rows(in, 2, inputs, w, outputs, out); break;
            case 3: dot_rows(in, 3, inputs, w, outputs, out); break;
            case 4: dot_rows(in, 4, inputs, w, outputs, out); break;
            case 5: dot_rows(in, 5, inputs, w, outputs, out); break;
            default: dot_rows(in, SHARING_ROWS, inputs, w, outputs, out);
            }
        }
    }
}
