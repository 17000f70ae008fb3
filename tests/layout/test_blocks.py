"""Columns, blocks and their order."""

import json

import numpy as np
import pytest
from drawn import DATA, face, needs_faces, sign, sized, turned, write
from lxml import etree
from PIL import Image

import camocr

pytestmark = needs_faces

COLUMNS = [
    [
        "The river runs past the mill",
        "and under the old stone arch",
        "before it reaches the market",
        "where the boats are tied up",
        "for the whole of the winter.",
    ],
    [
        "Every spring the water rises",
        "over the lower meadows and",
        "brings the herons back again",
        "to stand among the tall reeds",
        "until the summer has come.",
    ],
    [
        "Nobody knows who first built",
        "the tower on the far bank, but",
        "its bell can still be heard there",
        "on quiet evenings in autumn",
        "when the wind is in the west.",
    ],
]


def sheet(parts, size=(1100, 420), name="arial"):
    image = Image.new("L", size, 245)
    for x, y, lines, height in parts:
        for k, line in enumerate(lines):
            write(image, (x, y + 1.3 * height * k), line, height, font=face(name))
    return image


def magazine():
    parts, x = [(150, 25, ["A Year Beside the Northern River"], 44)], 30
    for column in COLUMNS:
        parts.append((x, 110, column, 22))
        x += max(map(sized(face("arial"), 22).getlength, column)) + 24
    return sheet([*parts, (200, 300, ["Printed for the friends of the river, and sold at the mill"], 22)])


def blocks_of(image):
    return [block.text.split("\n") for block in camocr.read(image).blocks]


@pytest.mark.parametrize("angle", [0, 7, 90, 200])
def test_three_close_columns_under_a_heading(angle):
    heading, *columns, footer = blocks_of(turned(magazine(), angle))
    assert (heading, columns, len(footer)) == (["A Year Beside the Northern River"], COLUMNS, 1)


def test_columns_in_perspective():
    image = magazine().transform(
        (1200, 520), Image.Transform.QUAD, (-40, -40, -110, 470, 1210, 440, 1130, -30), 3, fillcolor=245
    )
    assert blocks_of(image)[1:4] == COLUMNS


def test_paragraphs_part_at_an_indent_and_at_a_gap():
    first, second, third = COLUMNS
    image = sheet(
        [(30, 20, first, 22), (56, 163, second[:1], 22), (30, 192, second[1:], 22), (30, 335, third, 22)], (420, 500)
    )
    assert blocks_of(image) == COLUMNS


def test_a_name_and_an_address_on_a_card_are_two_blocks():
    address = ["14 Orchard Lane", "Northfield 2210", "Phone 555 0142"]
    blocks = blocks_of(sheet([(30, 120, address, 22), (380, 114, ["Maria Keller"], 34)], (680, 300)))
    assert sorted(blocks) == [address, ["Maria Keller"]]


def test_long_items_keep_their_prices():
    prices = ["2.40", "13.15", "4.80", "10.35", "0.99"]
    image = sheet([(30, 30, COLUMNS[0], 22), (420, 30, prices, 22)], (520, 220))
    assert blocks_of(image) == [[f"{item} {price}" for item, price in zip(COLUMNS[0], prices, strict=True)]]


def test_layout_text_keeps_indents_and_columns(command, tmp_path):
    code = [
        "def total(rows):",
        "    for row in rows:",
        "        print(row)",
        "",
        "Apples     12   3.40",
        "Tea         7  15.25",
    ]
    sheet([(30, 20, code, 26)], (460, 260), "mono").save(path := tmp_path / "code.png")
    assert camocr.read(path).to_layout_text().split("\n") == code
    assert command("read", path, "--format", "layout")[1] == "\n".join(code) + "\n"


def test_every_format_carries_the_blocks():
    page = camocr.read(magazine())
    texts = [block.text for block in page.blocks]
    assert len(texts) == 5 and [line.text for block in page.blocks for line in block.lines] == page.text.split("\n")
    for markup, path in ((page.to_hocr(), "//*[@class='ocr_par']"), (page.to_alto(), "//*[local-name()='TextBlock']"),
                         (page.to_page_xml(), "//*[local-name()='RegionRefIndexed']")):  # fmt: skip
        assert len(etree.fromstring(markup.encode()).xpath(path)) == 5
    assert [row.split("\t")[2] for row in page.to_tsv().splitlines() if row.startswith("2")] == list("12345")
    stored = json.loads(page.to_json())
    assert [block["text"] for block in stored["blocks"]] == texts
    del stored["blocks"]
    assert [block.text for block in camocr.Page.from_json(json.dumps(stored | {"version": 1})).blocks] == texts


def test_pages_of_no_or_one_line():
    blank = camocr.read(np.zeros((40, 40), np.uint8))
    assert (blank.blocks, blank.to_layout_text()) == ([], "")
    assert [block.text for block in camocr.Page.from_json((DATA / "result-1.json").read_text()).blocks] == ["Hi 42"]
    assert len(camocr.segment(sign()).blocks) == 1
