import functools
from camocr.methods import fused
from camocr.toolkit import *
from camocr.result import *
from camocr.layout.order import arrange
@functools.cache
def tk(): return Toolkit(Library())
def read(im): return Page(arrange(fused.read_page(im,tk())),im.shape[1::-1])
def read_line(im): return Page(arrange(fused.read_line(im,tk()),True),im.shape[1::-1])
