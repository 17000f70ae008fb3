"""Which languages an image shows, from its sure letters that English lacks."""

from libc.stdint cimport uint8_t, uint64_t

from camocr._ext.base.common cimport Arena, release, take


cdef enum:
    MOST_LANGUAGES = 64


cdef class Signs:
    """For each class, a bit for each language `having` its shape, and for each that it is `telling` of.

    `scripts` has each language's. A class that English has is a sign of none.
    """

    cdef const uint64_t[::1] having
    cdef const uint64_t[::1] telling
    cdef const uint8_t[::1] scripts

    def __init__(self, const uint64_t[::1] having, const uint64_t[::1] telling, const uint8_t[::1] scripts):
        if len(having) != len(telling) or not 0 < len(scripts) <= MOST_LANGUAGES:
            raise ValueError(f"expected two words for each class, and 1 to {MOST_LANGUAGES} languages")
        self.having, self.telling, self.scripts = having, telling, scripts

    cdef uint64_t leaders(self, const float* tally, const int* seen, int count, float slack, float* highest) noexcept:
        """The languages of one script that have most of the letters, within `slack`."""
        cdef float[MOST_LANGUAGES] scores
        cdef int language, k, script = -1
        cdef uint64_t best = 0
        highest[0] = 0
        for language in range(self.scripts.shape[0]):
            scores[language] = 0
            for k in range(count):
                scores[language] += tally[seen[k]] * (self.telling[seen[k]] >> language & 1)
            highest[0] = max(highest[0], scores[language])
        for language in range(self.scripts.shape[0] - 1, -1, -1):
            if scores[language] > highest[0] - slack and script in (-1, self.scripts[language]):
                script, best = self.scripts[language], best | (<uint64_t> 1) << language
        return best

    def languages(self, const float[::1] tally, float hint, float hint_share, float proof, float proof_share):
        """A bit for each that is shown, and for each that is hinted at, by the summed probabilities of each class.

        Either needs so many letters, and that share of all. The leaders take their shapes, and the rest go on.
        """
        if len(tally) != len(self.having) or not hint > 0:
            raise ValueError("expected a sum for each class, and a positive hint")
        cdef Arena arena = Arena(NULL)
        cdef int* seen = <int*> take(&arena, len(tally) * sizeof(int))
        cdef int k, count = 0, left
        cdef float total = 0, foreign = 0, highest
        cdef uint64_t shown = 0, hinted = 0, best
        for k in range(len(tally)):
            total += tally[k]
            if self.having[k] and tally[k] > 0:
                seen[count], count, foreign = k, count + 1, foreign + tally[k]
        while count and foreign >= hint + hint_share * total:
            best, left = self.leaders(&tally[0], seen, count, hint / 2, &highest), 0
            if highest >= proof + proof_share * total:
                shown |= best
            elif highest >= hint:
                hinted |= best
            for k in range(count):
                seen[left], left = seen[k], left + (not self.having[seen[k]] & best)
            count = left if left < count and highest >= hint else 0
        release(&arena, NULL)
        return shown, hinted
