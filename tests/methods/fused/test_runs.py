"""Lines whose runs differ in size, baseline or polarity."""

import numpy as np
import pytest
from drawn import check_result, face, needs_faces, noisy, sized, turned, word, write
from PIL import Image, ImageDraw, ImageFilter, ImageOps

import camocr

pytestmark = needs_faces

STYLES = {"": (1, 0), "^": (0.62, 0.36), "_": (0.62, -0.16), "~": (0.4, 0)}  # scale and rise, in ems


def set_runs(lines, size, name):
    """Each line is a list of runs. One that starts with a sign of STYLES is set so, and one with # is on a dark box."""
    image = Image.new("L", (26 * size, int((1.7 * len(lines) + 1) * size)), 240)
    for row, runs in enumerate(lines):
        x, y = size, size * (1.5 + 1.7 * row)
        for run in runs:
            (scale, rise), text = STYLES.get(run[0], STYLES[""]), run.lstrip("^_~#")
            width = sized(face(name), round(size * scale)).getlength(text)
            if run[0] == "#":
                ImageDraw.Draw(image).rectangle((x - size / 8, y - size, x + width + size / 8, y + 0.33 * size), 50)
            write(
                image,
                (x, y - rise * size),
                text,
                round(size * scale),
                250 if run[0] == "#" else 20,
                face(name),
                anchor="ls",
            )
            x += width
    return image


def soft(image, angle=0):
    return noisy(turned(image, angle).filter(ImageFilter.GaussianBlur(0.5)), 2)


MARKED = [
    ["The count rose to 10", "^5", " by spring,", "^14", " as was shown"],
    ["in earlier work", "^[27]", " on H", "_2", "O and CO", "_2", " levels."],
]


@pytest.mark.parametrize(
    ("name", "size", "angle"), [("sans", 28, 0), ("times", 36, 2), ("serif", 24, 0), ("arial", 32, 90)]
)
def test_raised_and_lowered_digits(name, size, angle):
    pixels = soft(set_runs(MARKED, size, name), angle)
    check_result(page := camocr.read(pixels), pixels.shape)
    assert page.text == "The count rose to 10⁵ by spring,¹⁴ as was shown\nin earlier work[²⁷] on H₂O and CO₂ levels."
    classes = {char.text: char.typo_class for char in page.chars}
    assert (classes["⁵"], classes["₂"]) == ("superscript", "subscript")


def cropped(image):
    left, top, right, bottom = ImageOps.invert(image).point(lambda grey: 255 * (grey > 64)).getbbox()
    return image.crop((left - 10, top - 8, right + 10, bottom + 8))


@pytest.mark.parametrize(("name", "size"), [("sans", 28), ("times", 36), ("serif", 30), ("arial", 44)])
@pytest.mark.parametrize(
    ("runs", "text"),
    [
        (["rose to 10", "^5", " by spring"], "rose to 10⁵ by spring"),
        (["as was shown", "^14"], "as was shown¹⁴"),
        (["the H", "_2", "O and CO", "_2", " levels"], "the H₂O and CO₂ levels"),
        (["Press the ", "#green", " button"], "Press the green button"),
    ],
)
def test_the_runs_of_a_crop(runs, text, name, size):
    pixels = soft(cropped(set_runs([runs], size, name)))
    check_result(line := camocr.read_line(pixels), pixels.shape)
    assert line.text == text


def test_a_crop_s_raised_digit_has_its_own_mask_on_its_line_s_baseline():
    pixels = soft(cropped(set_runs([["The count rose to 10", "^5"]], 36, "sans")))
    *_, zero, five = (line := camocr.read_line(pixels)).chars
    assert (five.text, five.typo_class) == ("⁵", "superscript") and np.ptp(line.baseline[:, 1]) < 2
    x0, y0, x1, y1 = five.box
    assert x0 >= zero.box[2] and y1 < zero.box[3] - 8 and np.mean(five.mask == (pixels[y0:y1, x0:x1] < 130)) > 0.85


@pytest.mark.parametrize("name", ["sans", "times", "mono"])
def test_a_crop_s_commas_quotes_and_degrees_stay_what_they_are(name):
    pixels = soft(cropped(set_runs([["He said, “it’s 19° now,” and left."]], 30, name)))
    assert camocr.read_line(pixels).text == 'He said, "it\'s 19° now," and left.'


@pytest.mark.parametrize("name", ["sans", "arial"])
def test_a_raised_digit_in_print_whose_letters_touch(name):
    image, x = Image.new("L", (700, 140), 240), 40
    for char in "grew by 1035 in the autumn":
        size, y = (25, 66) if char == "5" else (40, 80)
        write(image, (x, y), char, size, font=face(name), anchor="ls", stroke_width=int(size > 30))
        x += sized(face(name), size).getlength(char) + (3 if char == " " else -1.5 * (char not in "35"))
    assert camocr.read(soft(image)).text == "grew by 103⁵ in the autumn"


def test_a_small_unit_in_a_crop():
    assert camocr.read_line(soft(cropped(set_runs([["68.9", "~ kg"]], 72, "arial")))).text == "68.9 kg"


def test_a_raised_digit_leaves_its_line_s_baseline_straight():
    (line,) = camocr.read(set_runs([["The count rose to 10", "^5"]], 30, "sans")).lines
    assert line.text.endswith("10⁵") and np.ptp(line.baseline[:, 1]) < 2


def test_under_a_charset_a_raised_digit_is_a_word_of_its_own():
    image = set_runs([["4872 3510", "^6"]], 34, "sans")
    assert camocr.read(image, charset="0123456789").text == "4872 3510 6"
    assert camocr.read_line(soft(cropped(image)), charset="0123456789").text == "4872 3510 6"


@pytest.mark.parametrize("name", ["sans", "times", "mono"])
def test_commas_quotes_and_degrees_stay_what_they_are(name):
    text = "He said, “it’s 19° now,” and 2,500 left."
    assert camocr.read(set_runs([[text]], 30, name)).text == 'He said, "it\'s 19° now," and 2,500 left.'


@pytest.mark.parametrize(("size", "name"), [(48, "sans"), (72, "arial"), (110, "bold")])
def test_a_small_unit_after_a_large_number(size, name):
    assert camocr.read(set_runs([["68.9", "~ kg"]], size, name)).text.split() == ["68.9", "kg"]


@pytest.mark.parametrize("name", ["sans", "serif"])
def test_a_light_word_on_a_dark_box(name):
    lines = [["Press the ", "#green", " button to start,"], ["then wait for the ", "#second", " light."]]
    page = camocr.read(soft(set_runs(lines, 30, name), 1))
    assert page.text == "Press the green button to start,\nthen wait for the second light."


@pytest.mark.parametrize(
    ("initial", "rest", "rows", "name"),
    [("W", "hen", 3, "serif"), ("B", "efore", 2, "times"), ("O", "nce", 3, "times"), ("O", "nce", 2, "sans")],
)
def test_a_large_initial_opens_its_word(initial, rest, rows, name):
    lines = [
        f"{rest} the tide turned we left the",
        "harbour and steered for the nearest",
        "island, where the keeper had lit his",
        "lamp and stood waiting on the stones.",
    ]
    image, size = Image.new("L", (700, 220), 240), round(34 * (rows - 1) / 0.7 + 24)
    write(image, (30, 50 + 34 * (rows - 1)), initial, size, font=face(name), anchor="ls")
    for row, line in enumerate(lines):
        left = 36 + sized(face(name), size).getlength(initial) if row < rows else 30
        write(image, (left, 50 + 34 * row), line, 24, font=face(name), anchor="ls")
    assert camocr.read(soft(image)).text == initial + "\n".join(lines)


@pytest.mark.parametrize("name", ["times", "sans"])
def test_a_hyphen_that_touches_a_crop_s_edge(name):
    image = word("the northern har-", font=face(name))
    right = ImageOps.invert(image).point(lambda grey: 255 * (grey > 128)).getbbox()[2]
    assert camocr.read_line(image.crop((0, 0, right - 1, image.height))).text == "the northern har-"


@pytest.mark.parametrize("name", ["times", "serif"])
@pytest.mark.parametrize("last", ["canal", "estate", "1849."])
def test_a_line_s_last_character_may_touch_the_crop_s_edge(last, name):
    image = word(text := f"the harbour and the old {last}", font=face(name))
    right = ImageOps.invert(image).point(lambda grey: 255 * (grey > 128)).getbbox()[2]
    assert camocr.read_line(noisy(image.crop((0, 0, right - 1, image.height)), 3)).text == text


def test_the_band_at_a_plate_s_end_is_no_letter():
    ImageDraw.Draw(image := Image.new("L", (330, 80), 230)).rectangle((0, 0, 36, 79), 50)
    assert camocr.read_line(write(image, (46, 8), "KT 4827", 58, font=face("arial"))).text == "KT 4827"


@pytest.mark.parametrize("text", ["KT * 4827", "* KT 4827", "KT 4827 *"])
@pytest.mark.parametrize("shield", [False, True])
def test_a_crest_in_a_line_is_no_character(text, shield):
    image, font = Image.new("L", (400, 84), 230), sized(face("arial"), 58)
    pen, (before, after) = ImageDraw.Draw(image), text.split("*")
    x = 34 + font.getlength(before)
    pen.text((14, 62), before, 20, font, "ls")
    pen.text((x + 20, 62), after, 20, font, "ls")
    if shield:
        pen.polygon([(x - 17, 21), (x + 17, 21), (x + 17, 48), (x, 63), (x - 17, 48)], 110, 30, 2)
        pen.rectangle((x - 4, 26, x + 4, 52), 190)
    else:
        for y, tone in ((30, 80), (53, 140)):
            pen.ellipse((x - 11, y - 11, x + 11, y + 11), tone)
            pen.ellipse((x - 4, y - 4, x + 4, y + 4), 220 - tone)
    assert camocr.read_line(soft(image)).text == camocr.read(soft(ImageOps.expand(image, 60, 230))).text == "KT 4827"


@pytest.mark.parametrize(("chance", "listed"), [(0.6, 1), (0.99, 0)])
def test_a_dropped_emblem_that_may_be_a_character_is_unread(chance, listed, monkeypatch):
    image = write(Image.new("L", (400, 140), 235), (40, 40), "Berth 637", 48, font=face("arial"))
    last = camocr.read(image).chars[-1]
    monkeypatch.setattr("camocr.methods.fused.emblems.find_emblems", lambda *given: {7: chance})
    page = camocr.read(image)
    assert page.text == "Berth 63" and len(page.unread) == listed
    assert all(np.allclose(place.quad, last.quad) for place in page.unread)
