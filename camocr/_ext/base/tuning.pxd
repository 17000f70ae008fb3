# The struct Tuning. setup.py writes it from camocr.methods.tuning.Tuning, which says what each field means.
include "tuning_struct.pxi"
