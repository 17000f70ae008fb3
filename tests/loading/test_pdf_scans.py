"""A scan in a PDF is read at its own pixels, however the page holds it."""

import numpy as np
import pikepdf
import pytest
from drawn import TEXT, noisy, sign
from pdfs import add_page, picture, placed, saved, scanned
from pikepdf import Dictionary, Name
from PIL import Image

import camocr
from camocr.loading.image import load_image

SCAN = Image.fromarray(noisy(sign(size=40)))
WIDTH, HEIGHT = (side * 72 / 400 for side in SCAN.size)


def whole():
    return scanned(SCAN, dpi=400)


def in_a_form():
    pdf = pikepdf.new()
    form = pdf.make_stream(
        placed("Scan", 2 * WIDTH, 2 * HEIGHT).encode(), Type=Name.XObject, Subtype=Name.Form,
        BBox=[0, 0, 2 * WIDTH, 2 * HEIGHT], Matrix=[2, 0, 0, 2, 0, 0],
        Resources=Dictionary(XObject=Dictionary(Scan=picture(pdf, SCAN))),
    )  # fmt: skip
    add_page(pdf, (WIDTH, HEIGHT), placed("Form", 0.25, 0.25), Form=form)
    return pdf


def in_strips():
    pdf, commands, strips = pikepdf.new(), "", {}
    for top in range(0, SCAN.height, 37):
        bottom = min(top + 37, SCAN.height)
        strips[f"S{top}"] = picture(pdf, SCAN.crop((0, top, SCAN.width, bottom)))
        commands += placed(f"S{top}", WIDTH, (bottom - top) * 0.18, 0, HEIGHT - bottom * 0.18)
    add_page(pdf, (WIDTH, HEIGHT), commands, **strips)
    return pdf


def in_large_units():
    pdf = scanned(SCAN, dpi=4000)
    pdf.pages[0].UserUnit = 10
    return pdf


def turned_by_the_page():
    pdf = scanned(SCAN.rotate(90, expand=True), dpi=400)
    pdf.pages[0].Rotate = 90
    return pdf


@pytest.mark.parametrize("make", [whole, in_a_form, in_strips, in_large_units, turned_by_the_page])
def test_the_pixels_are_the_scan_s_own(make):
    assert np.array_equal(Image.fromarray(load_image(saved(make()))).convert("L"), SCAN)


def test_a_scan_on_a_part_of_the_page():
    pdf = pikepdf.new()
    add_page(pdf, (300, 200), placed("Scan", WIDTH, HEIGHT, 40.07, 31.9), Scan=picture(pdf, SCAN))
    page = np.asarray(Image.fromarray(load_image(saved(pdf))).convert("L"))
    top, left = np.argwhere(page < 255).min(0)
    assert np.array_equal(page[top : top + SCAN.height, left : left + SCAN.width], SCAN)


def test_letters_in_a_fine_mask_over_coarse_colours():
    pdf = scanned(Image.new("L", (SCAN.width // 4, SCAN.height // 4), 20), dpi=100)
    mask = sign(size=40, ink=255, ground=0).crop((0, 0, SCAN.width // 4 * 4, SCAN.height // 4 * 4))
    pdf.pages[0].Resources.XObject.Scan.SMask = picture(pdf, mask)
    page = camocr.read(saved(pdf))
    assert page.size == mask.size and page.text == TEXT


def test_a_dpi_counts_in_the_page_s_own_unit():
    assert camocr.read(saved(in_large_units()), dpi=200).size[1] == SCAN.height // 2
