"""Greek letters as symbols, the signs of science, and tick boxes."""

import pytest
from drawn import face, known_fault, needs_faces, sign, write
from PIL import Image, ImageDraw

import camocr

pytestmark = needs_faces


@pytest.mark.parametrize("name", ["sans", "serif"])
def test_symbols_among_english_words(name):
    lines = [
        "The level was set at α = 0.01 for both",
        "a load of 47 kΩ and a delay Δt of one hour",
        "Children ≤ 12 years and adults ≥ 65 years",
        "about ≈ 300 metres from north → south",
        "Tea · Coffee · Milk",
    ]
    assert camocr.read(sign(lines, 32, font=face(name))).text.split("\n") == lines


def test_symbols_do_not_make_a_page_greek():
    lines = ["TAX ON A TOY BOAT", "with λ = 2 and σ = 3 and β = 4 and θ = 5"]
    assert camocr.read(sign(lines, 32, font=face("sans"))).text.split("\n") == lines


def test_daggers():
    assert camocr.read(sign(["Lamps† and chairs‡ only"], 36, font=face("serif"))).text == "Lamps† and chairs‡ only"


def test_a_dot_before_a_j():
    assert camocr.read(sign(["Tea · Coffee · Juice"], 32, font=face("sans"))).text == "Tea · Coffee · Juice"


@pytest.mark.parametrize(
    ("side", "width"),
    [(20, 1), (20, 2), (26, 2), pytest.param(26, 1, marks=known_fault("a large hairline box passes for a frame"))],
)
def test_drawn_tick_boxes(side, width):
    image, choices = Image.new("L", (420, 260), 245), {"Morning": "☐", "Evening": "☒", "Weekend": "☐", "Never": "☒"}
    pen = ImageDraw.Draw(image)
    for row, (label, box) in enumerate(choices.items()):
        x, y = 30, 56 + 50 * row
        pen.rectangle((x, y - side, x + side, y), outline=20, width=width)
        for ends in [(x, y - side, x + side, y), (x, y, x + side, y - side)] * (box == "☒"):
            pen.line(ends, 20, 2)
        write(image, (x + side + 14, y), label, 28, font=face("arial"), anchor="ls")
    assert camocr.read(image).text.split("\n") == [f"{box} {label}" for label, box in choices.items()]
