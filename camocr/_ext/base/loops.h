/* The sets of inner loops that this processor can run. */
#include "loop_set.h"
#include "portable.h"

#if defined(__x86_64__) && defined(__GNUC__)
#include "avx2.h"
#include "avx512.h"
#include "vbmi.h"
#include "vnni.h"
#elif defined(__aarch64__) && !defined(__AARCH64EB__)
#include "neon.h"
#endif

#define MOST_SETS 4
#define LOOP_SET(name, dense, rest, avx2)                                                                             \
    (LoopSet){name, avx2, dense, mix_##rest, less_##rest, halve_##rest, survey_##rest, rectify_##rest, sample_##rest, \
              pool_##rest, level_##rest, NULL}

/* Writes them with the fastest last, and returns how many there are. */
static int list_loop_sets(LoopSet *sets)
{
    int count = 0;
    sets[count++] = LOOP_SET("portable", dense_portable, portable, 0);
#if defined(AVX2)
    if (has_avx2())
        sets[count++] = LOOP_SET("avx2", dense_avx2, avx2, 1);
    if (has_avx512()) {
        LoopSet widest = LOOP_SET("avx512", dense_avx512, avx2, 1);
        widest.rectify = rectify_avx512, widest.sample_abreast = has_vbmi() ? sample_abreast_vbmi : NULL;
        sets[count++] = widest;
        widest.name = "vnni", widest.dense = dense_vnni;
        if (has_vnni())
            sets[count++] = widest;
    }
#elif defined(DENSE_BY_BLOCKS)
    sets[count++] = LOOP_SET("neon", dense_neon, neon, 0);
#ifdef DOT_PRODUCTS
    if (has_dot_products())
        sets[count++] = LOOP_SET("dotprod", dense_dot, neon, 0);
#endif
#endif
    return count;
}
