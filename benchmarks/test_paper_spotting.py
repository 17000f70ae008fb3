"""The experiments of Iwamura et al., repeated on drawn images, and what each step of spotting earns."""

import string
from collections import Counter
from itertools import pairwise
from time import process_time
from typing import NamedTuple

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from scenery import halftone

import camocr
from camocr.errors import MissingDependencyError
from camocr.methods.spotting import hits as finding
from camocr.recognize import voting
from camocr.training.simulate.sources import package_files

CHARACTERS = string.digits + string.ascii_uppercase + string.ascii_lowercase
FACES = {
    "reference": ("fonts-urw-base35", "NimbusSans-Regular.otf"),
    "bold": ("fonts-liberation", "LiberationSans-Bold.ttf"),
    "oblique": ("fonts-liberation", "LiberationSans-Italic.ttf"),
    "rounded": ("fonts-motoya-l-maruberi", "MTLmr3m.ttf"),
    "clock": ("fonts-clear-sans", "ClearSans-Medium.ttf"),
}
OTHERS = ("reference", "bold", "oblique", "rounded")


def font(face, size):
    try:
        return ImageFont.truetype(
            next(path for path in package_files(FACES[face][0]) if path.name == FACES[face][1]), size
        )
    except MissingDependencyError as error:
        pytest.skip(str(error))


class Verdicts(NamedTuple):
    correct: int  # all of a character was found and nothing else
    match: int  # other things too
    miss: int


def verdicts(hits, truth):
    found = Counter()
    for char in {text for text, _ in truth}:
        centres = [hit.quad.mean(0) for hit in hits if hit.text == char]
        inside = [
            [x0 <= x <= x1 and y0 <= y <= y1 for x, y in centres] for text, (x0, y0, x1, y1) in truth if text == char
        ]
        found["Miss" if not all(map(any, inside)) else "Correct" if np.any(inside, axis=0).all() else "Match"] += 1
    return Verdicts(found["Correct"], found["Match"], found["Miss"])


def drawn(size, placed, face):
    image, truth = Image.new("L", size, 225), []
    pen = ImageDraw.Draw(image)
    for text, (x, y) in placed:
        pen.text((x, y), text, 30, face, "ls")
        ends = [x + face.getlength(text[:k]) for k in range(len(text) + 1)]
        truth += [
            (char, (left, y - face.size, right, y + face.size / 4))
            for char, (left, right) in zip(text, pairwise(ends), strict=True)
        ]
    return image, truth


def alphabet_in(face):
    placed = [(char, (20 + 70 * (k % 9), 75 + 90 * (k // 9))) for k, char in enumerate(CHARACTERS)]
    return *drawn((670, 660), placed, font(face, 60)), -font(face, 60).getbbox("H", anchor="ls")[1]


@pytest.mark.parametrize("face", OTHERS)
def test_spotting_in_other_faces(report, face):
    image, truth, height = alphabet_in(face)
    pure = verdicts(camocr.spot(image, CHARACTERS, height=height, pure=True), truth)
    confirmed = verdicts(camocr.spot(image, CHARACTERS), truth)
    report(f"Iwamura et al., {face} face: pure {pure}; defaults {confirmed}")
    assert confirmed.correct > pure.correct
    assert face != "reference" or not pure.miss


ABLATIONS = {
    "nothing": ({}, []),
    "the radius": ({"radius": 0}, []),
    "the classifier": ({"confirm": False}, []),
    "narrow, wide and slanted references": ({}, [(finding, "STYLES", finding.STYLES[:1])]),
    "the stride": ({}, [(voting, "STRIDE", 0)]),
}


@pytest.mark.parametrize("step", ABLATIONS)
def test_without_a_step(report, monkeypatch, step):
    options, patches = ABLATIONS[step]
    for patch in patches:
        monkeypatch.setattr(*patch)
    found = [
        verdicts(camocr.spot(image, CHARACTERS, height=height, **options), truth)
        for image, truth, height in map(alphabet_in, OTHERS)
    ]
    report(f"Iwamura et al., four faces at their size, without {step}: {Verdicts(*np.sum(found, 0).tolist())}")


@pytest.mark.parametrize("side", [240, 480, 960])
def test_spotting_on_a_clock(report, side):
    face, angles = font("clock", side / 9), np.arange(1, 13) * np.pi / 6
    rim = np.column_stack([np.sin(angles), -np.cos(angles)]) * side
    places = rim * 0.36 + side / 2
    placed = [(str(hour), (x - face.getlength(str(hour)) / 2, y + side / 26)) for hour, (x, y) in enumerate(places, 1)]
    image, truth = drawn((side, side), placed, face)
    pen = ImageDraw.Draw(image)
    pen.ellipse((0.02 * side, 0.02 * side, 0.98 * side, 0.98 * side), outline=40, width=side // 60)
    for inner, outer in [*zip(0.44 * rim, 0.48 * rim, strict=True), ((0, 0), 0.27 * rim[1]), ((0, 0), 0.2 * rim[9])]:
        pen.line((np.array([inner, outer]) + side / 2).ravel().tolist(), 40, side // 80)
    photo = np.asarray(image.filter(ImageFilter.GaussianBlur(0.7))) * np.linspace(0.6, 1, side)
    photo += np.random.default_rng(0).normal(0, 3, photo.shape)
    found = verdicts(camocr.spot(photo, string.digits), truth)
    report(f"Iwamura et al., the ten numerals of a {side}-pixel clock: {found}")
    assert not found.miss


def test_spotting_a_touching_character(report):
    face, placed = font("reference", 70), [("B", (20, 90))]
    for char in "ASED":  # each letter comes closer until it joins the others
        x = placed[-1][1][0] + 60
        while len(camocr.label(np.asarray(drawn((300, 130), [*placed, (char, (x, 90))], face)[0]) < 128)) > 1:
            x -= 1
        placed.append((char, (x, 90)))
    image, truth = drawn((300, 130), placed, face)
    found = verdicts(camocr.spot(image, "S"), [pair for pair in truth if pair[0] == "S"])
    report(f"Iwamura et al., S in the middle of five letters that make one component: {found}")
    assert found.correct == 1


def seconds(work):
    work()
    start = process_time()
    work()
    return process_time() - start


def test_cost_beside_reading(report, cards):
    spotting = sum(seconds(lambda card=card: camocr.spot(card.pixels, string.digits)) for card in cards)
    reading = sum(seconds(lambda card=card: camocr.read(card.pixels)) for card in cards)
    report(f"Spotting ten digits at every size on a card: {spotting / reading:.0f} times as long as read")
    assert spotting < 50 * reading


def test_cost_on_halftones(report):
    times = [seconds(lambda side=side: camocr.spot(halftone(side), string.digits)) for side in (500, 1000)]
    report(f"Spotting ten digits in a halftone of four times the pixels: {times[1] / times[0]:.1f} times as long")
    assert times[1] < 6 * times[0]
