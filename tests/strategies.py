"""Small random images, among them empty, one-pixel and strided ones."""

import numpy as np
from hypothesis import strategies as st

seeds = st.integers(0, 2**32 - 1).map(np.random.default_rng)


@st.composite
def greys(draw, least=0, most=40, strided=False):
    shape = draw(st.integers(least, most)), draw(st.integers(least, 2 * most))
    array = draw(seeds).integers(0, 256, (2 * shape[0], 2 * shape[1]), np.uint8)[::-2, ::2]
    return array if strided and draw(st.booleans()) else np.ascontiguousarray(array)


@st.composite
def inks(draw, least=0, most=40, strided=False):
    ink = draw(greys(least, most)) < draw(st.sampled_from([0, 30, 100, 150, 230, 256]))
    return np.asfortranarray(ink[::-1])[::-1] if strided and draw(st.booleans()) else ink
