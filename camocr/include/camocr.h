/* camocr's kernels for other extensions. Get the table once with camocr_import(), holding the GIL.
 * Its functions need no GIL, are safe to call from any thread, and never leave a Python exception set.
 * Images are contiguous rows of bytes; ink is any non-zero byte. Later versions only add to the table's end. */
#ifndef CAMOCR_H
#define CAMOCR_H

#include <Python.h>
#include <stddef.h>
#include <stdint.h>

#define CAMOCR_API_VERSION 1

enum { CAMOCR_NO_MEMORY = -1, CAMOCR_BAD_ARGUMENT = -2, CAMOCR_BLOCKED = -3 };

typedef struct {
    int32_t x0, y0, x1, y1; /* ends exclusive */
    int64_t area;
    double x, y; /* the mean of the pixels' indices */
} camocr_component;

typedef struct {
    int version;

    /* Returns the number of components, and describes the first `room` of them. Connectivity is 4 or 8.
     * `labels`, unless NULL, gets width * height values: 0 for the ground and k + 1 for component k. */
    int (*label)(const uint8_t *ink, ptrdiff_t width, ptrdiff_t height, int connectivity, int32_t *labels,
                 camocr_component *components, ptrdiff_t room);

    /* Fills three rows of `width` with the projection, caliper and grey profiles, and three of `validity` with how
     * good a cut each column is. `grey` is dark on light. Returns 0. */
    int (*profiles)(const uint8_t *ink, const uint8_t *grey, ptrdiff_t width, ptrdiff_t height, float *profiles,
                    float *validity);

    /* For each box of x0, y0, x1, y1, fills `wanted` indices and out-lengths, nearest first; -1 and infinity where
     * there are too few. Returns 0. */
    int (*neighbours)(const float *boxes, int count, int wanted, int32_t *nearest, float *lengths);

    /* scores[i * band + k] rates the piece from point i to point i + 1 + k, or is -infinity to forbid it. Writes the
     * points whose pieces have the highest mean, both ends included, and returns their number; 0 if there are none. */
    int (*best_cuts)(const float *scores, int points, int band, int32_t *chosen);

    /* Traces a path from column `start` of the top row, or the bottom one, within `reach` columns and through at most
     * `crossing` pixels of ink. Writes its column in each row, and returns the ink crossed or CAMOCR_BLOCKED. */
    int (*trace)(const uint8_t *ink, ptrdiff_t width, ptrdiff_t height, int start, int reach, int crossing,
                 int upwards, int32_t *path);
} camocr_api;

/* Returns NULL with an exception set if camocr is missing or older than this header. */
static inline const camocr_api *camocr_import(void)
{
    PyObject *module = PyImport_ImportModule("camocr._ext.capi");
    const camocr_api *api = module ? (const camocr_api *)PyCapsule_Import("camocr._ext.capi.TABLE", 0) : NULL;
    Py_XDECREF(module);
    if (api && api->version < CAMOCR_API_VERSION) {
        PyErr_SetString(PyExc_ImportError, "this extension was built for a newer camocr; upgrade camocr");
        return NULL;
    }
    return api;
}

#endif
