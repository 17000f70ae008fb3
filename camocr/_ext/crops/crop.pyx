"""A crop, what is known of it before it is read, and the networks that read it."""

from camocr._ext.base.mlp cimport check_sizes
from camocr._ext.crops.describing cimport JUDGE_FEATURES, PLANNER_FEATURES
from camocr._ext.ink.edges cimport axis_of_edges, crop_scatter, telling_mix
from camocr._ext.read.language cimport Traits
from camocr._ext.read.scripts cimport has_strange_words

from camocr._ext.crops import attempts
from camocr._ext.ink import blobs

cdef float TELLING = 0.5  # probability, below which no letter has a say in its crop's languages


cdef class CropModels:
    """`networks_for` takes Readings with letters or words that English lacks, and gives the Networks under their prior.

    Readings stay unsettled without a `settler`. Training leaves out the networks that are still to be fitted.
    """

    def __init__(self, Networks networks not None, Settler settler, Mlp text_filter not None, networks_for,
                 Mlp judge=None, Mlp planner=None):
        check_sizes("judge", judge, JUDGE_FEATURES, attempts.JUDGE_OUTPUTS)
        check_sizes("planner", planner, PLANNER_FEATURES, attempts.PLANNER_OUTPUTS)
        check_sizes("text filter", text_filter, blobs.BLOB_FEATURES, 1)
        self.networks, self.settler, self.text_filter = networks, settler, text_filter
        self.networks_for, self.judge, self.planner = networks_for, judge, planner


cdef bint has_foreign_letters(Networks networks, Reading reading) noexcept:
    cdef const Traits* traits
    cdef int k
    for k in range(reading.line.count):
        traits = &networks.language.traits[reading.line.letters[k].label]
        if traits.script and traits.folded > c"z" and reading.line.letters[k].sight > TELLING:
            return True
    return False


cdef class Crop:
    """Of contiguous grey or RGB pixels."""

    def __init__(self, CropModels models not None, pixels):
        self.models, self.networks, self.pixels, self.pyramid = models, models.networks, pixels, Pyramid(pixels)
        self.width, self.height = self.pyramid.levels.planes[0].width, self.pyramid.levels.planes[0].height
        self.axis, self.mixed = axis_of_edges(&self.pyramid.levels), [None, None]
        if pixels.ndim == 3:
            self.colours = crop_scatter(pixels)

    cdef Pyramid in_colour(self, bint hue):
        """In the mix with the strongest edges, or the one that is blind to light and shade. None if it is no news."""
        if self.mixed[hue] is None and (mix := telling_mix(&self.colours, hue)) is not None:
            self.mixed[hue] = Pyramid(self.pixels, mix)
        return self.mixed[hue]

    cdef int choose_prior(self, Reading reading) except -1:
        foreign = (has_foreign_letters(self.networks, reading)
                   or has_strange_words(self.models.networks, &reading.line, TELLING))
        self.networks = self.models.networks_for([reading]) if foreign else self.models.networks
        return 0
