/* NEON versions of portable.h, with identical results. Every 64-bit ARM has NEON; not all have its dot products. */
#include <arm_neon.h>

#if defined(__ARM_FEATURE_DOTPROD)
#define DOT_PRODUCTS
static int has_dot_products(void) { return 1; }
#elif defined(__linux__) && !defined(__clang__)
#include <sys/auxv.h>
#define DOT_PRODUCTS __attribute__((target("arch=armv8.2-a+dotprod")))
static int has_dot_products(void) { return (getauxval(AT_HWCAP) & 1 << 20) != 0; } /* HWCAP_ASIMDDP */
#endif

/* One bit for each of 64 bytes that are all ones or all zeros. */
static inline uint64_t bits_of(const uint8x16_t *flags)
{
    const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t fours = vpaddq_u8(vpaddq_u8(flags[0] & weights, flags[1] & weights),
                                       vpaddq_u8(flags[2] & weights, flags[3] & weights));
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0);
}

/* Bit i is set, for even i, if input i or the next is not zero. */
static inline uint64_t nonzero_pairs(const uint8_t *in)
{
    uint8x16_t flags[4];
    for (int k = 0; k < 4; k++)
        flags[k] = vtstq_u8(vld1q_u8(in + 16 * k), vld1q_u8(in + 16 * k));
    const uint64_t bits = bits_of(flags);
    return (bits | bits >> 1) & UINT64_C(0x5555555555555555);
}

static inline uint16_t pair_at(const uint8_t *in)
{
    uint16_t pair;
    memcpy(&pair, in, 2);
    return pair;
}

/* Sixteen registers hold the sums of a tile's even and odd inputs apart, until the block ends. */
static inline void dense_block_neon(const uint8_t *in, const int8_t *weights, int32_t *sums)
{
    int16x8_t partial[16];
    for (int k = 0; k < 16; k++)
        partial[k] = vdupq_n_s16(0);
    for (uint64_t pairs = nonzero_pairs(in); pairs; pairs &= pairs - 1) {
        const int i = __builtin_ctzll(pairs);
        const int8x16_t spread = vreinterpretq_s8_u16(vdupq_n_u16(pair_at(in + i)));
        for (int k = 0; k < 8; k++) {
            const int8x16_t own = vld1q_s8(weights + i * DENSE_TILE + 16 * k);
            partial[2 * k] = vmlal_s8(partial[2 * k], vget_low_s8(own), vget_low_s8(spread));
            partial[2 * k + 1] = vmlal_high_s8(partial[2 * k + 1], own, spread);
        }
    }
    for (int k = 0; k < 16; k++)
        vst1q_s32(sums + 4 * k, vpadalq_s16(vld1q_s32(sums + 4 * k), partial[k]));
}

/* Rows are innermost, so that a block's 4 KB of weights stay in the first cache for all of them. */
#define DENSE_BY_BLOCKS(add_block)                                                                                    \
    memset(sums, 0, sizeof(int32_t) * rows * outputs);                                                                \
    for (int tile = 0; tile < outputs; tile += DENSE_TILE)                                                            \
        for (int block = 0; block < inputs; block += DENSE_BLOCK)                                                     \
            for (ptrdiff_t row = 0; row < rows; row++)                                                                \
                add_block(x + row * inputs + block, weights + (ptrdiff_t)tile * inputs + block * DENSE_TILE,          \
                          sums + row * outputs + tile)

static void dense_neon(const uint8_t *x, ptrdiff_t rows, int inputs, const int8_t *weights, int outputs, int32_t *sums)
{
    DENSE_BY_BLOCKS(dense_block_neon);
}

#ifdef DOT_PRODUCTS
/* A dot product takes four inputs, so the weights of two pairs are interleaved. A last pair goes with zeros. */
DOT_PRODUCTS static inline void dense_block_dot(const uint8_t *in, const int8_t *weights, int32_t *sums)
{
    int32x4_t totals[16];
    for (int k = 0; k < 16; k++)
        totals[k] = vld1q_s32(sums + 4 * k);
    for (uint64_t pairs = nonzero_pairs(in); pairs; pairs &= pairs - 1) {
        const int first = __builtin_ctzll(pairs);
        pairs &= pairs - 1;
        const int second = pairs ? __builtin_ctzll(pairs) : first;
        const uint32_t four = pair_at(in + first) | (pairs ? (uint32_t)pair_at(in + second) << 16 : 0);
        const int8x16_t spread = vreinterpretq_s8_u32(vdupq_n_u32(four));
        for (int k = 0; k < 8; k++) {
            const int16x8_t a = vreinterpretq_s16_s8(vld1q_s8(weights + first * DENSE_TILE + 16 * k));
            const int16x8_t b = vreinterpretq_s16_s8(vld1q_s8(weights + second * DENSE_TILE + 16 * k));
            totals[2 * k] = vdotq_s32(totals[2 * k], vreinterpretq_s8_s16(vzip1q_s16(a, b)), spread);
            totals[2 * k + 1] = vdotq_s32(totals[2 * k + 1], vreinterpretq_s8_s16(vzip2q_s16(a, b)), spread);
        }
    }
    for (int k = 0; k < 16; k++)
        vst1q_s32(sums + 4 * k, totals[k]);
}

DOT_PRODUCTS static void dense_dot(const uint8_t *x, ptrdiff_t rows, int inputs, const int8_t *weights, int outputs,
                                   int32_t *sums)
{
    DENSE_BY_BLOCKS(dense_block_dot);
}
#endif

static void mix_neon(const uint8_t *rgb, ptrdiff_t count, const int *mix, uint8_t *grey)
{
    ptrdiff_t i = 0;
    for (; i + 16 <= count; i += 16) { /* negative weights wrap round, and the offset brings the sum back */
        const uint8x16x3_t pixels = vld3q_u8(rgb + 3 * i);
        uint16x8_t low = vdupq_n_u16((uint16_t)mix[3]), high = low;
        for (int k = 0; k < 3; k++) {
            low = vmlaq_n_u16(low, vmovl_u8(vget_low_u8(pixels.val[k])), (uint16_t)mix[k]);
            high = vmlaq_n_u16(high, vmovl_high_u8(pixels.val[k]), (uint16_t)mix[k]);
        }
        vst1q_u8(grey + i, vshrn_high_n_u16(vshrn_n_u16(low, 7), high, 7));
    }
    mix_portable(rgb + 3 * i, count - i, mix, grey + i);
}

static void less_neon(const uint8_t *a, const uint8_t *b, ptrdiff_t count, uint64_t *bits)
{
    ptrdiff_t i = 0;
    for (; i + 64 <= count; i += 64) {
        uint8x16_t flags[4];
        for (int k = 0; k < 4; k++)
            flags[k] = vcltq_u8(vld1q_u8(a + i + 16 * k), vld1q_u8(b + i + 16 * k));
        bits[i / 64] = bits_of(flags);
    }
    less_portable(a + i, b + i, count - i, bits + i / 64);
}

/* Eight whole numbers, held within 0 to 255. */
static inline uint8x8_t bytes_of(int32x4_t low, int32x4_t high)
{
    return vqmovn_u16(vqmovun_high_s32(vqmovun_s32(low), high));
}

static float rectify_neon(const int32_t *sums, ptrdiff_t count, float unit, const float *scales, const float *biases,
                          float *values, uint8_t *out)
{
    float32x4_t top = vdupq_n_f32(0);
    for (ptrdiff_t o = 0; o < count; o += 4) {
        float32x4_t value = vcvtq_f32_s32(vld1q_s32(sums + o)) * unit * vld1q_f32(scales + o) + vld1q_f32(biases + o);
        value = vminq_f32(vmaxnmq_f32(value, vdupq_n_f32(0)), vdupq_n_f32(1e9f));
        vst1q_f32(values + o, value);
        top = vmaxq_f32(top, value);
    }
    const float gain = MOST_ACTIVE / (vmaxvq_f32(top) + 1e-9f);
    for (ptrdiff_t o = 0; o < count; o += 8)
        vst1_u8(out + o, bytes_of(vcvtq_s32_f32(vld1q_f32(values + o) * gain + 0.5f),
                                  vcvtq_s32_f32(vld1q_f32(values + o + 4) * gain + 0.5f)));
    return 1 / gain;
}

static inline uint16x8_t second_bytes(int32x4_t low, int32x4_t high)
{
    return vshrq_n_u16(vuzp1q_u16(vreinterpretq_u16_s32(low), vreinterpretq_u16_s32(high)), 8);
}

static inline uint16x8_t between_pairs(uint16x8_t pairs, uint16x8_t across)
{
    return vmlaq_u16(vshlq_n_u16(pairs, 8), vshrq_n_u16(pairs, 8) - (pairs & 255), across);
}

static void sample_neon(const uint8_t *origin, int32_t width, int32_t x, int32_t y, int32_t dx, int32_t dy,
                        int32_t jump_x, int32_t jump_y, uint8_t *out)
{
    const int32x4_t rows = {0, 1, 2, 3};
    for (int row = 0; row < COLUMN; row += 8) {
        if (row == COLUMN / 2)
            x += jump_x - row * dx, y += jump_y - row * dy;
        const int32x4_t xs = x + rows * dx, ys = y + rows * dy;
        const uint16x8_t across = second_bytes(xs, xs + 4 * dx), down = second_bytes(ys, ys + 4 * dy), up = 256 - down;
        uint16_t above[8], below[8];
        for (int k = 0; k < 8; k++, x += dx, y += dy) {
            const uint8_t *p = origin + (y >> 16) * width + (x >> 16);
            above[k] = pair_at(p);
            below[k] = pair_at(p + width);
        }
        const uint16x8_t upper = between_pairs(vld1q_u16(above), across);
        const uint16x8_t lower = between_pairs(vld1q_u16(below), across);
        const uint32x4_t low = vmlal_u16(vmull_u16(vget_low_u16(upper), vget_low_u16(up)), vget_low_u16(lower),
                                         vget_low_u16(down));
        const uint32x4_t high = vmlal_high_u16(vmull_high_u16(upper, up), lower, down);
        vst1_u8(out + row, vmovn_u16(vrshrn_high_n_u32(vrshrn_n_u32(low, 16), high, 16)));
    }
}

/* For each direction, the sums of every two of sixteen rows of both columns. Gradients fit bytes, with their signs. */
static inline void split_rows(const uint8_t *first, uint8x16_t inner, uint16x8_t *sums)
{
    for (int half = 0; half < 2; half++) {
        const uint8_t *here = first + half * COLUMN;
        const uint8x16_t before = vld1q_u8(here - COLUMN), after = vld1q_u8(here + COLUMN);
        const uint8x16_t above = vld1q_u8(here - 1) & inner, below = vld1q_u8(here + 1) & inner;
        const uint8x16_t right = vqsubq_u8(after, before), left = vqsubq_u8(before, after), wide = right | left;
        const uint8x16_t down = vqsubq_u8(below, above), up = vqsubq_u8(above, below), high = down | up;
        const uint8x16_t own[8] = {vqsubq_u8(right, high), vqsubq_u8(left, high), vqsubq_u8(down, wide),
                                   vqsubq_u8(up, wide), vminq_u8(right, down), vminq_u8(left, down),
                                   vminq_u8(right, up), vminq_u8(left, up)};
        for (int d = 0; d < 8; d++)
            sums[d] = half ? vpadalq_u8(sums[d], own[d]) : vpaddlq_u8(own[d]);
    }
}

static int32_t pool_neon(const uint8_t *columns, uint16_t *pooled)
{
    const uint16x8_t zero = vdupq_n_u16(0), inner = {0, 1, 1, 1, 1, 1, 1, 0};
    uint16x8_t tops[8], bottoms[8];
    uint32x4_t total = vdupq_n_u32(0);
    split_rows(columns + COLUMN, vsetq_lane_u8(0, vdupq_n_u8(255), 0), tops);
    split_rows(columns + COLUMN + 16, vsetq_lane_u8(0, vdupq_n_u8(255), 15), bottoms);
    for (int d = 0; d < 8; d++) {
        const uint16x8_t upper = vuzp1q_u16(tops[d], bottoms[d]), lower = vuzp2q_u16(tops[d], bottoms[d]);
        const uint16x8_t beside = vextq_u16(zero, lower, 7) + vextq_u16(upper, zero, 1);
        const uint16x8_t sum = vmulq_n_u16(vmlaq_n_u16(beside, upper + lower, 3), d < 4 ? 2 : 3);
        vst1q_u16(pooled + 8 * d, sum);
        total = vpadalq_u16(total, sum * inner);
    }
    return (int32_t)vaddvq_u32(total);
}

static void level_neon(const uint16_t *pooled, float gain, float floor, uint8_t *out)
{
    for (int k = 0; k < 64; k += 8) { /* no pooled value reaches 32768, so two of them fit 16 bits */
        const uint16x8_t sides = vld1q_u16(pooled + k) + vld1q_u16(pooled + 128 + k);
        const uint16x8_t twice = vshlq_n_u16(vld1q_u16(pooled + 64 + k), 1);
        const float32x4_t low = vcvtq_f32_u32(vaddl_u16(vget_low_u16(sides), vget_low_u16(twice)));
        const float32x4_t high = vcvtq_f32_u32(vaddl_high_u16(sides, twice));
        const uint8x8_t levels = bytes_of(vcvtq_s32_f32(vsqrtq_f32(low * gain) - floor),
                                          vcvtq_s32_f32(vsqrtq_f32(high * gain) - floor));
        vst1_u8(out + k, vmin_u8(levels, vdup_n_u8(MOST_ACTIVE)));
    }
}

/* These are left to the compiler, whose baseline has NEON. */
#define halve_neon halve_portable
#define survey_neon survey_portable
