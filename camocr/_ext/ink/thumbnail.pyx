"""A baseline JPEG at an eighth of its size, from its codes alone, as ITU-T T.81 describes them.

A decoder unpacks every coefficient even for that. Brightness needs only each block's first, so here the codes of the
others are stepped over, several at a time.
"""

import numpy as np

from libc.math cimport M_PI, cos, sqrt
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memchr, memcpy, memset

from camocr._ext.base.common cimport Arena, release, take, take_zeros


cdef enum:
    LONGEST_CODE = 16
    GLANCE = 11  # bits that are looked up at once
    COEFFICIENTS = 64
    END_OF_BLOCK = 0x80  # in place of a count of coefficients
    UNIT_BYTES = 2048  # more than the codes of a unit can take
    MARKER = 0xFF
    FIRST_RESTART = 0xD0
    ONE_BITS = 12
    ONE = 4096  # in the weights of coefficients


cdef struct Step:
    uint8_t bits  # 0 if the first code is longer than a glance
    uint8_t advance  # by so many coefficients, with END_OF_BLOCK added if that follows them


cdef struct Code:
    uint8_t length
    uint8_t symbol


# A glance at the start of a block: its first coefficient against the last block's, and the step that follows.
cdef struct Opening:
    int16_t change
    Step step


cdef struct Table:
    Code codes[1 << GLANCE]
    Step steps[1 << GLANCE]
    int32_t stops[LONGEST_CODE + 1]  # for each length, the code after its last
    int32_t offsets[LONGEST_CODE + 1]  # from a code to its place among the symbols
    uint8_t symbols[256]


# What a coefficient adds to the means of its block's quarters. The pattern is 0 if it adds to all alike; with 1 its
# sign changes from left to right, with 2 from top to bottom, and with 3 both ways.
cdef struct Term:
    int32_t weight
    int32_t pattern


cdef struct Channel:
    Table first  # the codes of a block's first coefficient,
    Table others  # and of the rest
    Opening openings[1 << GLANCE]
    Term terms[COEFFICIENTS]
    int64_t mean  # of the last block, which the next is coded against


cdef struct Stream:
    const uint8_t* next
    uint64_t bits  # the highest come first
    int count


cdef inline int advance_of(int symbol) noexcept nogil:
    return (symbol >> 4) + 1 if symbol & 15 or symbol == 0xF0 else END_OF_BLOCK


cdef bint fill_table(bytes definition, Table* table) except -1:
    """From the counts of each length and the symbols. Returns whether those make a code."""
    cdef int length, code = 0, place = 0, k
    if len(definition) < LONGEST_CODE or not sum(definition[:LONGEST_CODE]) == len(definition) - LONGEST_CODE <= 256:
        return False
    memcpy(table.symbols, <const char*> definition + LONGEST_CODE, len(definition) - LONGEST_CODE)
    for length in range(1, LONGEST_CODE + 1):
        table.offsets[length], table.stops[length] = place - code, code + definition[length - 1]
        if table.stops[length] > 1 << length:
            return False
        if length <= GLANCE:
            for k in range(code << GLANCE - length, table.stops[length] << GLANCE - length):
                table.codes[k] = Code(length, table.symbols[(k >> GLANCE - length) + table.offsets[length]])
        place, code = place + table.stops[length] - code, 2 * table.stops[length]
    return True


cdef Step step_from(const Table* table, int glance, int used) noexcept:
    """Over as many codes as lie in a glance after the bits that are `used`."""
    cdef int advance = 0
    cdef Code code
    while used < GLANCE and advance < COEFFICIENTS - 16:
        code = table.codes[glance << used & (1 << GLANCE) - 1]
        if not 0 < code.length <= GLANCE - used:
            break
        used, advance = used + code.length + (code.symbol & 15), advance + advance_of(code.symbol)
    return Step(used, advance)


cdef void fill_steps(Channel* channel, bint skipping) noexcept:
    """Unless it is `skipping`, an opening steps over nothing but the end of its block."""
    cdef int glance, used
    cdef Code code
    cdef Stream stream
    cdef Step step
    for glance in range(1 << GLANCE):
        channel.others.steps[glance], code = step_from(&channel.others, glance, 0), channel.first.codes[glance]
        used = code.length + (code.symbol & 15)
        if code.length and used <= GLANCE:
            stream = Stream(NULL, <uint64_t> glance << 64 - GLANCE << code.length, GLANCE)
            step = step_from(&channel.others, glance, used)
            if not (step.advance == END_OF_BLOCK or skipping and step.advance & ~END_OF_BLOCK < COEFFICIENTS - 1):
                step = Step(used, 0)
            channel.openings[glance] = Opening(take_value(&stream, code.symbol & 15), step)


cdef void fill_terms(bytes quantisers, Term* terms) noexcept:
    """In the zigzag order of the file. A cosine's mean over half a block is 0 unless its frequency is 0 or odd."""
    cdef double[8] means
    cdef int k = 0, diagonal, u, v, x
    for u in range(8):
        means[u] = 0
        for x in range(4):
            means[u] += cos((2 * x + 1) * u * M_PI / 16) / 4 / (2 if u else sqrt(8))
    for diagonal in range(15):
        for x in range(max(diagonal - 7, 0), min(diagonal, 7) + 1):
            u, v = (diagonal - x, x) if diagonal % 2 else (x, diagonal - x)
            terms[k] = Term(round(ONE * means[u] * means[v] * quantisers[k]), (u > 0) + 2 * (v > 0))
            k += 1


cdef Py_ssize_t unstuff(const uint8_t* data, Py_ssize_t size, uint8_t* out) noexcept nogil:
    """Copy a scan's codes without their restart markers, and return how many bytes they are."""
    cdef const uint8_t* end = data + size
    cdef const uint8_t* marker
    cdef Py_ssize_t count = 0
    while True:
        marker = <const uint8_t*> memchr(data, MARKER, end - data)
        marker = marker if marker != NULL else end
        memcpy(out + count, data, marker - data)
        count += marker - data
        if end - marker < 2 or marker[1] and marker[1] & ~7 != FIRST_RESTART:
            return count
        out[count], count, data = MARKER, count + (marker[1] == 0), marker + 2


cdef inline void refill(Stream* stream) noexcept nogil:
    """To at least 56 bits."""
    cdef const uint8_t* p = stream.next
    cdef uint64_t eight = (<uint64_t> p[0] << 56 | <uint64_t> p[1] << 48 | <uint64_t> p[2] << 40 | <uint64_t> p[3] << 32
                           | <uint64_t> p[4] << 24 | <uint64_t> p[5] << 16 | <uint64_t> p[6] << 8 | <uint64_t> p[7])
    stream[0] = Stream(p + (63 - stream.count >> 3), stream.bits | eight >> stream.count, stream.count | 56)


cdef inline void drop(Stream* stream, int bits) noexcept nogil:
    stream.bits, stream.count = stream.bits << bits, stream.count - bits


cdef inline int take_symbol(Stream* stream, const Table* table) noexcept nogil:
    """Bits that are no code count as one of the longest, whose symbol is 0."""
    cdef Code code = table.codes[stream.bits >> 64 - GLANCE]
    cdef int length
    if not code.length:
        code = Code(LONGEST_CODE, 0)
        for length in range(GLANCE + 1, LONGEST_CODE + 1):
            if <int32_t> (stream.bits >> 64 - length) < table.stops[length]:
                code = Code(length, table.symbols[<int32_t> (stream.bits >> 64 - length) + table.offsets[length] & 255])
                break
    drop(stream, code.length)
    return code.symbol


cdef inline int32_t take_value(Stream* stream, int size) noexcept nogil:
    """One whose first bit is clear is negative."""
    cdef int32_t value = (stream.bits >> 1 >> 63 - size) - ((1 << size) - 1 & <int32_t> (stream.bits >> 63) - 1)
    drop(stream, size)
    return value


cdef inline int open_block(Stream* stream, Channel* channel) noexcept nogil:
    """Update the channel's mean, and return the place of the next coefficient."""
    refill(stream)
    cdef Opening opening = channel.openings[stream.bits >> 64 - GLANCE]
    if opening.step.bits:
        drop(stream, opening.step.bits)
    else:
        opening.change = take_value(stream, take_symbol(stream, &channel.first) & 15)
    channel.mean += opening.change
    return 1 + opening.step.advance


cdef inline void skip_others(Stream* stream, const Table* table, int place) noexcept nogil:
    cdef int symbol
    cdef Step step
    while place < COEFFICIENTS:
        step = table.steps[stream.bits >> 64 - GLANCE]
        refill(stream)
        if step.bits and place + (step.advance & ~END_OF_BLOCK) < COEFFICIENTS:
            drop(stream, step.bits)
            place += step.advance
        else:  # a full block has no code for its end, so the codes of the next must not be taken with its last
            symbol = take_symbol(stream, table)
            drop(stream, symbol & 15)
            place += advance_of(symbol)


cdef inline void take_colour(Stream* stream, Channel* channel, int64_t* patterns) noexcept nogil:
    cdef int place = open_block(stream, channel), symbol
    patterns[0], patterns[1], patterns[2], patterns[3] = channel.mean * channel.terms[0].weight, 0, 0, 0
    while place < COEFFICIENTS:
        refill(stream)
        symbol = take_symbol(stream, &channel.others)
        place += advance_of(symbol)
        if place <= COEFFICIENTS:
            term = &channel.terms[place - 1]
            patterns[term.pattern] += <int64_t> take_value(stream, symbol & 15) * term.weight


cdef inline uint8_t byte_of(int64_t value) noexcept nogil:
    return min(max(value + 128 * ONE + ONE // 2 >> ONE_BITS, 0), 255)


cdef inline int64_t quarter_of(const int64_t* patterns, int side, int top) noexcept nogil:
    return patterns[0] + side * patterns[1] + top * (patterns[2] + side * patterns[3]) >> 8


cdef inline void put_pixel(int64_t grey, int64_t blue, int64_t red, uint8_t* rgb) noexcept nogil:
    """JFIF's weights, in 256ths."""
    rgb[0], rgb[2] = byte_of(grey + 359 * red), byte_of(grey + 454 * blue)
    rgb[1] = byte_of(grey - 88 * blue - 183 * red)


cdef inline void take_unit(Stream* stream, Channel* channels, int across, int down, uint8_t* out,
                           Py_ssize_t stride) noexcept nogil:
    """A pixel for each of its blocks of brightness."""
    cdef int64_t[4] greys, blues, reds
    cdef int k, x, y, side, top
    for k in range(across * down):
        skip_others(stream, &channels.others, open_block(stream, channels))
        greys[k] = channels.mean * channels.terms[0].weight
    take_colour(stream, &channels[1], blues)
    take_colour(stream, &channels[2], reds)
    cdef bint one_colour = not (blues[1] | blues[2] | blues[3] | reds[1] | reds[2] | reds[3])  # as most units have
    for y in range(down):
        for x in range(across):
            side, top = across - 1 - 2 * x, down - 1 - 2 * y
            if one_colour:
                put_pixel(greys[y * across + x], blues[0] >> 8, reds[0] >> 8, out + y * stride + 3 * x)
            else:
                put_pixel(greys[y * across + x], quarter_of(blues, side, top), quarter_of(reds, side, top),
                          out + y * stride + 3 * x)


cdef bint take_units(const uint8_t* codes, Py_ssize_t size, Channel* channels, int across, int down, int restart,
                     uint8_t[:, :, ::1] out) noexcept nogil:
    """Returns whether there were codes for all."""
    cdef Stream stream = Stream(codes, 0, 0)
    cdef Py_ssize_t row, column
    cdef int left = restart
    for row in range(out.shape[0] // down):
        for column in range(out.shape[1] // across):
            if restart and not left:
                stream, left = Stream(stream.next - (stream.count >> 3), 0, 0), restart
                channels[0].mean = channels[1].mean = channels[2].mean = 0
            if across == down == 2:  # as most cameras write, and constants unroll its loops
                take_unit(&stream, channels, 2, 2, &out[2 * row, 2 * column, 0], 3 * out.shape[1])
            else:
                take_unit(&stream, channels, across, down, &out[row * down, column * across, 0], 3 * out.shape[1])
            left -= 1
            if stream.next - (stream.count >> 3) > codes + size:
                return False
    return True


def thumbnail(const uint8_t[::1] data, uint16_t width, uint16_t height, int across, int down, uint16_t restart,
              list codings):
    """RGB pixels from the data of one scan of Y, Cb and Cr, or None if that or its tables are damaged.

    A unit has `across` by `down` blocks of Y, and one of each other channel. `restart` is the units between markers,
    or 0. A channel's coding is its 64 quantisers and its two Huffman tables, as the file has them.
    """
    if not (1 <= across <= 2 and 1 <= down <= 2 and [len(own[0]) for own in codings] == [COEFFICIENTS] * 3):
        raise ValueError("expected three channels with their quantisers, and one to four blocks of Y in a unit")
    if not data.shape[0]:
        return None
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t rows = (height + 7) // 8, columns = (width + 7) // 8, size
    pixels = np.empty(((rows + down - 1) // down * down, (columns + across - 1) // across * across, 3), np.uint8)
    cdef uint8_t[:, :, ::1] out = pixels
    cdef bint whole
    cdef int k
    try:
        channels = <Channel*> take_zeros(&arena, 3 * sizeof(Channel))
        for k, (quantisers, first, others) in enumerate(codings):
            if not (fill_table(first, &channels[k].first) and fill_table(others, &channels[k].others)):
                return None
            fill_steps(&channels[k], k == 0)
            fill_terms(quantisers, channels[k].terms)
        with nogil:
            codes = <uint8_t*> take(&arena, data.shape[0] + UNIT_BYTES)
            size = unstuff(&data[0], data.shape[0], codes)
            memset(codes + size, 0, UNIT_BYTES)
            whole = take_units(codes, size, channels, across, down, restart, out)
        return np.ascontiguousarray(pixels[:rows, :columns]) if whole else None
    finally:
        release(&arena, NULL)
