"""Chooses the fastest inner loops that the processor runs. CAMOCR_SIMD may name another of `available()`."""

import os


cdef extern from "loops.h" nogil:
    enum:
        MOST_SETS
    int list_loop_sets(LoopSet* sets)

cdef LoopSet[MOST_SETS] sets
cdef int count = list_loop_sets(sets)


def available():
    """The instruction sets that this processor can run, with the fastest last."""
    return [sets[k].name.decode() for k in range(count)]


def selected():
    return loops.name.decode()


def select(str name):
    global loops
    if name not in available():
        raise ValueError(f"this processor runs {available()}, not {name!r}")
    loops = sets[available().index(name)]


select(os.environ["CAMOCR_SIMD"] if os.environ.get("CAMOCR_SIMD") in available() else available()[count - 1])
