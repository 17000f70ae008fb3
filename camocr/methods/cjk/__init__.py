"""Reads Chinese, Japanese and Korean for the default method. docs/cjk.md describes it, and tuning.py has its numbers.

    1 follow     a scout of its own lays a track along a row or a column            _ext/cjk/following
    2 cut        the cutter proposes cells, more than there are characters          _ext/cjk/cutting
    3 classify   each cell's direction features -> a few of 12,000 classes          _ext/cjk/cells, classifying
    4 decode     the best path under each writing's prior; the page chooses one     _ext/cjk/decoding
    5 write      masks, spaces and marks; Latin words go to the usual reader        writing.py

crops.py and pages.py say where it starts, and what it replaces of the Latin reading. fused/other_scripts.py says
whether it is worth starting at all, and is the only part that other text pays for.
"""
