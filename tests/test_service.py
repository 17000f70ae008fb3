"""Staying up inside a service."""

import gc
import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from drawn import CARD, LINES, TEXT, check_result, noisy, sign, turned, word
from hypothesis import given
from hypothesis import strategies as st
from strategies import greys, seeds

import camocr
from camocr.methods import METHODS

linux_release = pytest.mark.skipif(
    sys.platform != "linux" or os.environ.get("CAMOCR_BUILD") == "sanitize", reason="needs Linux and its own allocator"
)
HOSTILE = {
    "noise": lambda: np.random.default_rng(0).integers(0, 256, (300, 400, 3), np.uint8),
    "checkerboard": lambda: np.indices((300, 400)).sum(0) % 2 == 0,
    "coarse checkerboard": lambda: (np.indices((300, 400)) // 9).sum(0) % 2 == 0,
    "halftone": lambda: np.sin(np.indices((300, 400)) / 1.5).sum(0) > np.linspace(-1, 1, 400),
    "rings": lambda: np.hypot(*np.mgrid[-150:150, -200:200]) % 8 < 4,
    "one component": lambda: np.pad(np.zeros((280, 380)), 10, constant_values=1),
    "row": lambda: np.random.default_rng(0).random((1, 50_000)),
    "column": lambda: np.random.default_rng(0).random((50_000, 1)),
    "pixel": lambda: np.zeros((1, 1)),
}


def run_python(program):
    done = subprocess.run([sys.executable, "-B", "-c", program, CARD], capture_output=True, text=True, timeout=120)
    return done.stdout + done.stderr


def exercise(reader, image):
    for call in (reader.read, reader.read_line, reader.segment, reader.segment_line):
        check_result(call(image), image.shape)
    assert reader.binarize(image).shape == image.shape[:2]
    assert reader.prepare(image).ndim == reader.prepare_line(image).ndim == 2


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_images(method, name):
    exercise(camocr.Reader(method=method), HOSTILE[name]())


@given(st.sampled_from(METHODS), greys(1, 24, strided=True), st.integers(1, 6))
def test_any_small_image(method, grey, zoom):
    exercise(camocr.Reader(method=method), grey if zoom == 1 else grey.repeat(zoom, 0).repeat(zoom, 1))


@given(st.sampled_from(METHODS), seeds, st.integers(0, 359))
def test_any_part_of_any_text(method, rng, angle):
    image = noisy(turned(sign(size=int(rng.integers(8, 40))), angle), rng.uniform(0, 40))
    top, left = rng.integers(np.array(image.shape) * 2 // 3)
    image = image[top : top + rng.integers(1, 200), left : left + rng.integers(1, 300)]
    exercise(reader := camocr.Reader(method=method), image)
    page = reader.read(image)
    assert camocr.Page.from_json(page.to_json()) == page


@pytest.mark.parametrize("method", METHODS)
def test_eight_threads_agree_with_one(method):
    images = [noisy(turned(sign(), 20 * k), seed=k) for k in range(16)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(camocr.Reader(method=method).read, images)) == [
            camocr.read(i, method=method) for i in images
        ]


@pytest.mark.slow
@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods()[:2])
def test_other_processes(start, page):
    reader = camocr.Reader(lexicon=["Harbour"])
    reader.read(sign())
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        assert list(reader.read_many([sign()] * 3, executor=pool)) == [page] * 3


def test_readers_and_results_pickle(page):
    reader = pickle.loads(pickle.dumps(camocr.Reader(method="plsl", charset="0123456789")))
    assert reader.read_line(word("B4")).text == "84"
    assert pickle.loads(pickle.dumps(page)) == page
    assert [pickle.loads(pickle.dumps(part[0])).text for part in (page.lines, page.words, page.chars)] == [
        LINES[0],
        "Harbour",
        "H",
    ]
    with pytest.raises(AttributeError, match="immutable"):
        reader.method = "smc"


def test_read_many_streams_in_order_with_bounded_memory():
    drawn, frame = [], np.empty((96, 400), np.uint8)

    def frames():
        for k in range(30):
            drawn.append(k)
            frame[:] = sign([LINES[k % 3] + " " * 20]).crop((0, 0, 400, 96))
            yield frame

    for k, page in enumerate(camocr.Reader().read_many(frames(), ahead=4)):
        assert page.text == LINES[k % 3] and len(drawn) <= k + 4
    assert len(drawn) == 30


def test_read_many_raises_a_bad_image_in_its_turn():
    pages = camocr.Reader().read_many([sign(), b"broken", sign()])
    assert next(pages).text == TEXT
    with pytest.raises(camocr.CamocrError, match="not an image"):
        next(pages)


@linux_release
@pytest.mark.slow
def test_memory_is_flat_over_ten_thousand_calls():
    readers, image = [camocr.Reader(method=method) for method in METHODS], np.asarray(word("Ab", 22))

    def resident_after(calls):
        for k in range(calls):
            reader = readers[k % 4 if k % 40 < 4 else 0]
            assert (reader.read if k % 3 == 0 else reader.read_line)(image).text == "Ab"
        gc.collect()
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")

    before = resident_after(500)
    assert resident_after(10_000) - before < 1_000_000


@linux_release
def test_a_failed_allocation_is_a_memory_error():
    program = """
import resource, sys, numpy, camocr
image = numpy.random.default_rng(0).integers(0, 256, (3000, 3000), "u1")
ink, text = image > 127, camocr.read(sys.argv[1]).text
for spare in (4, 12, 40):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + spare * 2**20, -1))
    try:
        camocr.read(image), camocr.label(ink)
    except MemoryError:
        print("MemoryError")
resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
print(camocr.read(sys.argv[1]).text == text)
"""
    assert run_python(program).split() == ["MemoryError"] * 3 + ["True"]


def test_nothing_is_written_fetched_or_printed():
    program = """
import os, sys
def watch(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if writes or event.startswith(("socket.", "subprocess.", "os.mkdir")):
        print(event, arguments)
sys.addaudithook(watch)
import camocr
camocr.read(sys.argv[1])
print(*(name for name in ("scipy", "sklearn", "camocr.training") if name in sys.modules), end="")
for method in ("typographic", "plsl", "smc"):
    camocr.read(sys.argv[1], method=method)
print(*(name for name in ("sklearn", "camocr.training") if name in sys.modules), end="")
"""
    assert run_python(program) == ""
