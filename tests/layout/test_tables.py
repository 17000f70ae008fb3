"""Tables, and what is none."""

import pickle
import textwrap

import numpy as np
import pytest
from drawn import check_result, face, needs_faces, noisy, sign, turned, write
from PIL import Image, ImageFilter
from tabled import STOCK, STYLES, WRAPPED, draw_table, flat, table

import camocr

pytestmark = needs_faces

PROSE = (
    "The river runs past the mill and under the old stone arch before it reaches the market, where the boats are tied "
    "up for the whole of the winter. Every spring the water rises over the lower meadows and brings the herons back."
)


def lines_at(image, x, y, lines, size=22, name="arial", leading=1.3):
    for k, line in enumerate(lines):
        write(image, (x, y + leading * size * k), line, size, font=face(name))
    return lines


def rows_of(image, **options):
    return [one.rows for one in camocr.read(image, **options).tables]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("rows", [STOCK, WRAPPED], ids=["empty cells", "wrapped cells"])
def test_every_style_gives_its_cells_and_is_read_cell_by_cell(rows, style):
    page = camocr.read(image := table(rows, style))
    assert [one.rows for one in page.tables] == [flat(rows)] and page.tables[0].heading_rows == 1
    assert page.text.split() == " ".join(text for row in rows for text in row).split()
    assert [cell.text for cell in page.tables[0].cells] == [text for row in rows for text in row]
    check_result(page, image.size[::-1])


@pytest.mark.parametrize("style", ["grid", "striped", "bare"])
@pytest.mark.parametrize("angle", [4, 90, 160, -35])
def test_at_any_rotation(style, angle):
    assert rows_of(turned(table(WRAPPED, style, size=26), angle)) == [flat(WRAPPED)]


@pytest.mark.parametrize("style", ["grid", "three rules"])
def test_in_perspective_and_in_a_poor_photograph(style):
    image = table(WRAPPED, style, size=30)
    corners = -30, -40, -70, image.height + 30, image.width + 80, image.height + 10, image.width + 20, -15
    image = image.transform(image.size, Image.Transform.QUAD, corners, 3, fillcolor=245)
    assert rows_of(noisy(image.filter(ImageFilter.GaussianBlur(0.8)), 5)) == [flat(WRAPPED)]


def test_cells_span_rows_and_columns_and_lie_between_their_rules():
    rows = [["Town", "Boats sold", ""], ["", "Spring", "Autumn"], ["Northfield", "14", "9"], ["", "20", "31"],
            ["Westbrook", "Closed all year", ""]]  # fmt: skip
    spans, image = [(0, 0, 2, 1), (0, 1, 1, 2), (2, 0, 2, 1), (4, 1, 1, 2)], Image.new("L", (520, 320), 245)
    xs, ys = draw_table(image, rows, "grid", spans=spans)
    (found,) = camocr.read(image).tables
    places = [(cell.row, cell.column, cell.row_span, cell.column_span) for cell in found.cells]
    assert found.rows == rows and [place for place in places if place[2:] != (1, 1)] == spans
    boxes = [(xs[column], ys[row], xs[column + across], ys[row + down]) for row, column, down, across in places]
    assert np.abs(np.subtract([cell.box for cell in found.cells], boxes)).max() < 6
    assert np.abs(np.subtract(found.box, (xs[0], ys[0], xs[-1], ys[-1]))).max() < 6
    assert [word.text for word in found.cells[1].words] == ["Boats", "sold"]


@pytest.mark.parametrize("style", ["grid", "three rules", "bare"])
def test_on_a_page_tables_stand_in_reading_order_without_their_titles_and_notes(style):
    image, prose = Image.new("L", (800, 1150), 245), textwrap.wrap(PROSE, 66)
    texts = lines_at(image, 40, 20, prose) + lines_at(image, 40, 160, ["Table 1. Fruit in the store"])
    draw_table(image, STOCK, style, (40, 205))
    texts += [" ".join(row) for row in STOCK] + lines_at(image, 40, 490, ["Counted in March."])
    texts += lines_at(image, 40, 550, prose)
    draw_table(image, WRAPPED, style, (40, 700))
    page = camocr.read(image)
    assert [one.rows for one in page.tables] == [STOCK, flat(WRAPPED)]
    assert page.text.split() == " ".join(texts + [" ".join(row) for row in WRAPPED]).split()
    assert " ".join(page.blocks[2].text.split()) == " ".join(" ".join(map(" ".join, STOCK)).split())


@pytest.mark.parametrize("side", [0, 1])
def test_a_table_in_one_column_of_two(side):
    image, rows = Image.new("L", (900, 560), 245), [row[::2] + row[3:] for row in STOCK[:4]]
    long = lines_at(image, 480 - 450 * side, 20, textwrap.wrap(f"{PROSE} {PROSE}", 36))
    x, short = 30 + 450 * side, textwrap.wrap(PROSE, 36)[:4]
    lines_at(image, x, 20, short), draw_table(image, rows, "three rules", (x, 160)), lines_at(image, x, 370, short)
    own, page = [*short, *map(" ".join, rows), *short], camocr.read(image)
    assert [one.rows for one in page.tables] == [rows]
    assert page.text.split() == " ".join(long + own if side else own + long).split()


def test_italics_do_not_make_the_columns_lean():
    image, rows = Image.new("L", (620, 640), 245), [[f"Lot {k}", str(7 * k), str(90 - k), "dry"] for k in range(1, 15)]
    for k, row in enumerate(rows):
        line = Image.new("L", (620, 40), 245)
        for x, text in zip((30, 130, 190, 250), row, strict=True):
            write(line, (x, 6), text, 22, font=face("arial"))
        image.paste(
            line.transform(line.size, Image.Transform.AFFINE, (1, 0.22, -5, 0, 1, 0), 3, fillcolor=245),
            (0, 20 + 40 * k),
        )
    assert rows_of(image) == [rows]


@pytest.mark.parametrize(
    "parts",
    [
        [(30 + 330 * k, 30, textwrap.wrap(PROSE, 28)) for k in range(3)],
        [(30 + 170 * k, 30, textwrap.wrap(PROSE, 12)[k : k + 12]) for k in range(4)],
        [(30, 30, ["1.", "2.", "3.", "4."]), (80, 30, ["Boil the water", "Warm the pot", "Add the tea", "Wait"])],
        [(x + 300 * k, 30, texts) for k in range(2)
         for x, texts in ((30, ["•"] * 4), (70, ["Tea", "Milk", "Jam", "Oats"]))],
        [(30, 30, ["Maria Keller", "Senior Designer", "Northfield Mill"]),
         (400, 30, ["555 0142", "maria@mill.example", "14 Orchard Lane"])],
        [(30, 30, ["Phone:", "Fax:", "Mobile:", "Room:"]), (160, 30, ["555 0142", "555 0143", "555 0199", "12"])],
    ],
    ids=["columns", "narrow columns", "list", "two lists", "card", "labels"],
)  # fmt: skip
def test_prose_lists_and_cards_are_no_tables(parts):
    image = Image.new("L", (1050, 420), 245)
    for x, y, lines in parts:
        lines_at(image, x, y, lines)
    assert rows_of(image) == []


def test_a_row_of_plain_cells_stays_one_line():
    assert camocr.read(table(STOCK, "bare")).text.split("\n") == [" ".join(filter(None, row)) for row in STOCK]


@pytest.mark.parametrize("options", [{"method": "typographic"}, {"lexicon": ["Plums"]}, {"threads": 2}])
def test_with_other_options(options):
    (rows,) = rows_of(table(STOCK, "three rules", size=30), **options)
    assert np.shape(rows) == (6, 4) and rows[2][:2] == ["Plums", ""]


def test_a_recognizer_s_cuts_keep_the_cells():
    class Crosses:
        classes = ("x",)

        def __call__(self, images):
            return np.ones((len(images), 1))

    (rows,) = rows_of(table(STOCK), recognizer=Crosses())
    assert [[len(text.split()) for text in row] for row in rows] == [[len(t.split()) for t in row] for row in STOCK]


def test_tables_travel_with_their_page():
    page = camocr.read(table(WRAPPED))
    assert pickle.loads(pickle.dumps(page)).tables[0].rows == flat(WRAPPED)
    stored = page._turned_back(6).tables[0]
    assert stored.rows == flat(WRAPPED) and np.allclose(stored.quad[:, 0], page.tables[0].quad[:, 1])
    assert camocr.read(sign()).tables == camocr.segment(table(STOCK)).tables == page.lines[0].as_page().tables == []


@pytest.mark.parametrize(("width", "count"), [(34, 2), (22, 3), (13, 4)])
def test_columns_however_narrow_are_read_under_their_own_headings(width, count):
    image, texts = Image.new("L", (1000, 560), 245), []
    for k, heading in enumerate(["Mill", "Herons", "Tower", "Bells"][:count]):
        x = 30 + k * (11 * width + 30)
        texts += lines_at(image, x, 20, [heading], 28) + lines_at(image, x, 70, textwrap.wrap(PROSE, width)[k : k + 12])
    assert camocr.read(image).text.split("\n") == texts


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("top", [20, 97])
def test_a_side_box_is_read_apart_from_the_prose_beside_it(side, top):
    image = Image.new("L", (860, 400), 245)
    prose = lines_at(image, 30 if side else 260, 20, textwrap.wrap(f"{PROSE} {PROSE}", 50))
    box = lines_at(image, 640 if side else 30, top, ["Inside", "Letters 4", "Weather 7", "Sport 12"], 20, leading=1.7)
    assert camocr.read(image).text.split("\n") == (prose + box if side else box + prose)


@pytest.mark.parametrize(("slant", "angle"), [(30, 0), (45, 0), (45, 100)])
def test_a_chart_s_slanting_labels_do_not_set_the_page_s_angle(slant, angle):
    image, towns = Image.new("L", (900, 520), 245), ["Northfield Harbour", "Westbrook Meadows", "Old Stone Bridge"] * 2
    (
        lines_at(image, 330, 10, ["Sales by town"], 24),
        lines_at(image, 100, 80, ["400", "300", "200", "100"], 18, leading=3),
    )
    for k, town in enumerate(towns):
        label = sign([town], 18, 255, 0, font=face("arial")).rotate(slant, 3, True)
        image.paste(20, (240 + 110 * k - label.width, 325), label)
    page = camocr.read(turned(image, angle))
    assert abs(page.angle - angle) < 2 and page.text.split("\n")[:3] == ["Sales by town", "400", "300"]


@pytest.mark.parametrize(("name", "size"), [("sans", 19), ("times", 24), ("arial", 16)])
def test_short_cells_far_along_a_row_are_read(name, size):
    rows = [["Harbour", "0", "82%"], ["Millpond", "-8", "97%"], ["Orchard", "0", "45%"], ["Landing", "7", "10%"]]
    image = Image.new("L", (50 * size, 10 * size), 245)
    for number, row in enumerate(rows):
        for left, text in zip((1, 30, 44), row, strict=True):
            write(image, (left * size, (1 + 2 * number) * size), text, size, font=face(name))
    assert [found.rows for found in camocr.read(image).tables] == [rows]
