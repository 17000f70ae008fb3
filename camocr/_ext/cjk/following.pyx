"""Follows a line of Chinese, Japanese or Korean with a scout of its own."""

from camocr._ext.base.common cimport Arena, release
from camocr._ext.base.mlp cimport Mlp, check_sizes
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.lines.features cimport WINDOW
from camocr._ext.lines.scouting cimport Survey
from camocr._ext.lines.strip cimport Track, dump_track, load_track, turn_over
from camocr._ext.read.recognition cimport Networks
from camocr._ext.read.tracking cimport follow, look

from camocr._ext.cjk.shapes import Followed
from camocr._ext.lines import outputs

cdef int LOOKS = 2


cdef class CjkScout:
    """It follows a line as the Latin scout does, under these tunables."""

    cdef Networks networks

    def __init__(self, Mlp scout not None, Tuning tuning):
        check_sizes("scout", scout, WINDOW, outputs.SCOUT_OUTPUTS)
        self.networks = Networks.__new__(Networks)
        self.networks.scout, self.networks.tuning = scout, tuning

    def follow(self, Pyramid pyramid not None, source, float least_odds, bint whole=True):
        """The line near a Track, the right way up, or None if its odds of text are lower than these.

        Unless it is wanted `whole`, it is not followed much beyond the track.
        """
        cdef Arena arena = Arena(NULL)
        cdef Track track
        cdef Survey survey
        cdef bint found = False
        if self.networks is None:
            raise ValueError("the scout has no network")
        try:
            load_track(&arena, source, &track)
            with nogil:
                if whole:
                    found = follow(&arena, self.networks, &pyramid.levels, NULL, least_odds,
                                   self.networks.tuning.final_error, &track, &survey)
                for _ in range(0 if whole else LOOKS):
                    look(&arena, self.networks, &pyramid.levels, self.networks.tuning.glance, &track, &survey)
                    if not (found := survey.text >= least_odds):
                        break
                if found and survey.flipped > 0:
                    turn_over(&track)
            return Followed(dump_track(&track), abs(survey.flipped) / 2, abs(survey.inverted)) if found else None
        finally:
            release(&arena, NULL)
