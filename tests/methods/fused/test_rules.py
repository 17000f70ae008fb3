"""Rules, leaders, combs and rings are taken out, and the text on them is read."""

import numpy as np
import pytest
from drawn import check_result, face, known_fault, needs_faces, noisy, sign, sized, turned, write
from PIL import Image, ImageDraw, ImageFilter

import camocr

pytestmark = needs_faces

FIELDS = [("Name:", "Rosa Delgado"), ("Born:", "24.09.1987"), ("Paid:", "1,806.45"), ("Town:", "Upper Hayfield")]
PROSE = ["We will meet on Friday at the old boathouse", "and bring the folded charts for the crossing."]


def soft(image, angle=0):
    return noisy(turned(image, angle).filter(ImageFilter.GaussianBlur(0.6)), 2)


def form(style, drop, name):
    """The answers' baseline lies `drop` pixels below their blanks."""
    pen = ImageDraw.Draw(image := Image.new("L", (620, 270), 240))
    for row, (label, answer) in enumerate(FIELDS):
        y = 55 + 55 * row
        write(image, (25, y), label, 26, font=face("times"), anchor="ls")
        dash, pitch = {"solid": (1, 1), "dotted": (2, 6), "dashed": (7, 12)}[style]
        for x in range(115, 590, pitch):
            pen.rectangle((x, y, x + dash - 1, y + 1), 40)
        write(image, (190, y + drop), answer, 26, font=face(name), anchor="ls")
    return image


@pytest.mark.parametrize("style", ["solid", "dotted", "dashed"])
@pytest.mark.parametrize(("drop", "name", "angle"), [(-3, "mono", 0), (0, "sans", 1), (4, "arial", -1)])
def test_answers_on_blanks(style, drop, name, angle, request):
    if (style, drop) == ("solid", 4):
        request.applymarker(known_fault("a stop that lies wholly in a solid rule is painted over with it"))
    assert camocr.read(soft(form(style, drop, name), angle)).text.split("\n") == [" ".join(one) for one in FIELDS]


@pytest.mark.parametrize(
    ("name", "angle"),
    [
        ("sans", 0),
        ("times", 2),
        pytest.param("serif", 90, marks=known_fault("an e whose bar lies wholly in the rule is taken for an o")),
        ("arial", 25),
        ("mono", -4),
    ],
)
def test_struck_words_keep_their_spaces(name, angle):
    image, font = sign(PROSE, 30, font=face(name)), sized(face(name), 30)
    left, right = (30 + font.getlength(PROSE[0][:end]) for end in (8, 29))
    ImageDraw.Draw(image).line((left, 44, right, 44), 20, 2)
    assert camocr.read(soft(image, angle)).text.split("\n") == PROSE


@pytest.mark.parametrize("style", ["solid", "dotted", "dashed"])
@pytest.mark.parametrize("row", range(len(FIELDS)))
def test_an_answer_on_a_blank_in_a_crop(style, row):
    pixels = soft(form(style, 0, "sans").crop((170, 25 + 55 * row, 520, 70 + 55 * row)))
    before = pixels.copy()
    check_result(line := camocr.read_line(pixels), pixels.shape)
    assert line.text == FIELDS[row][1] and np.array_equal(pixels, before)


@pytest.mark.parametrize("name", ["sans", "times", "mono"])
def test_struck_words_in_a_crop(name):
    ImageDraw.Draw(image := sign(["meet on Friday"], 30, font=face(name))).line((24, 44, image.width - 24, 44), 20, 2)
    assert camocr.read_line(soft(image.crop((15, 18, image.width - 15, 68)))).text == "meet on Friday"


def test_a_blank_that_its_answer_nearly_fills():
    pen = ImageDraw.Draw(image := Image.new("L", (440, 120), 240))
    for x in range(30, 420, 8):
        pen.ellipse((x, 69, x + 2, 71), 40)
    write(image, (45, 70), "Upper Hayfield 24 17 35", 28, font=face("sans"), anchor="ls")
    assert camocr.read(soft(image)).text == "Upper Hayfield 24 17 35"


def test_light_text_on_light_rules():
    assert camocr.read(255 - soft(form("solid", 0, "sans"))).words[1].text == "Rosa"


def comb(style, text, cells=10):
    pen = ImageDraw.Draw(image := Image.new("L", (500, 130), 240))
    for k in range(cells):
        x = 50 + 38 * k
        if style == "teeth":
            pen.line([(x, 76), (x, 90), (x + 38, 90), (x + 38, 76)], 50, 2)
        elif style == "grid":
            pen.rectangle((x, 44, x + 39, 90), outline=50, width=2)
        else:
            pen.rounded_rectangle((x, 44, x + 32, 90), 6 * (style == "rounded"), outline=50, width=2)
        write(image, (x + 17, 80), text[k : k + 1], 30, font=face("arial"), anchor="ms")
    return image


@pytest.mark.parametrize("style", ["teeth", "grid", "apart", "rounded"])
@pytest.mark.parametrize(("text", "angle"), [("6029481", 0), ("WESTGATE", 2)])
def test_a_comb_s_field_is_one_word(style, text, angle):
    assert camocr.read(soft(comb(style, text), angle)).text == text
    assert camocr.read_line(soft(comb(style, text).crop((40, 34, 445, 100)), angle)).text == text


@pytest.mark.parametrize("char", "B4K")
@pytest.mark.parametrize("shape", ["ellipse", "rectangle"])
def test_a_character_in_a_frame(char, shape):
    getattr(ImageDraw.Draw(image := Image.new("L", (200, 200), 240)), shape)((55, 55, 145, 145), outline=30, width=4)
    assert camocr.read(soft(write(image, (100, 100), char, 54, font=face("sans"), anchor="mm"))).text == char


@pytest.mark.parametrize("char", "3K7")
@pytest.mark.parametrize(("fill", "ink"), [(None, 20), (30, 240)], ids=["ring", "disc"])
def test_a_crop_of_one_character_in_a_ring_or_on_a_disc(char, fill, ink):
    ImageDraw.Draw(image := Image.new("L", (58, 58), 240)).ellipse((6, 6, 52, 52), fill, 30, 2)
    assert camocr.read_line(soft(write(image, (29, 29), char, 30, ink, face("sans"), anchor="mm"))).text == char


STEPS = ["Open the lid", "Add the water", "Wait a minute", "Serve at once"]


@pytest.mark.parametrize("shape", ["ellipse", "rectangle"])
@pytest.mark.parametrize(
    ("name", "size", "chars"),
    [("arial", 40, "2347"), ("sans", 32, "ADK5"), ("bold", 48, "1896"), ("times", 44, "BCE0")],
)
def test_characters_on_discs_and_tiles(shape, name, size, chars):
    pen = ImageDraw.Draw(image := Image.new("L", (460, 310), 240))
    for y, char, step in zip(range(50, 300, 70), chars, STEPS, strict=True):
        getattr(pen, shape)((50 - size / 2, y - size / 2, 50 + size / 2, y + size / 2), 40)
        write(image, (50, y), char, int(0.65 * size), 240, face(name), anchor="mm")
        write(image, (100, y), step, 26, font=face(name), anchor="lm")
    check_result(page := camocr.read(pixels := soft(image)), pixels.shape)
    assert page.text.split("\n") == [f"{char} {step}" for char, step in zip(chars, STEPS, strict=True)]


@pytest.mark.parametrize("size", [30, 46, 62, 80])
def test_round_bold_letters_are_no_discs(size):
    lines = ["GOOD QUOTE 6890", "Boxed cargo, sea goods"]
    assert camocr.read(soft(sign(lines, size, font=face("bold")))).text.split("\n") == lines


@pytest.mark.parametrize(("size", "angle"), [(28, 45), (36, 58), (48, 35), (48, 130)])
def test_a_turned_bold_zero_is_no_disc_with_a_one_on_it(size, angle):
    lines = ["Fax 730 854 9083"]
    assert camocr.read(turned(sign(lines, size, font=face("bold")), angle)).text.split("\n") == lines


@pytest.mark.parametrize(("name", "radius"), [("arial", 0), ("sans", 10), ("serif", 24)])
def test_a_frame_round_some_words_gives_no_bracket(name, radius):
    pen = ImageDraw.Draw(image := Image.new("L", (520, 110), 240))
    for left, text in [(30, "Save draft"), (280, "Send it now")]:
        pen.rounded_rectangle((left, 30, left + 210, 78), radius, outline=40, width=2)
        write(image, (left + 105, 54), text, 30, font=face(name), anchor="mm")
    assert camocr.read(soft(image)).text == "Save draft Send it now"


def test_large_copyright_signs_keep_their_rings():
    lines = ["© 2031 Northwind ® Tools"]
    assert camocr.read(sign(lines, 52, font=face("sans"))).text == lines[0]


def test_spaced_leaders_leave_decimal_points():
    rows = [
        f"{value} {' '.join('.' * 16)} {other}" for value, other in [("0.25", "14"), ("3.75", "96"), ("8.50", "27")]
    ]
    assert camocr.read(sign(rows, 26, font=face("mono"))).text.split() == ["0.25", "14", "3.75", "96", "8.50", "27"]


def test_the_caller_s_array_is_not_painted_on_and_masks_leave_the_rule_out():
    pixels = np.array(form("solid", 0, "sans"))
    before = pixels.copy()
    check_result(page := camocr.read(pixels), pixels.shape)
    assert np.array_equal(pixels, before) and max(char.box[2] - char.box[0] for char in page.chars) < 26


def test_the_numbers_at_a_chart_s_ticks():
    pen = ImageDraw.Draw(image := Image.new("L", (560, 420), 255))
    pen.line([(110, 50), (110, 380), (530, 380)], 0, 1)
    write(image, (300, 15), "Rainfall by month", 20, font=face("sans"), anchor="ma")
    for k in range(6):
        pen.line((103, 370 - 60 * k, 110, 370 - 60 * k), 0, 1)
        write(image, (98, 370 - 60 * k), str(25 * k + 30), 16, font=face("sans"), anchor="rm")
    assert camocr.read(image).text.split()[3:] == ["155", "130", "105", "80", "55", "30"]


LEDGER = [
    "Goods were counted at the north gate",
    "and loaded before seven on Monday",
    "by two drivers from the harbour",
    "who signed for all forty crates",
    "and left their papers in the office",
]


def overprinted(mark, tone, name):
    """The two inks multiply, as on paper."""
    page = np.asarray(sign(LEDGER, 28, 25, 240, font=face(name)), float)
    pen = ImageDraw.Draw(over := Image.new("L", page.shape[::-1], 255))
    if mark == "stamp":
        pen.rounded_rectangle((110, 55, 370, 190), 14, outline=tone, width=4)
        write(over, (240, 122), "COPY", 70, tone, face("arial"), anchor="mm")
        over = over.rotate(17, Image.Resampling.BICUBIC, fillcolor=255)
    else:
        steps = np.linspace(0, 1, 200)
        pen.line(np.c_[60 + 340 * steps, 125 + 85 * np.sin(11 * steps)].ravel().tolist(), tone, 4, "curve")
    return Image.fromarray((page * np.asarray(over) / 255).astype(np.uint8))


@pytest.mark.parametrize("mark", ["stamp", "pencil"])
@pytest.mark.parametrize(("tone", "name", "light"), [(120, "arial", False), (140, "serif", False), (125, "sans", True)])
def test_print_under_a_paler_ink(mark, tone, name, light, request):
    if light and mark == "pencil":
        request.applymarker(known_fault("its straight parts are taken for rules, and the bends between them stay"))
    pixels = soft(overprinted(mark, tone, name), 1)
    check_result(page := camocr.read(255 - pixels if light else pixels), pixels.shape)
    assert page.text.split("\n") == LEDGER


def test_large_pale_letters_that_touch_no_print_are_read():
    (image := Image.new("L", (600, 380), 240)).paste(sign(LEDGER, 28, 25, 240, font=face("arial")), (0, 120))
    write(image, (30, 20), "Receipt", 96, 125, face("arial"))
    assert camocr.read(soft(image)).text.split("\n") == ["Receipt", *LEDGER]


def test_slanting_words_that_fade_are_no_overprint():
    page = np.asarray(sign(LEDGER * 2, 24, 20, 240, font=face("bold")).filter(ImageFilter.GaussianBlur(1.1)), float)
    faded = 240 - (240 - page) * np.linspace(0.6, 1, len(page))[:, None]
    assert camocr.read(turned(Image.fromarray(faded.astype(np.uint8)), 42)).text.split("\n") == LEDGER * 2
