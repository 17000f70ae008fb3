"""Legible text that does not come out of one threshold as a chain of separate letters."""

import numpy as np
import pytest
from drawn import LIT, SEGMENTS, face, meter, needs_faces, noisy, sign, sized, turned, write
from PIL import Image, ImageDraw, ImageFilter

import camocr
from camocr._ext.read.sweep import Sweep
from camocr.methods.fused.finding import find_ink
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import Tuning

pytestmark = needs_faces

DOTS = {
    "L": "10 10 10 10 10 10 1f", "O": "0e 11 11 11 11 11 0e", "T": "1f 04 04 04 04 04 04", " ": "00",
    "4": "02 06 0a 12 1f 02 02", "7": "1f 01 02 04 08 08 08", "2": "0e 11 01 02 04 08 1f", "5": "1f 10 1e 01 01 11 0e",
}  # fmt: skip


def soft(image, angle=0):
    return noisy(turned(image, angle).filter(ImageFilter.GaussianBlur(0.7)), 3)


@pytest.mark.parametrize("size", [18, 26, 48])
@pytest.mark.parametrize("angle", [0, 5])
def test_a_plate_whose_letters_nearly_touch_its_dark_edge(size, angle):
    image, font = Image.new("L", (640, 400), 35), face("arial")
    x0, y0, x1, y1 = sized(font, size).getbbox("KD47 XRA")
    pad = max(size // 12, 2)
    ImageDraw.Draw(image).rectangle((200 + x0 - 2 * pad, 180 + y0 - pad, 200 + x1 + 2 * pad, 180 + y1 + pad - 1), 225)
    assert camocr.read(soft(write(image, (200, 180), "KD47 XRA", size, 25, font), angle)).text == "KD47 XRA"


@pytest.mark.parametrize("char", "17AR4e")
@pytest.mark.parametrize("size", [20, 60])
def test_one_character_on_a_blank_sheet(char, size):
    assert (
        camocr.read(noisy(write(Image.new("L", (400, 300), 240), (170, 120), char, size, font=face("serif")), 2)).text
        == char
    )


@pytest.mark.parametrize("ruled", [False, True])
def test_one_digit_cells_of_a_table(ruled):
    rows = [["Part", "Qty", "Box"], ["Bolt", "1", "7"], ["Washer", "4", "1"], ["Spring", "1", "0"], ["Lever", "8", "3"]]
    pen = ImageDraw.Draw(image := Image.new("L", (420, 220), 245))
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            write(image, (26 + 120 * c, 24 + 34 * r), cell, 22, font=face("arial"))
            pen.rectangle(
                (20 + 120 * c, 20 + 34 * r, 140 + 120 * c, 54 + 34 * r), outline=40 if ruled else None, width=ruled
            )
    assert camocr.read(image).text.split("\n") == [" ".join(row) for row in rows]


@pytest.mark.parametrize("pitch", [44, 34])
def test_digits_in_comb_boxes(pitch):
    pen = ImageDraw.Draw(image := Image.new("L", (420, 130), 240))
    for k, digit in enumerate("5190274"):
        pen.rectangle((40 + pitch * k, 40, 40 + pitch * (k + 1), 90), outline=50, width=2)
        write(image, (31 + pitch * (k + 0.5), 47), digit, 32, font=face("arial"))
    assert camocr.read(soft(image, 2)).text.replace(" ", "") == "5190274"


@pytest.mark.parametrize(("lit", "unlit", "ground"), [(240, 35, 15), (30, 160, 175)])
def test_a_seven_segment_display_keeps_its_point_and_its_minus(lit, unlit, ground):
    pen = ImageDraw.Draw(image := Image.new("L", (420, 200), ground))
    for k, char in enumerate("-2485"):
        for name, (x0, y0, x1, y1) in SEGMENTS.items():
            ends = np.array([[70 + 56 * k + 32 * x - 4 * y, 65 + 32 * y] for x, y in ((x0, y0), (x1, y1))], float)
            pen.line((ends + 0.12 * (ends[::-1] - ends)).ravel().tolist(), lit if name in LIT[char] else unlit, 7)
    pen.ellipse((270, 126, 278, 134), lit)
    assert camocr.read(soft(image)).text == "-248.5"


@pytest.mark.parametrize("step", [4, 9])
def test_a_dot_matrix_code(step):
    pen = ImageDraw.Draw(image := Image.new("L", (3 * step * 64, 3 * step * 20), 230))
    for k, char in enumerate("LOT 4725"):
        for y, bits in enumerate(DOTS[char].split()):
            for x in (x for x in range(5) if int(bits, 16) >> 4 - x & 1):
                pen.circle((3 * step * (6 + 6.5 * k + x), 3 * step * (6 + y)), 1.1 * step, 30)
    assert camocr.read(soft(image.reduce(3), -3)).text == "LOT 4725"


def test_outlined_subtitles_over_a_changing_picture():
    picture = Image.fromarray(np.random.default_rng(3).integers(0, 256, (5, 16), np.uint8)).resize((800, 240), 3)
    write(
        picture, (130, 100), "Nobody came back from the harbour", 30, 255, face("arial"), stroke_width=2, stroke_fill=0
    )
    assert camocr.read(picture).text == "Nobody came back from the harbour"


def test_a_crop_with_a_frame_and_small_print_above_its_line():
    pen = ImageDraw.Draw(image := Image.new("L", (300, 100), 225))
    pen.rectangle((1, 1, 298, 98), outline=30, width=4)
    write(write(image, (95, 8), "NORTH COAST", 15, font=face("arial")), (22, 30), "7BK 4029", 56, font=face("arial"))
    assert camocr.read_line(soft(image)).text == "7BK 4029"


def gravel(shape):
    grain = Image.fromarray(np.random.default_rng(0).integers(0, 256, (shape[0] // 2, shape[1] // 2), np.uint8))
    return grain.resize(shape[::-1], Image.Resampling.BICUBIC)


UNFILTERED = Tuning(sieve_odds=-99, odds_by_text=-99, chain_odds=-99)


def test_most_chains_of_a_texture_never_become_seeds():
    pixels = np.asarray(gravel((600, 800)))
    filtered, every = (find_ink(pixels, toolkit)[0].seeds for toolkit in (Toolkit(), Toolkit(tuning=UNFILTERED)))
    assert len(filtered.chains) < len(every.chains) / 3


def test_most_seeds_of_a_texture_are_never_tried():
    (ink,) = find_ink(np.asarray(gravel((600, 800))), toolkit := Toolkit(tuning=UNFILTERED))
    sweep, (_, chains, knots), tried = Sweep(toolkit.networks, toolkit.seed_filter, 800, 600), ink.seeds, 0
    _, place = sweep.read(ink.pyramid, chains, knots, 0, {})
    while place < len(chains):
        attempts, tried = {place: sweep.attempt(ink.pyramid, chains, knots, place)}, tried + 1
        _, place = sweep.read(ink.pyramid, chains, knots, place, attempts)
    assert 0 < tried < len(chains) / 5


@pytest.mark.parametrize("size", [14, 24, 60])
@pytest.mark.parametrize("text", ["Gate 12", "Exit"])
def test_a_small_sign_on_gravel_is_read(text, size):
    (image := gravel((600, 800))).paste(sign([text], size), (300, 250))
    assert text in camocr.read(image).text.split("\n")


def test_the_diamonds_of_a_halftone_s_middle_tones_are_no_candidates():
    (ink,) = find_ink((np.sin(np.indices((320, 320)) / 1.5).sum(0) > 0.2) * np.uint8(235), Toolkit())
    assert np.count_nonzero(ink.seeds.blobs["layer"] < 2) < 30


def test_a_halftone_s_dots_are_no_candidates_but_text_beside_them_is():
    image = sign(["Harbour Bakery", "", "", "", "", ""], 40)
    image.paste(Image.fromarray((np.sin(np.indices((256, 320)) / 1.5).sum(0) < 0.8) * np.uint8(235)), (0, 128))
    (ink,) = find_ink(np.asarray(image), Toolkit())
    assert (ink.seeds.blobs["centre"][:, 1] > 128).sum() < 100 and camocr.read(image).text == "Harbour Bakery"


@pytest.mark.parametrize("place", [0, 1, 2, None])
def test_a_display_s_point_that_touches_its_digits_in_a_small_crop(place):
    pen = ImageDraw.Draw(image := Image.new("L", (230, 100), 170))
    for k, char in enumerate("5820"):
        for name in LIT[char]:
            x0, y0, x1, y1 = SEGMENTS[name]
            pen.line([value for x, y in ((x0, y0), (x1, y1)) for value in (25 + 48 * k + 32 * x, 18 + 32 * y)], 60, 5)
    if place is not None:
        pen.ellipse((61 + 48 * place, 79, 68 + 48 * place, 86), 60)
    wanted = "5820" if place is None else f"{'5820'[: place + 1]}.{'5820'[place + 1 :]}"
    assert camocr.read_line(soft(image.reduce(3))).text == wanted


@pytest.mark.parametrize("fraction", [1, 0.7, 0.55])
@pytest.mark.parametrize("digits", ["0024858", "45202"])
def test_a_meter_s_long_reading_and_its_small_fraction(digits, fraction):
    assert camocr.read_line(meter(digits, fraction)).text == f"{digits[:-1]}.{digits[-1]}"


def test_a_display_s_networks_load_when_one_is_first_seen(monkeypatch):
    reader, asked = camocr.Reader(), []
    network = reader._toolkit.library.network
    monkeypatch.setattr(reader._toolkit.library, "network", lambda *given: asked.append(given[0]) or network(*given))
    reader.read_line(sign(["4520.2"], font=face("arial")))
    assert "display_classifier" not in asked
    reader.read_line(meter("45202"))
    assert "display_classifier" in asked


@pytest.mark.parametrize("shift", range(6))
def test_a_small_point_between_digits_stays_wherever_the_picture_is_cut(shift):
    pen = ImageDraw.Draw(image := Image.new("L", (420, 200), 230))
    for k, char in enumerate("5820"):
        for name in LIT[char]:
            x0, y0, x1, y1 = SEGMENTS[name]
            pen.line([value for x, y in ((x0, y0), (x1, y1)) for value in (90 + 50 * k + 30 * x, 65 + 32 * y)], 40, 5)
    pen.rectangle((178, 127, 182, 131), 40)
    assert camocr.read(soft(image)[shift:, 3 * shift :]).text == "58.20"
