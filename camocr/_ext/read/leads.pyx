"""The places where a photograph may have text, with what was learnt in trying to read each.

The scales here belong to the model of `unread`, and are not tunables.
"""

from libc.math cimport sqrtf
from libc.string cimport memset

from camocr._ext.base.common cimport length, release, with_room
from camocr._ext.base.mlp cimport level_of, octaves, odds_level
from camocr._ext.lines.strip cimport Knot, copy_track
from camocr._ext.read.decoding cimport Site
from camocr._ext.read.recognition cimport Reading


cdef void describe_reading(Networks networks, const Transcript* line, LeadFeatures* out) noexcept nogil:
    cdef float centres = 1e-3, junk = 0, sight = 0, repeats = 0, evidence = 0
    cdef const Site* site
    cdef int k, before = -1
    for k in range(line.site_count):
        site = &line.sites[k]
        centres, junk = centres + site.centre, junk + site.centre * site.junk
        if site.count and site.nothing - site.junk < 0.5:
            sight, repeats = sight + site.centre * site.chances[0], repeats + site.centre * (site.labels[0] == before)
            evidence, before = evidence + site.centre * networks.evidence[site.labels[0]], site.labels[0]
    out.was_read, out.stretch = 20 + 20 * (line.site_count > 0), 40 * line.fenced
    out.sites, out.centres = level_of(12 * octaves(1 + centres)), level_of(63 * centres / max(line.site_count, 1))
    out.junk, out.sight = level_of(63 * junk / centres), level_of(63 * sight / centres)
    out.repeats, out.evidence = level_of(63 * repeats / centres), level_of(63 * evidence / centres)
    if line.count:
        out.merit = level_of(38 + 20 * line.score / line.count)
        out.whole_merit = level_of(16 * sqrtf(max(line.score, <float> 0)))


cdef void describe_outcome(const Transcript* line, LeadFeatures* out) noexcept nogil:
    cdef float likeliest = 0
    cdef int k
    for k in range(line.count):
        likeliest = max(likeliest, line.letters[k].probability)
    out.filtered, out.belief, out.likeliest = 30, odds_level(line.belief), odds_level(likeliest)


cdef class Leads:
    """Of one photograph, in the order in which they were tried."""

    def __cinit__(self):
        self.pyramids, self.readings = set(), {}

    def __dealloc__(self):
        release(&self.arena, NULL)

    def __len__(self):
        return self.count

    cdef int add(self, Networks networks, const Levels* levels, const Track* track, float odds, const Seed* seed,
                 const Transcript* line) except -1 nogil:
        """`odds` are the scout's. Without a `seed` or a reading, those are NULL."""
        self.leads = <Lead*> with_room(&self.arena, self.leads, self.count, self.count + 1, &self.room, sizeof(Lead))
        cdef Lead* lead = <Lead*> memset(&self.leads[self.count], 0, sizeof(Lead))
        cdef Knot middle = track.knots[track.count // 2]
        copy_track(&self.arena, track, &lead.track)
        lead.levels, self.count = levels, self.count + 1
        if seed != NULL:
            lead.features.scout_odds, lead.features.chain_odds = level_of(7 * odds), level_of(12 + 4 * seed.odds)
            lead.features.blobs = level_of(16 * octaves(seed.blobs))
            lead.features.strength = level_of(80 * seed.strength / seed.blobs)
            lead.features.growth = level_of(32 + 24 * octaves(length(middle.dx, middle.dy) / seed.height))
        if line != NULL:
            describe_reading(networks, line, &lead.features)
        return 0

    cdef int watch(self, list readings) except -1:
        """Readings that the sweep hands over, whose fate is still to be seen."""
        cdef Reading reading
        for reading in readings:
            if 0 < reading.line.lead <= self.count:
                self.readings[reading.line.lead - 1] = reading
        return 0

    def conclude(self, Networks networks not None, list stretches):
        """Once the words are selected, note what came of each lead, and add the stretches that gave nothing."""
        cdef Reading reading
        cdef Py_ssize_t place
        for reading in stretches:
            if reading.line.vacant:
                self.pyramids.add(reading.pyramid)
                self.readings[self.count] = reading
                self.add(networks, reading.line.levels, &reading.line.track, 0, NULL, &reading.line)
        for place, reading in self.readings.items():
            describe_outcome(&reading.line, &self.leads[place].features)
        self.readings.clear()
