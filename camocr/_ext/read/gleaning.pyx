"""Reads the lone characters that no line has passed over, each in the frame of a well-read word nearby."""

from libc.math cimport INFINITY, fabsf, sqrtf
from libc.stdint cimport int32_t

from camocr._ext.base.common cimport length
from camocr._ext.lines.cover cimport cover_at, paint_band
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.language cimport DIGITS, SMALL
from camocr._ext.read.progress cimport Model
from camocr._ext.read.recognition cimport Transcript, transcribe, transcribe_between
from camocr._ext.read.sureness cimport has_sure_shape
from camocr._ext.read.transcripts cimport drop_lines, new_line


cdef enum:
    MOST_MODELS = 400  # that a blob is compared with

cdef float LARGER = 1.7, LARGEST = 9  # a lone large character over its neighbours
cdef float LONE_PITCH = 1.2  # capitals are wider than the usual character


cdef inline float extent_along(const Blob* blob, float x, float y) noexcept nogil:
    """In a direction, of the solid bar that has its moments. A letter's is a little more than its own."""
    return sqrtf(12 * max(blob.xx * x * x + 2 * blob.xy * x * y + blob.yy * y * y, <float> 0))


cdef const Model* nearest_model(Networks networks, const Progress* page, const Blob* blob) noexcept nogil:
    """The nearest well-read word whose capitals are about as high as the blob."""
    cdef const Model* best = NULL
    cdef float least = INFINITY, height, distance, own
    cdef Knot frame
    cdef bint nearest
    cdef Py_ssize_t k, place, stride = 1 + page.model_count // MOST_MODELS
    for place in range((page.model_count + stride - 1) // stride):
        k = place * stride
        frame = page.models[k].frame
        height, distance = length(frame.dx, frame.dy), length(frame.x - blob.x, frame.y - blob.y)
        nearest = distance < min(least, networks.tuning.lending_reach * height)
        if nearest and page.models[k].light == blob.layer & 1:
            own = sqrtf(11 * (blob.xx * frame.dx * frame.dx + 2 * blob.xy * frame.dx * frame.dy
                              + blob.yy * frame.dy * frame.dy)) / (height * height)
            if 0.68 < own < 1.5 and 11 * (blob.xx + blob.yy) < 6 * height * height:
                least, best = distance, &page.models[k]
    return best


cdef int glean_blob(Networks networks, const Levels* levels, Progress* page, const Blob* blob, const Model* model,
                    Transcripts* out) except -1 nogil:
    """Read a blob and what stands beside it in a neighbour's frame, which one or two characters cannot give."""
    cdef float x = (blob.box.x0 + blob.box.x1) / 2, y = (blob.box.y0 + blob.box.y1) / 2
    cdef Knot[2] ends
    cdef int k
    for k in range(2):
        ends[k] = Knot(x + (2 * k - 1) * model.along_x, y + (2 * k - 1) * model.along_y, model.frame.dx,
                       model.frame.dy)
    cdef Track track = Track(&ends[0], 2, model.pitch, model.light)
    cdef Transcript* line = new_line(out)
    transcribe(networks, levels, &track, line)
    paint_band(&page.seen, ends[0], ends[1], True)
    line.gleaned = True
    if not line.count or line.junk > 0.5 or line.score < networks.tuning.hopeless * line.count:
        drop_lines(out, out.count - 1)
    return 0


cdef const Model* model_beside(const Progress* page, const Blob* blob) noexcept nogil:
    """A well-read word close to a much larger blob, which may be an initial or a number of its own."""
    cdef float size = max(blob.box.x1 - blob.box.x0, blob.box.y1 - blob.box.y0), height
    cdef Knot frame
    cdef Py_ssize_t k
    for k in range(page.model_count):
        frame = page.models[k].frame
        if (max(fabsf(frame.x - blob.x), fabsf(frame.y - blob.y)) < 3 * size
                and page.models[k].light == blob.layer & 1):
            height = length(frame.dx, frame.dy)
            if (LARGER * height < extent_along(blob, frame.dx / height, frame.dy / height) < LARGEST * height
                    and fabsf((frame.x - blob.x) * frame.dx + (frame.y - blob.y) * frame.dy) < height * size / 2):
                return &page.models[k]
    return NULL


cdef int glean_large(Networks networks, const Levels* levels, Progress* page, const Blob* blob, const Model* model,
                     Transcripts* out) except -1 nogil:
    """Read a blob alone and at its own size. Only its direction is its neighbour's."""
    cdef float size = length(model.along_x, model.along_y) + <float> 1e-6
    cdef float x = model.along_x / size, y = model.along_y / size, cos = fabsf(x), sin = fabsf(y)
    cdef float across = blob.box.x1 - blob.box.x0, down = blob.box.y1 - blob.box.y0
    cdef float height = min(across * sin + down * cos, extent_along(blob, -y, x)), reach
    cdef Knot[2] ends, fences
    cdef int k
    for k in range(2):
        reach = (k - <float> 0.5) * (across * cos + down * sin)
        ends[k] = fences[k] = Knot((blob.box.x0 + blob.box.x1) / 2 + reach * x,
                                   (blob.box.y0 + blob.box.y1) / 2 + reach * y, -height * y, height * x)
        fences[k].x = ends[k].x + (2 * k - 1) * height * x / 16
        fences[k].y = ends[k].y + (2 * k - 1) * height * y / 16
    cdef Track track = Track(&ends[0], 2, networks.tuning.usual_pitch * LONE_PITCH, model.light)
    cdef Transcript* line = new_line(out)
    transcribe_between(networks, levels, &track, fences, False, line)
    line.gleaned = True
    if (line.count == 1 and has_sure_shape(networks, &line.sites[line.letters.site])
            and SMALL <= networks.language.traits[line.letters.label].kind <= DIGITS):
        paint_band(&page.claimed, ends[0], ends[1], <int32_t> height)
    else:
        drop_lines(out, out.count - 1)
    return 0


cdef inline bint is_passed(const Progress* page, const Blob* blob) noexcept nogil:
    return (cover_at(&page.seen, blob.x, blob.y) or cover_at(&page.claimed, blob.x, blob.y)
            or cover_at(&page.crossed, blob.x, blob.y))


cdef inline bint is_large(const Progress* page, const Blob* blob) noexcept nogil:
    """Beside the print of its page, and unclaimed by text of its own size."""
    cdef float size = max(blob.box.x1 - blob.box.x0, blob.box.y1 - blob.box.y0)
    return (page.print_height and size > LARGER * page.print_height
            and LARGER * cover_at(&page.claimed, blob.x, blob.y) < size)


cdef int glean_blobs(Networks networks, const Levels* levels, Progress* page, const Blob* blobs, Py_ssize_t count,
                     Transcripts* out) except -1 nogil:
    cdef const Blob* blob
    cdef const Model* model
    cdef Py_ssize_t k, left = page.model_count  # a blob for each well-read word bounds the cost among clutter
    for k in range(count):
        blob = &blobs[k]
        if left <= 0 or 2 * blob.score < 1:
            continue
        model = model_beside(page, blob) if is_large(page, blob) else NULL
        if model != NULL:
            glean_large(networks, levels, page, blob, model, out)
        elif not is_passed(page, blob):
            model = nearest_model(networks, page, blob)
            if model != NULL:
                glean_blob(networks, levels, page, blob, model, out)
        left -= model != NULL
    return 0
