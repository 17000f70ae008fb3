"""What the first look does not read is read under another light, or else reported."""

import json
import pickle
import string

import numpy as np
import pytest
from drawn import LINES, TEXT, check_result, encoded, face, needs_faces, noisy, sign, turned, write
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from scipy import ndimage

import camocr
from camocr.cli import main
from camocr.export.overlay import UNREAD_COLOUR

pytestmark = needs_faces

BASIC = ImageFont.Layout.BASIC  # which draws alike whether or not Pillow can join letters


def display(ground, ink, angle):
    ImageDraw.Draw(image := Image.new("L", (640, 360), 225)).rectangle((110, 80, 530, 200), ground)
    write(image, (320, 140), "4073.8", 96, ink, face("mono"), anchor="mm")
    write(image, (320, 250), "Total", 40, font=face("bold"), anchor="mm")
    return noisy(turned(image, angle).filter(ImageFilter.GaussianBlur(1)), 1.5)


@pytest.mark.parametrize(("ground", "ink", "angle"), [(38, 26, 0), (50, 34, 6), (20, 34, -4)])
def test_a_dim_display_in_a_bright_housing(ground, ink, angle):
    check_result(page := camocr.read(pixels := display(ground, ink, angle)), pixels.shape)
    assert page.text == "4073.8\nTotal"


def relief(text, light, name):
    """Lit from this angle; half a turn more makes it engraved."""
    height = ndimage.gaussian_filter(np.asarray(sign([text], 54, 255, 0, font=face(name)), float) / 255, 1.5)
    down, across = np.gradient(height)
    return noisy(125 + 220 * (across * np.cos(np.radians(light)) + down * np.sin(np.radians(light))), 2)


@pytest.mark.parametrize(("light", "name"), [(40, "sans"), (115, "bold"), (215, "arial"), (340, "mono")])
def test_embossed_and_engraved_characters(light, name):
    check_result(page := camocr.read(pixels := relief("BATCH 5827", light, name)), pixels.shape)
    assert page.text == "BATCH 5827"


@pytest.mark.parametrize("name", ["arial", "sans"])
@pytest.mark.parametrize(("large", "small", "gap"), [(56, 14, 2), (48, 12, 3), (60, 16, 4)])
def test_small_print_close_above_a_heading_is_not_taken_for_its_accents(name, large, small, gap):
    image = write(Image.new("L", (620, 130), 240), (30, 95), "Harbour Ferries", large, font=face(name), anchor="ls")
    write(image, (32, 95 - 0.75 * large - gap), "Northern", small, font=face(name), anchor="ls")
    assert camocr.read(image).text == "Northern\nHarbour Ferries"


ACCOUNTS = [("Harbour dues", "1,240", None, "385"), ("Pilot fees", None, "2,716", None), ("Repairs", None, None, "67")]
ACCOUNTS += [("Storage costs", "908", None, "4,152"), ("Wages paid", "5,309", "870", None)]


def accounts(name, nil, rise=0):
    """Its empty cells hold `nil`, so many pixels above their baseline."""
    image = Image.new("L", (640, 270), 240)
    for y, (label, *cells) in zip(range(50, 250, 42), ACCOUNTS, strict=True):
        write(image, (24, y), label, 24, font=face(name), anchor="ls")
        for x, cell in zip((320, 450, 580), cells, strict=True):
            write(image, (x, y - rise * (not cell)), cell or nil, 24, font=face(name), anchor="rs")
    return image


@pytest.mark.parametrize("dash", "-–—")
@pytest.mark.parametrize(("name", "angle"), [("arial", 0), ("times", 2), ("sans", 90)])
def test_dashes_for_nil(dash, name, angle):
    check_result(page := camocr.read(pixels := noisy(turned(accounts(name, dash), angle), 2)), pixels.shape)
    assert page.text.split("\n") == [" ".join(cell or dash for cell in row) for row in ACCOUNTS]


@pytest.mark.parametrize(("rise", "charset"), [(20, None), (0, string.ascii_letters + string.digits + ",")])
def test_a_stroke_between_two_rows_or_outside_the_charset_is_no_dash(rise, charset):
    text = camocr.read(accounts("arial", "–", rise), charset=charset).text
    assert text.split() == " ".join(cell for row in ACCOUNTS for cell in row if cell).split()


def bilingual(last_line="مرحبا بالعالم الجميل"):
    """Its last line is of another script. The usual one lies in the box 40, 192, 475, 242."""
    image, font = Image.new("L", (480, 290), 235), ImageFont.truetype(face("sans"), 40, layout_engine=BASIC)
    image.paste(sign(LINES, 30), (10, 0))
    ImageDraw.Draw(image).text((40, 190), last_line, 20, font)
    return image


def test_a_line_of_another_script_is_unread():
    page = camocr.read(bilingual())
    (place,) = page.unread
    assert page.text == TEXT and place.quad.shape == (4, 2)
    assert np.abs(np.subtract(place.box, (40, 192, 475, 242))).max() < 35


def test_a_line_of_another_script_gives_no_word():
    assert camocr.read(bilingual("שלום עולם ברוכים")).text == TEXT


@pytest.mark.parametrize("name", ["sans", "times", "mono"])
def test_flawless_print_has_no_unread_place(name):
    assert camocr.read(sign(LINES * 4, 24, 0, 255, font=face(name))).unread == []


def test_unread_places_are_stored_pickled_drawn_and_turned_back():
    page = camocr.read(image := bilingual())
    for copy in (camocr.Page.from_json(page.to_json()), pickle.loads(pickle.dumps(page))):
        assert np.array_equal(copy.unread[0].quad, page.unread[0].quad)
    assert (np.asarray(page.overlay(image)) == UNREAD_COLOUR).all(2).sum() > 500
    (exif := Image.Exif())[274] = 3
    content = encoded(image.rotate(180), exif=exif)
    x0, y0, x1, y1 = page.unread[0].box
    assert camocr.read(content).as_stored(content).unread[0].box == (480 - x1, 290 - y1, 480 - x0, 290 - y0)


def test_a_damaged_unread_place_is_refused():
    stored = json.loads(camocr.read(bilingual()).to_json())
    stored["unread"][0]["quad"] = [[1e30, 0]] * 4
    with pytest.raises(camocr.CamocrError, match="damaged"):
        camocr.Page.from_json(json.dumps(stored))


@pytest.mark.parametrize(("confidence", "ending", "left"), [(0.98, "北京大学医院", 0), (0.1, LINES[-1], 1)])
def test_a_place_stays_unread_unless_a_second_reader_reads_it(confidence, ending, left):
    def second_reader(crops):
        return [("北京大学医院", confidence)] * len(crops)

    page = camocr.read(bilingual(), second_reader=second_reader, ask_below=0.01)
    assert page.text.endswith(ending) and len(page.unread) == left


@pytest.mark.parametrize("terminal", [True, False])
def test_the_command_line_counts_them_on_a_terminal(terminal, tmp_path, capsys, monkeypatch):
    bilingual().save(path := tmp_path / "card.png")
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    assert main(["read", str(path)]) == 0
    assert ("1 place looks like text and was not read" in capsys.readouterr().err) == terminal


def test_explain_shows_them(tmp_path):
    bilingual().save(path := tmp_path / "card.png")
    assert main(["explain", str(path), "--output", str(tmp_path / "out")]) == 0
    assert "Places that look like text and gave no word: 1." in next((tmp_path / "out").glob("*.html")).read_text()
