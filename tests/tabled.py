"""Draws tables in several styles."""

import numpy as np
from drawn import face, sized, write
from PIL import Image, ImageDraw

from camocr.records import OPENS_RUN, Records

STOCK = [
    ["Item", "Origin", "Crates", "Change"],
    ["Green apples", "Northfield", "14", "-12.50"],
    ["Plums", "", "1,250", "3.75"],
    ["Walnuts", "Old Harbour", "8", "0.40"],
    ["Late pears", "Westbrook", "", "19.05"],
    ["Quinces", "Millington", "306", "7.20"],
]
WRAPPED = [
    ["Part", "Work that\nwas done", "Hours"],
    ["Mill wheel and\nits bearings", "Cleaned and\noiled again", "12"],
    ["Roof", "Mended", "3.5"],
    ["Lower sluice\nby the bridge", "Replaced with\nnew oak", "40"],
    ["Tower bell", "Rehung on a\nsteel frame", "18"],
]
STYLES = "grid", "rows", "three rules", "striped", "bare"


def flat(rows):
    return [[text.replace("\n", " ") for text in row] for row in rows]


def draw_table(image, rows, style, place=(40, 40), size=22, name="arial", spans=()):
    """`spans` are (row, column, rows, columns). Returns the edges of the columns and of the rows."""
    font, pen, pad = sized(face(name), size), ImageDraw.Draw(image), size * 0.7
    extents = {(row, column): (down, across) for row, column, down, across in spans}
    covered = {(r + a, c + b) for (r, c), (down, across) in extents.items() for a in range(down) for b in range(across)}
    xs, ys = [place[0]], [place[1]]
    for column in range(len(rows[0])):
        own = [row[column] for k, row in enumerate(rows) if extents.get((k, column), (1, 1))[1] == 1]
        xs.append(xs[-1] + max(font.getlength(line) for text in own for line in text.split("\n")) + 2.6 * pad)
    for row in rows:
        ys.append(ys[-1] + max(text.count("\n") + 1 for text in row) * 1.2 * size + 1.2 * pad)
    for k in range(len(rows)):
        if style == "striped" and k % 2 == 0:
            pen.rectangle((xs[0], ys[k], xs[-1], ys[k + 1]), 215)
        if style == "rows" or (style == "three rules" and k < 2):
            pen.line((xs[0], ys[k], xs[-1], ys[k]), 30, 2)
    if style in ("rows", "three rules"):
        pen.line((xs[0], ys[-1], xs[-1], ys[-1]), 30, 2)
    for k, row in enumerate(rows):
        for column, text in enumerate(row):
            if (k, column) in covered - extents.keys():
                continue
            down, across = extents.get((k, column), (1, 1))
            left, right = xs[column], xs[column + across]
            if style == "grid":
                pen.rectangle((left, ys[k], right + 1, ys[k + down] + 1), outline=30, width=2)
            flush = column > 0 and rows[-1][column][:1].isdigit()
            x, anchor = (
                ((left + right) / 2, "ma") if across > 1 else (right - pad, "ra") if flush else (left + pad, "la")
            )
            for number, line in enumerate(text.split("\n")):
                write(image, (x, ys[k] + 0.6 * pad + 1.2 * size * number), line, size, font=face(name), anchor=anchor)
    return xs, ys


def table(rows, style="grid", **options):
    image = Image.new("L", (1200, 800), 245)
    xs, ys = draw_table(image, rows, style, **options)
    return image.crop((0, 0, xs[-1] + 40, ys[-1] + 40))


def laid_out(words, height=12.0):
    """Records as a method gives them, with a run for each (text, x, y)."""
    places = np.reshape([(x + 0.7 * height * (k + 0.5), y) for text, x, y in words for k in range(len(text))], (-1, 2))
    chars = (records := Records.blank(len(places))).chars
    chars["code"] = [ord(char) for text, _, _ in words for char in text]
    chars["opens"], chars["probability"] = [OPENS_RUN * (k == 0) for text, _, _ in words for k in range(len(text))], 1
    chars["frame"][:, :2], chars["frame"][:, 3] = places, height
    chars["quad"] = places[:, None] + height * np.array([(-0.35, -0.5), (0.35, -0.5), (0.35, 0.5), (-0.35, 0.5)])
    chars["box"] = (0, 0, 1, 1)
    return records


def numbers_in_rows(rows, columns):
    return laid_out(
        [(str(row * column % 997), 60 * column, 24 * row) for row in range(rows) for column in range(columns)]
    )
