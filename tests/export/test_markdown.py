"""Markdown, as a real parser reads it."""

import textwrap

import numpy as np
import pytest
from drawn import face, needs_faces, sign, turned, write
from hypothesis import given
from hypothesis import strategies as st
from lxml import html
from markdown_it import MarkdownIt
from PIL import Image
from tabled import STOCK, draw_table

import camocr
from camocr.export.hyphens import Joiner
from camocr.export.markdown import Passage, _written

pytestmark = needs_faces

PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])
FIRST = "The river runs past the mill and under the old stone arch before it reaches Northfield, where the boats lie."
SECOND = "Every spring the water rises over the lower meadows and brings the herons back again to the tall reeds."


def parsed(markdown):
    return html.fragment_fromstring(PARSER.render(markdown), create_parent=True)


def outline(page):
    return [(node.tag, " ".join(node.text_content().split())) for node in parsed(page.to_markdown())]


def sheet(parts, size=(760, 900)):
    image = Image.new("L", size, 245)
    for x, y, lines, height in parts:
        for k, line in enumerate(lines):
            write(image, (x, y + 1.3 * height * k), line, height, font=face("arial"))
    return image


@pytest.mark.parametrize("angle", [0, 100])
def test_a_report(angle):
    items = ["• Mend the wheel before the water", "rises again", "• Paint the doors"]
    image = sheet([(30, 20, ["The Northern Mill"], 44), (30, 100, textwrap.wrap(FIRST, 50), 22),
                   (30, 220, ["Work for the spring"], 31), (30, 280, items[:1], 22), (46, 309, items[1:2], 22),
                   (30, 338, items[2:], 22), (30, 400, ["1. Order the oak", "2. Hire a crane"], 22),
                   (30, 790, textwrap.wrap(SECOND, 50), 22)])  # fmt: skip
    draw_table(image, STOCK, "three rules", (30, 490))
    page = camocr.read(turned(image, angle))
    assert outline(page) == [
        ("h1", "The Northern Mill"),
        ("p", FIRST),
        ("h2", "Work for the spring"),
        ("ul", "Mend the wheel before the water rises again Paint the doors"),
        ("ol", "Order the oak Hire a crane"),
        ("table", " ".join(" ".join(map(" ".join, STOCK)).split())),
        ("p", SECOND),
    ]
    root = parsed(page.to_markdown())
    assert [[cell.text_content() for cell in row] for row in root.iter("tr")] == STOCK
    assert len(root.xpath("//li")) == 4 and not root.xpath("//br")


def test_a_paragraph_runs_on_into_the_next_column():
    lines = textwrap.wrap(f"{FIRST} {SECOND}", 30)
    assert outline(camocr.read(sheet([(30, 30, lines[:3], 22), (400, 30, lines[3:], 22)]))) == [
        ("p", f"{FIRST} {SECOND}")
    ]


def test_an_indented_item_is_nested_and_a_dash_in_prose_is_no_item():
    parts = [(30, 30, ["• Fruit"], 22), (60, 59, ["- Apples", "- Plums"], 22), (30, 117, ["• Nuts"], 22)]
    prose = ["The boats stay here for the whole winter", "- and sometimes longer, if it is cold."]
    root = parsed(camocr.read(sheet([*parts, (30, 220, prose, 22)])).to_markdown())
    assert [item.text for item in root.xpath("ul/li/ul/li")] == ["Apples", "Plums"] and len(root.xpath("ul/li")) == 2
    assert root.findtext("p") == " ".join(prose)


def test_an_address_keeps_its_lines():
    lines = ["Maria Keller, Senior Designer", "14 Orchard Lane, Northfield", "maria@mill.example"]
    assert list(parsed(camocr.read(sign(lines, font=face("arial"))).to_markdown())[0].itertext()) == [
        lines[0], *(f"\n{line}" for line in lines[1:])]  # fmt: skip


@pytest.mark.parametrize(
    ("first", "second", "joined"),
    [
        ("in the even-", "ing sun", "in the evening sun"),
        ("a well-", "known mill", "a well-known mill"),
        ("the Franco-", "German line", "the Franco-German line"),
        ("near Quax-", "lington", "near Quaxlington"),
        ("pages 12-", "15", "pages 12-15"),
        ("an X-", "ray", "an X-ray"),
        ("so it ends—", "or not", "so it ends—or not"),
        ("wait -", "then go", "wait - then go"),
        ("größer als die Ein-", "gabe", "größer als die Eingabe"),
        ("весь мага-", "зин", "весь магазин"),
        ("we co-operate and co-", "operate", "we co-operate and co-operate"),
    ],
)
def test_a_hyphen_at_a_line_s_end(first, second, joined):
    assert Joiner(f"{first}\n{second}").joined(first, second) == joined


WORDS = st.text("ab1.)#*_-+=>`~|[]()<&;!\\$:/", min_size=1, max_size=6) | st.sampled_from(["&amp;", "<b>", "---", "1."])
LINES = st.lists(st.lists(WORDS, min_size=1, max_size=3).map(" ".join), min_size=1, max_size=3)


@given(LINES)
def test_markup_in_the_text_stays_text(lines):
    passages = [Passage("## ", lines[:1], "heading"), Passage("", lines), Passage("- ", lines[:1], "item")]
    root = parsed(_written(passages, 10))
    assert [node.tag for node in root.iterdescendants() if node.tag != "br"] == ["h2", "p", "ul", "li"]
    assert [node.text_content().strip() for node in root] == [lines[0], "\n".join(lines), lines[0]]


def test_markup_in_a_picture_stays_text(command, tmp_path):
    rows, image = (
        [["Name", "Rule", "Note"], ["a*b*c", "<b>x</b>", "[ab](cd)"], ["Two", "x_1_y", "#3"]],
        Image.new("L", (560, 260), 245),
    )
    draw_table(image, rows, "grid", size=28)
    image.save(path := tmp_path / "table.png")
    root = parsed(command("read", path, "--format", "markdown")[1])
    assert [[cell.text for cell in row] for row in root.iter("tr")] == rows


def test_pages_without_text():
    assert camocr.read(np.zeros((40, 40), np.uint8)).to_markdown() == camocr.segment(sign()).to_markdown() == ""
