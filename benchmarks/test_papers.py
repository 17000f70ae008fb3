"""The experiments of Yu et al. and of Iwamura et al., repeated on simulated images."""

import string
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from scenery import simulated_cards

import camocr
from camocr.errors import MissingDependencyError
from camocr.evaluation.measures import match_boxes
from camocr.methods import typographic
from camocr.methods.toolkit import Toolkit
from camocr.training.simulate.sources import package_files

CHARACTERS = string.digits + string.ascii_uppercase + string.ascii_lowercase
FACES = {
    "reference": ("fonts-urw-base35", "NimbusSans-Regular.otf"),
    "bold": ("fonts-liberation", "LiberationSans-Bold.ttf"),
    "oblique": ("fonts-liberation", "LiberationSans-Italic.ttf"),
    "rounded": ("fonts-motoya-l-maruberi", "MTLmr3m.ttf"),
    "clock": ("fonts-clear-sans", "ClearSans-Medium.ttf"),
}
TRACKING = -0.062  # at which about a tenth of the characters touch


def font(face, size):
    try:
        return ImageFont.truetype(
            next(path for path in package_files(FACES[face][0]) if path.name == FACES[face][1]), size
        )
    except MissingDependencyError as error:
        pytest.skip(str(error))


def test_business_cards(report):
    font("clock", 10)  # the held-out fonts are there
    tally, toolkit = Counter(), Toolkit()
    for card in simulated_cards(50, TRACKING):
        chars = camocr.read(card.pixels, method="typographic").chars
        matches = match_boxes(np.array([char.box for char in card.chars]), np.array([char.box for char in chars]))
        tally["characters"] += len(card.chars)
        tally["read"] += sum(
            k is not None and chars[k].text == char.text for char, k in zip(card.chars, matches, strict=True)
        )
        for line in typographic.cut_lines(typographic.find_layout(card.pixels, toolkit), toolkit, 1):
            for held, stopped in zip(members(line, card), line.ligatures, strict=True):
                tally["components"] += len(held) > 0
                tally["filtered"] += len(held) > 0 and stopped == (len(held) > 1)
                if len(held) > 1:
                    tally.update(ligatures=1, touching=len(held), cut=all(matches[k] is not None for k in held))
    touching, read = tally["touching"] / tally["characters"], tally["read"] / tally["characters"]
    report(
        f"Yu et al., 50 cards of {tally['characters']} characters, {touching:.1%} touching: "
        f"ligature filter {tally['filtered'] / tally['components']:.2%}, "
        f"ligature segmentation {tally['cut'] / tally['ligatures']:.2%}, recognition {read:.2%}"
    )


def verdicts(hits, truth):
    """Correct: all of a character was found and nothing else. Match: other things too. Miss: not all of it."""
    found = Counter()
    for char in {text for text, _ in truth}:
        centres = [hit.quad.mean(0) for hit in hits if hit.text == char]
        inside = [
            [x0 <= x <= x1 and y0 <= y <= y1 for x, y in centres] for text, (x0, y0, x1, y1) in truth if text == char
        ]
        found["Miss" if not all(map(any, inside)) else "Correct" if np.any(inside, axis=0).all() else "Match"] += 1
    return ", ".join(f"{name} {found[name]}" for name in ("Correct", "Match", "Miss"))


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


@pytest.mark.parametrize("face", ["reference", "bold", "oblique", "rounded"])
def test_spotting_in_other_faces(report, face):
    placed = [(char, (20 + 70 * (k % 9), 75 + 90 * (k // 9))) for k, char in enumerate(CHARACTERS)]
    image, truth = drawn((670, 660), placed, font(face, 60))
    height = -font(face, 60).getbbox("H", anchor="ls")[1]
    votes = camocr.spot(image, CHARACTERS, height=height, confirm=False)
    alone, confirmed = verdicts(votes, truth), verdicts(camocr.spot(image, CHARACTERS), truth)
    report(f"Iwamura et al., {face} face: by votes alone {alone}; confirmed {confirmed}")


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
