from __future__ import annotations
import numpy as np
from camocr._ext.pyramid import Pyramid
from camocr._ext.word_ink import text_cluster
from camocr._ext.word_pieces import SeparatedWord
from camocr.records import Records
def line(pixels, toolkit, recognise):
    ink, light = text_cluster(Pyramid(pixels).grey)
    return Records(*SeparatedWord(ink.view(np.uint8)).pieces())
