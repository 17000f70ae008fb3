from camocr._ext.base.mlp cimport Mlp
from camocr._ext.ink.edges cimport Axis, Scatter
from camocr._ext.ink.pyramid cimport Pyramid
from camocr._ext.read.recognition cimport Networks, Reading
from camocr._ext.read.settling cimport Settler


cdef class CropModels:
    cdef Networks networks
    cdef Settler settler
    cdef Mlp text_filter
    cdef Mlp judge
    cdef Mlp planner
    cdef object networks_for


cdef class Crop:
    cdef CropModels models
    cdef public Networks networks  # under the prior that its best reading so far asks for
    cdef readonly Pyramid pyramid
    cdef object pixels
    cdef list mixed
    cdef float width
    cdef float height
    cdef Axis axis
    cdef Scatter colours

    cdef Pyramid in_colour(self, bint hue)
    cdef int choose_prior(self, Reading reading) except -1
