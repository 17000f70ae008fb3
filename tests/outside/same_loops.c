/* Holds every set of loops that this processor runs to the portable results, bit for bit, on seeded input.
   It needs no Python, so that it can be built for another processor. Prints the sets that it compared. */
#include <stdio.h>
#include <stdlib.h>

#include "loops.h"

enum { ROUNDS = 300, SIDE = 96, MOST_ROWS = 9, MOST_UNITS = 256, ROOM = 4 * MOST_ROWS * MOST_UNITS };

static uint64_t state;

static int below(int limit)
{
    state = state * UINT64_C(6364136223846793005) + 1442695040888963407;
    return (int)((state >> 33) % (uint64_t)limit);
}

/* Some rounds are sparse, and some hold only the extremes. */
static void fill(uint8_t *bytes, int count, int most)
{
    const int sparseness = 1 + below(3) * below(9), extreme = below(4) == 0;
    for (int k = 0; k < count; k++)
        bytes[k] = below(sparseness) ? 0 : extreme ? most * below(2) : below(most + 1);
}

static void dense(const LoopSet *loops, void *out)
{
    static uint8_t x[MOST_ROWS * MOST_UNITS];
    static _Alignas(64) int8_t weights[MOST_UNITS * MOST_UNITS];
    const int rows = below(MOST_ROWS + 1), inputs = 64 * (1 + below(4)), outputs = 64 * (1 + below(4));
    fill(x, rows * inputs, MOST_ACTIVE);
    for (int k = 0; k < inputs * outputs; k++) /* a few large ones in a block, which must stay within 16 bits */
        weights[k] = (int8_t)(k / (2 * DENSE_TILE) % 32 == 5 ? below(255) - 127 : below(9) - 4);
    loops->dense(x, rows, inputs, weights, outputs, out);
}

static void mix(const LoopSet *loops, void *out)
{
    static const int mixes[][4] = {{38, 75, 15, 64}, {0, 0, 127, 64}, {60, -64, 4, 64 + 255 * 64}};
    uint8_t rgb[3 * 200];
    fill(rgb, sizeof rgb, 255);
    const int count = below(201);
    loops->mix(rgb, count, mixes[below(3)], out);
}

static void less(const LoopSet *loops, void *out)
{
    uint8_t both[2 * 300];
    fill(both, sizeof both, 255);
    loops->less(both, both + 300, below(301), out);
}

static void rectify(const LoopSet *loops, void *out)
{
    int32_t sums[MOST_UNITS];
    float scales[MOST_UNITS], biases[MOST_UNITS], *values = out;
    const int count = 64 * (1 + below(4)), lowest = below(8) ? -50000 : -200000;
    for (int k = 0; k < count; k++) {
        sums[k] = lowest + below(100000);
        scales[k] = (float)below(1000) * 1e-6f;
        biases[k] = (float)(below(200) - 199) * 0.01f;
    }
    values[0] = loops->rectify(sums, count, 0.37f, scales, biases, values + 16, (uint8_t *)(values + 16 + count));
}

static void sample(const LoopSet *loops, void *out)
{
    uint8_t image[SIDE * SIDE];
    fill(image, sizeof image, 255);
    const int x = (44 << 16) + below(8 << 16), y = (44 << 16) + below(8 << 16), reach = 80000;
    const int dx = below(2 * reach) - reach, dy = below(2 * reach) - reach;
    loops->sample(image, SIDE, x, y, dx, dy, below(32 * reach) - 16 * reach, below(32 * reach) - 16 * reach, out);
}

/* Columns of a nearly level line. A set that has no loop for them, or whose loop declines, takes them one by one. */
static void sample_abreast(const LoopSet *loops, void *out)
{
    uint8_t image[SIDE * SIDE], pair[32];
    Columns columns;
    fill(image, sizeof image, 255);
    const int x = (8 << 16) + below(8 << 16), y = (20 << 16) + below(8 << 16), rows = 16 << below(2);
    const int pitch = below(290000), rise = below(60000) - 30000, lean = below(20000) - 10000, fall = below(100000);
    for (int k = 0; k < ABREAST; k++) {
        columns.x[k] = x + k * pitch, columns.y[k] = y + k * rise;
        columns.dx[k] = lean + below(500), columns.dy[k] = fall + below(500);
    }
    if (loops->sample_abreast && loops->sample_abreast(image, SIDE, SIDE, &columns, rows, out))
        return;
    for (int k = 0; k < ABREAST; k++) {
        const int dx = columns.dx[k], dy = columns.dy[k];
        loops->sample(image, SIDE, columns.x[k], columns.y[k], dx, dy, 16 * dx, 16 * dy, pair);
        memcpy((uint8_t *)out + k * rows, pair, rows);
    }
}

static void pool_and_level(const LoopSet *loops, void *out)
{
    uint8_t columns[8 * COLUMN];
    uint16_t *pooled = out;
    int32_t *energies = (int32_t *)(pooled + 3 * 64);
    fill(columns, sizeof columns, 255);
    for (int step = 0; step < 3; step++)
        energies[step] = loops->pool(columns + 2 * step * COLUMN, pooled + 64 * step);
    const float gain = (float)below(1000) * 1e-3f;
    loops->level(pooled, gain, (float)below(50) * 0.1f, (uint8_t *)(energies + 3));
}

int main(void)
{
    static const struct {
        const char *name;
        void (*run)(const LoopSet *, void *);
    } trials[] = {{"dense", dense},     {"mix", mix},       {"less", less},
                  {"rectify", rectify}, {"sample", sample}, {"sample abreast", sample_abreast},
                  {"pool or level", pool_and_level}};
    LoopSet sets[MOST_SETS];
    const int count = list_loop_sets(sets);
    uint8_t *wanted = malloc(ROOM), *found = malloc(ROOM);
    for (int set = 1; set < count; set++) {
        for (size_t trial = 0; trial < sizeof trials / sizeof *trials; trial++)
            for (int round = 0; round < ROUNDS; round++) {
                state = round;
                trials[trial].run(&sets[0], memset(wanted, 0, ROOM));
                state = round;
                trials[trial].run(&sets[set], memset(found, 0, ROOM));
                if (memcmp(wanted, found, ROOM)) {
                    fprintf(stderr, "%s: %s differs in round %d\n", sets[set].name, trials[trial].name, round);
                    return 1;
                }
            }
        printf("%s%s", sets[set].name, set + 1 < count ? " " : "\n");
    }
    free(wanted);
    free(found);
    return 0;
}
