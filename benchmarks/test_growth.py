"""Threads, start-up, memory, and how cost grows with the job."""

import compileall
import gc
import io
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from drawn import CARD
from PIL import Image
from scenery import halftone, printed_page
from tabled import numbers_in_rows

import camocr
from camocr._ext.tables.finding import find_tables
from camocr.layout.upright import upright_words
from camocr.loading.orientation import ORIENTATION_TAG
from camocr.methods import METHODS

# Runs in a process of its own, since memory that was freed before would hide the peak.
MEASURE = """
import sys, time, numpy, camocr
def kilobytes(name):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(name))
image, reader = numpy.load(sys.argv[1]), camocr.Reader(method=sys.argv[2])
image = image.tobytes() if image.ndim == 1 else image
reader.read(sys.argv[3])
open("/proc/self/clear_refs", "w").write("5")
before, started = kilobytes("VmRSS"), time.perf_counter()
try:
    count = len(reader.read(image).chars)
except camocr.CamocrError:
    count = -1
print(1e3 * (time.perf_counter() - started), (kilobytes("VmHWM") - before) / 1e3, count)
"""
HOSTILE = {
    "noise": lambda side: np.random.default_rng(0).integers(0, 256, (side, side), np.uint8),
    "checkerboard": lambda side: (np.indices((side, side)) // 9).sum(0) % 2 == 0,
    "halftone": halftone,
    "one component": lambda side: np.pad(np.zeros((side - 20,) * 2, bool), 10, constant_values=True),
    "1×N": lambda side: np.random.default_rng(0).random((1, side * side // 4)),
    "N×1": lambda side: np.random.default_rng(0).random((side * side // 4, 1)),
}


@pytest.fixture
def measure(tmp_path):
    if sys.platform != "linux":
        pytest.skip("reads Linux's /proc")

    def run(image, method="fused"):
        np.save(path := tmp_path / "image.npy", image)
        return map(float, subprocess.check_output([sys.executable, "-c", MEASURE, path, method, CARD]).split())

    return run


def test_two_threads(report, photographs):
    reader, images = camocr.Reader(), photographs * (120 // len(photographs))

    def seconds(threads):
        with ThreadPoolExecutor(threads) as pool:
            started = time.perf_counter()
            list(pool.map(reader.read, images))
            return time.perf_counter() - started

    report(f"two threads: {np.median([seconds(1) / seconds(2) for _ in range(5)]):.2f}× the throughput of one")


def median_ratio(first, second, rounds=15):
    """Of the times of two jobs that take turns."""

    def seconds(work):
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return np.median([seconds(first) / seconds(second) for _ in range(rounds + 1)][1:])


def test_threads_on_one_page(report):
    page, one, two = printed_page(4000, (1400, 1300)), camocr.Reader(), camocr.Reader(threads=2)
    assert one.read(page).to_json() == two.read(page).to_json()
    gain = median_ratio(lambda: one.read(page), lambda: two.read(page))
    report(f"Reader(threads=2) on a full page: {gain:.2f}× as fast as one thread")


@pytest.mark.parametrize("orientation", [1, 6])
def test_from_a_large_jpeg(report, measure, cards, orientation):
    (exif := Image.Exif())[ORIENTATION_TAG] = orientation
    Image.fromarray(cards[0].pixels).resize((4000, 3000)).save(file := io.BytesIO(), "JPEG", quality=90, exif=exif)

    def decode_grey():
        (image := Image.open(io.BytesIO(content))).draft("L", None)
        image.load()

    content = file.getvalue()
    ratio, (_, megabytes, _) = (
        median_ratio(lambda: camocr.read(content), decode_grey),
        measure(np.frombuffer(content, "u1")),
    )
    report(
        f"12-megapixel JPEG of orientation {orientation}: {ratio:.1f}× Pillow's time for its grey plane, "
        f"and {megabytes / 36:.2f}× the memory of its RGB array"
    )


def test_halftone_beside_a_photograph(report, cards):
    photo = cards[0].pixels
    screen = halftone(int(np.sqrt(photo.size / 3))) * np.uint8(255)
    ratio = median_ratio(lambda: camocr.read(screen), lambda: camocr.read(photo))
    report(f"a halftone takes {ratio:.1f} times as long as a card of its size")


def test_start_up(report):
    def seconds(program):
        started = time.perf_counter()
        subprocess.run([sys.executable, "-c", program, CARD], check=True)
        return time.perf_counter() - started

    compileall.compile_dir(Path(camocr.__file__).parent, quiet=1)  # as pip does
    ours = "import sys, camocr; camocr.read(sys.argv[1]).text"
    peers = "import numpy, PIL.Image", "import sys, numpy, PIL.Image; PIL.Image.open(sys.argv[1]).load()"
    times = np.array([[seconds(program) for program in (ours, *peers)] for _ in range(21)])
    bare, decoding = np.median(times[:, :1] - times[:, 1:], axis=0)
    report(f"first result: {bare:.3f} s more than importing NumPy and Pillow, {decoding:.3f} s if they decode too")


@pytest.mark.parametrize("megapixels", [2, 6, 12, 20])
def test_growth_with_pixels(report, measure, cards, megapixels):
    width = int(np.sqrt(megapixels * 4e6 / 3))
    image = np.asarray(Image.fromarray(cards[0].pixels).resize((width, width * 3 // 4)))
    ms, megabytes, _ = measure(image)
    share = 1e6 * megabytes / image.nbytes
    report(f"card of {megapixels} megapixels: {ms:.0f} ms, {megabytes:.0f} MB, which is {share:.2f}× the array")


@pytest.mark.parametrize("characters", [200, 2000, 20_000])
def test_growth_with_characters(report, measure, characters):
    ms, megabytes, found = measure(printed_page(characters, (2700, 3100)))
    report(f"page of 8 megapixels and {found:.0f} characters: {ms:.0f} ms, {megabytes:.0f} MB")


@pytest.mark.parametrize("method", METHODS)
def test_hostile_images(report, method):
    reader, figures = camocr.Reader(method=method), []

    def cost(image):
        started = time.perf_counter()
        for call in (reader.read, reader.read_line):
            call(image)
        return f"{1e3 * (time.perf_counter() - started):.0f}"

    reader.read(CARD)
    for name, make in HOSTILE.items():
        try:
            figures.append(f"{name} {cost(make(1000))} → {cost(make(2000))}")
        except camocr.CamocrError:
            figures.append(f"{name} refused")
    report(f"{method}, ms to read and read_line as the pixels grow fourfold: {', '.join(figures)}")


@pytest.mark.parametrize("shapes", [((100, 10), (1000, 10)), ((32, 32), (100, 100))], ids=["long", "square"])
def test_a_table_takes_time_linear_in_its_cells(report, shapes):
    def finding(rows, columns):
        (words,), grey = (
            upright_words(numbers_in_rows(rows, columns)),
            np.full((24 * rows, 60 * columns), 240, np.uint8),
        )
        grey[12::24], grey[:, 45::60] = 0, 0
        assert len(find_tables(words, grey)[0][0].cells) == rows * columns
        return lambda: find_tables(words, grey)

    small, large = shapes
    gc.disable()  # as timeit does: a full collection takes as long as the whole process is large
    try:
        ratio = median_ratio(finding(*large), finding(*small)) * np.prod(small) / np.prod(large)
    finally:
        gc.enable()
    report(
        f"finding a ruled table of {large[0]}×{large[1]} cells: {ratio:.2f}× the time a cell of {small[0]}×{small[1]}"
    )
